/*
 * btree.h - predecessor search over the buckets of a large dictionary
 *
 * A bucket is a run that holds the entries whose words lie from its fence up to the next bucket's.
 * The B-tree's lowest nodes, the shelves, list the buckets, and are linked in order. A bucket moves
 * as it grows, and only its shelf knows where it is. In the y-fast trie, a word's shelf is found by
 * an x-fast trie, and the higher nodes serve only for counting.
 */
#ifndef LZD_TRIE_DICTIONARY_BTREE_H
#define LZD_TRIE_DICTIONARY_BTREE_H

#include "trie/dictionary/entry.h"

enum { LZD_FENCE_GROUP = 8, LZD_FANOUT = 4 * LZD_FENCE_GROUP };

struct lzd_node {
    lzd_loose_word fences[LZD_FANOUT]; /* the least below each child; UINT64_MAX past the last */
    uint32_t size;
    uint32_t children[LZD_FANOUT];
    uint32_t previous, next; /* of a shelf; 0 at the ends */
    lzd_tally keys;
};

/* The x-fast trie's hash table. Zeroed, it is empty. */
struct lzd_prefixes {
    uint32_t slots, capacity, size;
};

struct lzd_btree {
    uint32_t root, height; /* The root is a shelf if the height is 0. */
    uint32_t first;        /* the shelf whose fence is 0, which always stays */
    struct lzd_prefixes prefixes;
};

/* These two return false, with the same buckets listed, if the arena fails. */
bool lzd_btree_start(struct lzd_store *store, struct lzd_btree *tree, uint32_t bucket);
bool lzd_btree_add(struct lzd_store *store, struct lzd_btree *tree, uint64_t fence,
                   uint32_t bucket);

/* Strike a bucket off its shelf. It must not be the tree's only one. */
void lzd_btree_remove(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf,
                      uint32_t slot);

/* Clear the tallies of the nodes above `word`. Adding and removing expect that to be done. */
void lzd_btree_forget(const struct lzd_store *store, const struct lzd_btree *tree, uint64_t word);

LZD_INLINE struct lzd_node *lzd_node_at(const struct lzd_store *store, uint32_t node) {
    return lzd_arena_at(&store->arena, node);
}

/* The last child whose fence is at most `word`: first its group, then its place in that. */
LZD_INLINE uint32_t lzd_child_for(const struct lzd_node *node, uint64_t word) {
    uint32_t group = 0, within = 0;
    lzd_prefetch(node->fences);
    lzd_prefetch(node->children + LZD_FANOUT / 2);
#pragma GCC unroll 8
    for (uint32_t i = LZD_FENCE_GROUP; i < LZD_FANOUT; i += LZD_FENCE_GROUP)
        group += node->fences[i] <= word;
    const lzd_loose_word *fences = node->fences + group * LZD_FENCE_GROUP;
#pragma GCC unroll 8
    for (uint32_t i = 1; i < LZD_FENCE_GROUP; i++)
        within += fences[i] <= word;
    return LZD_MIN(group * LZD_FENCE_GROUP + within, node->size - 1);
}

LZD_INLINE uint32_t lzd_btree_shelf(const struct lzd_store *store, const struct lzd_btree *tree,
                                    uint64_t word) {
    uint32_t child = tree->root;
    for (uint32_t level = tree->height; level; level--) {
        const struct lzd_node *node = lzd_node_at(store, child);
        child = node->children[lzd_child_for(node, word)];
    }
    return child;
}

/* ---- The top of the y-fast trie, which finds the shelf of a word (xfast.c) ---- */

uint32_t lzd_xfast_shelf(const struct lzd_store *store, const struct lzd_btree *tree,
                         uint64_t word);

/* Make room for one more shelf. Returns false if the arena fails. */
bool lzd_xfast_reserve(struct lzd_store *store, struct lzd_btree *tree);

void lzd_prefixes_release(struct lzd_store *store, struct lzd_prefixes *table);

/* For any shelf but the first. Its own links name its neighbours. */
void lzd_xfast_add(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf);
void lzd_xfast_remove(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf);

#endif
