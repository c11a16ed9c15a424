/*
 * nma.h - nearest marked ancestors in a growing tree, after Westbrook
 *
 * A tree of its own, which knows nothing of strings. Leaves are added, edges split and nodes
 * marked, each in amortised constant time. Nothing is removed. Unmarking is an extension, which can
 * leave a dead mark that queries have to pass.
 */
#ifndef LZD_TRIE_MARKS_NMA_H
#define LZD_TRIE_MARKS_NMA_H

#include "base/memory.h"
#include "base/word.h"

enum {
    LZD_NMA_TOP = 0, /* The root. It is marked from the start, with the tag 0. */
    LZD_NMA_NODE_BITS = 29,
    LZD_NMA_SET_SIZE = 32
};

/* What is kept for each node. Each field is an array of its own, so that the first stays cached. */
enum lzd_nma_field {
    LZD_NMA_PLACE,   /* its set, times LZD_NMA_SET_SIZE, plus its slot */
    LZD_NMA_TAG,     /* if it is marked */
    LZD_NMA_HANGING, /* the first of the sets that hang from it, or 0 */
    LZD_NMA_FIELDS
};

/* A member has a slot, which is fixed, and a rank, which is greater than those of its ancestors. */
struct lzd_nma_set {
    uint32_t marked; /* a bit for each rank */
    uint32_t group;
    uint32_t size;
    uint32_t anchors;                     /* a bit for each slot from which a set hangs */
    uint32_t open;                        /* the anchors that have no marked ancestor in this set */
    uint32_t parent;                      /* the node from which this set hangs */
    uint32_t sibling;                     /* the next set that hangs from it, or 0 */
    uint32_t queued;                      /* the next set of a sweep, or 0 */
    uint32_t ancestors[LZD_NMA_SET_SIZE]; /* by slot: the ranks of a member and those above it */
    uint32_t nodes[LZD_NMA_SET_SIZE];     /* by rank */
};

/* A zeroed struct is ready for lzd_nma_reserve. Nodes are numbered in the order they are made. */
struct lzd_nma {
    struct lzd_buffer fields[LZD_NMA_FIELDS], sets;
    struct lzd_buffer answers; /* for each group, the nearest marked node above its sets */
    uint32_t node_count, set_count, group_count;
    uint32_t free_group; /* one that has no sets, plus 1, or 0; its answer is the next such */
    uint64_t steps; /* one for each update, and for each member, anchor or set that it visits */
};

/* Make room for `more` nodes; nothing else allocates. Fails with LZD_ERR_MEMORY or _TOO_LARGE. */
enum lzd_status lzd_nma_reserve(struct lzd_nma *nma, const struct lzd_allocator *allocator,
                                uint32_t more);
void lzd_nma_release(struct lzd_nma *nma, const struct lzd_allocator *allocator);
size_t lzd_nma_bytes(const struct lzd_nma *nma);

/* Back to before the first lzd_nma_reserve, but with the memory kept. */
LZD_INLINE void lzd_nma_clear(struct lzd_nma *nma) {
    nma->node_count = nma->set_count = nma->group_count = nma->free_group = 0;
}

/* Both return the new node, which is unmarked. */
uint32_t lzd_nma_add_leaf(struct lzd_nma *nma, uint32_t parent);
uint32_t lzd_nma_split_above(struct lzd_nma *nma, uint32_t child);

/* Mark a node and give it a tag. To mark it again only changes the tag. */
void lzd_nma_mark(struct lzd_nma *nma, uint32_t node, uint32_t tag);

/* Take a node's mark away, or else make it dead, which is to give it the tag 0. */
void lzd_nma_unmark(struct lzd_nma *nma, uint32_t node);

LZD_INLINE uint32_t *lzd_nma_field(const struct lzd_nma *nma, enum lzd_nma_field field,
                                   uint32_t node) {
    return (uint32_t *)nma->fields[field].data + node;
}

LZD_INLINE uint32_t lzd_nma_tag(const struct lzd_nma *nma, uint32_t marked_node) {
    return *lzd_nma_field(nma, LZD_NMA_TAG, marked_node);
}

LZD_INLINE struct lzd_nma_set *lzd_nma_set(const struct lzd_nma *nma, uint32_t set) {
    return (struct lzd_nma_set *)nma->sets.data + set;
}

/* The nearest marked node above `node`, or with `or_self` at or above it. There is no loop. */
LZD_INLINE uint32_t lzd_nma_nearest(const struct lzd_nma *nma, uint32_t node, bool or_self) {
    uint32_t place = *lzd_nma_field(nma, LZD_NMA_PLACE, node);
    const struct lzd_nma_set *set = lzd_nma_set(nma, place / LZD_NMA_SET_SIZE);
    lzd_prefetch(set->nodes);
    uint32_t path = set->ancestors[place % LZD_NMA_SET_SIZE];
    uint32_t hits = (path ^ (uint32_t)!or_self << lzd_top_bit(path)) & set->marked;
    return hits ? set->nodes[lzd_top_bit(hits)] : ((const uint32_t *)nma->answers.data)[set->group];
}

/* The tag of the nearest mark that is not dead, or 0. It adds the queries it takes to *steps. */
LZD_INLINE uint32_t lzd_nma_nearest_tag(const struct lzd_nma *nma, uint32_t node, bool or_self,
                                        uint64_t *steps) {
    do {
        node = lzd_nma_nearest(nma, node, or_self);
        or_self = false;
        ++*steps;
    } while (node != LZD_NMA_TOP && !lzd_nma_tag(nma, node));
    return lzd_nma_tag(nma, node);
}

#endif
