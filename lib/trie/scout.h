/* scout.h - fetching into the cache what a batch of insertions is going to touch */
#ifndef LZD_TRIE_SCOUT_H
#define LZD_TRIE_SCOUT_H

#include "trie/micro.h"

enum { LZD_SCOUTS = 32 };

/* For at most LZD_SCOUTS strings, in O(1) dictionary searches each. It changes nothing. */
void lzd_trie_scout(const struct lzd_trie *trie, const struct lzd_string *strings, size_t count);

#endif
