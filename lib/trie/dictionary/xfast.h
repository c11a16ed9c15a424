/* xfast.h - the top of the y-fast trie, which finds the shelf of a word */
#ifndef LZD_TRIE_DICTIONARY_XFAST_H
#define LZD_TRIE_DICTIONARY_XFAST_H

#include "trie/dictionary/btree.h"

uint32_t lzd_xfast_shelf(const struct lzd_store *store, const struct lzd_btree *tree,
                         uint64_t word);

/* Make room for one more shelf. Returns false if the arena fails. */
bool lzd_xfast_reserve(struct lzd_store *store, struct lzd_btree *tree);

/* For any shelf but the first. Its own links name its neighbours. */
void lzd_xfast_add(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf);
void lzd_xfast_remove(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf);

#endif
