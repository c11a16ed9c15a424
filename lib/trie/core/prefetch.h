/* prefetch.h - fetching into the cache what a batch of insertions is going to touch */
#ifndef LZD_TRIE_CORE_PREFETCH_H
#define LZD_TRIE_CORE_PREFETCH_H

#include "trie/core/keys.h"

enum { LZD_PREFETCH_BATCH = 32 };

/* For at most LZD_PREFETCH_BATCH strings, in O(1) dictionary searches each. It changes nothing. */
void lzd_prefetch_paths(const struct lzd_trie *trie, const struct lzd_string *strings,
                        size_t count);

#endif
