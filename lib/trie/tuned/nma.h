/*
 * nma.h - the tuned trie's nearest marked ancestor step
 *
 * Taken from Westbrook's structure: the tree is cut into small sets, the marked ancestors of a node
 * within its set are the bits of one word, and the nearest is that word's top bit. Here the set is
 * a micro trie, and bit l stands for the ancestor l bytes below its root.
 *
 * Left out:
 *  - The stored masks. The word is made at each query, by trying all 8 prefixes in the Bloom filter
 *    without a branch. A bit can be false, so the caller confirms it in the table.
 *  - Splitting sets as they grow. Depth alone decides the set, and no edge is ever split.
 *  - The tree of sets, which gives the nearest marked set in amortised constant time. The caller
 *    climbs one micro trie at a time; that costs no more than its descent did.
 *
 * O(1) time a micro trie. The structure in full is trie/marks/nma.h.
 */
#ifndef LZD_TRIE_TUNED_NMA_H
#define LZD_TRIE_TUNED_NMA_H

#include "trie/tuned/bloom.h"

/* Whether the node with this hash, `length` bytes below its micro trie's root, may be marked. */
typedef bool lzd_is_marked_fn(void *marks, uint64_t hash, uint32_t length);

/* A salted word's prefixes, of `shortest` to `room` bytes, that may be marked in a micro trie. */
LZD_INLINE uint32_t lzd_marked_ancestors(const struct lzd_hashing *hashing, void *marks,
                                         lzd_is_marked_fn *is_marked, uint64_t name, uint64_t word,
                                         uint32_t shortest, uint32_t room) {
    uint32_t mask = 0;
#pragma GCC unroll 8
    for (uint32_t length = LZD_WORD; length >= shortest; length--)
        mask += mask + is_marked(marks, lzd_node_hash(hashing, name, word, length), length);
    mask <<= shortest;
    return LZD_UNLIKELY(room < LZD_WORD) ? mask & ((2U << room) - 1) : mask;
}

/* Take the nearest ancestor out of a mask that is not empty, and return its length. */
LZD_INLINE uint32_t lzd_take_nearest(uint32_t *mask) {
    uint32_t length = lzd_top_bit(*mask);
    *mask ^= 1U << length;
    return length;
}

#endif
