/* keys.h - the parts of a saved trie, which a saved suffix tree has too */
#ifndef LZD_TRIE_SAVED_KEYS_H
#define LZD_TRIE_SAVED_KEYS_H

#include "trie/saved/pieces.h"

/* All options but the allocator. */
void lzd_save_options(struct lzd_saver *out, const struct lzd_trie *trie);
struct lzd_trie_options lzd_load_options(struct lzd_loader *in,
                                         const struct lzd_allocator *allocator);

/* The keys with their values and marks. They are loaded into an empty trie. */
void lzd_save_keys(struct lzd_saver *out, const struct lzd_trie *trie);
void lzd_load_keys(struct lzd_loader *in, struct lzd_trie *trie);

#endif
