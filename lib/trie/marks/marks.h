/* marks.h - what insertion and deletion tell the tree of marks, and what it answers */
#ifndef LZD_TRIE_MARKS_MARKS_H
#define LZD_TRIE_MARKS_MARKS_H

#include "trie/core/place.h"

/*
 * Enter a new key. Its search ended at `place`, within a micro trie, `below` is lzd_seek_below of
 * that, and room for a node is reserved. Returns whether that makes a branching, and its entry.
 */
bool lzd_marks_add_key(struct lzd_trie *trie, const struct lzd_trie_place *place,
                       const struct lzd_gap *below, uint32_t key, struct lzd_draft *branch);

void lzd_mark_key(struct lzd_trie *trie, uint32_t key);

/* The longest marked key at or above a place, or 0. It adds the queries of the tree to *steps. */
uint32_t lzd_nearest_marked(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                            uint64_t *steps);

/* The same, but first look through the run that was just searched, which often has the answer. */
uint32_t lzd_nearest_marked_quickly(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                                    uint64_t *steps);

/* Take the key after the gap out of its micro trie, with its mark and any branching it leaves. */
void lzd_marks_remove_key(struct lzd_trie *trie, uint32_t micro, const struct lzd_gap *gap);

/* After a deletion: make the tree of marks anew, if deleted keys have left much in it. */
void lzd_marks_tidy(struct lzd_trie *trie);

#endif
