/* marks.h - what insertion and deletion tell the tree of marked ancestors */
#ifndef LZD_TRIE_MARKS_H
#define LZD_TRIE_MARKS_H

#include "trie/core/place.h"

/*
 * Enter a new key. Its search ended at `place`, within a micro trie, `below` is lzd_seek_below of
 * that, and room for a node is reserved. Returns the entry of a new branching, or one of kind 0.
 */
struct lzd_entry lzd_marks_add_key(struct lzd_trie *trie, const struct lzd_place *place,
                                   const struct lzd_gap *below, uint32_t key);

/* Mark the key that ends at a place. Returns false if there is none. */
bool lzd_mark_key(struct lzd_trie *trie, struct lzd_place *place);

/* The longest marked key at or above a place, and its length; or 0. */
uint32_t lzd_nearest_marked(const struct lzd_trie *trie, const struct lzd_place *place,
                            uint32_t *length);

/* Take the key of this entry out of its micro trie, with its mark and any branching it leaves. */
void lzd_marks_remove_key(struct lzd_trie *trie, uint32_t micro, struct lzd_entry entry);

#endif
