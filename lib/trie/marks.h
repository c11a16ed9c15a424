/* marks.h - what insertion and deletion tell the tree of marked ancestors */
#ifndef LZD_TRIE_MARKS_H
#define LZD_TRIE_MARKS_H

#include "trie/place.h"

/*
 * Give a new key its node. `place` is where its search ended, within a micro trie, and room for two
 * nodes is reserved. If the key makes a new branching, returns the entry for it; else one of kind
 * 0.
 */
struct lzd_entry lzd_marks_add_key(struct lzd_trie *trie, const struct lzd_place *place,
                                   const struct lzd_cursor *below, uint32_t key);

/* Mark the key that ends at a place. Returns false if there is none. */
bool lzd_mark_key(struct lzd_trie *trie, struct lzd_place *place);

/* Take the key of this entry out of its micro trie, with its mark and any branching it leaves. */
void lzd_marks_remove_key(struct lzd_trie *trie, uint32_t micro, struct lzd_entry entry);

#endif
