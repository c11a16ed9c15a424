/*
 * btree.c - the deterministic index: a B-tree over the fences of the buckets
 *
 * A node lists up to 32 children, each with the least fence below it. Full nodes are split on the
 * way down, so a failed allocation leaves a sound tree. A node is freed when it is empty and never
 * merged: the height is logarithmic in the number of buckets ever added, and the trie is rebuilt
 * before that is far from the number left. Every operation visits one node of each level.
 */
#include "trie/dictionary/index.h"

enum { GROUP = LZD_CACHE_LINE / sizeof(uint64_t), FANOUT = 4 * GROUP };

struct node {
    _Alignas(LZD_CACHE_LINE) uint64_t fences[FANOUT]; /* UINT64_MAX where there is no child */
    uint32_t children[FANOUT - 1];
    uint32_t size;
};

enum { MAX_CHILDREN = FANOUT - 1, MAX_HEIGHT = 16 };

static struct node *node_at(const struct lzd_store *store, uint32_t node) {
    return lzd_arena_at(&store->arena, node);
}

/* The last child whose fence is at most `word`: first its cache line, then its place in that. */
LZD_INLINE uint32_t child_for(const struct node *node, uint64_t word) {
    uint32_t group = 0, within = 0;
#pragma GCC unroll 8
    for (uint32_t i = GROUP; i < FANOUT; i += GROUP)
        group += node->fences[i] <= word;
    const uint64_t *line = node->fences + group * GROUP;
#pragma GCC unroll 8
    for (uint32_t i = 1; i < GROUP; i++)
        within += line[i] <= word;
    return LZD_MIN(group * GROUP + within, node->size - 1);
}

static uint32_t find(const struct lzd_store *store, const struct lzd_index *index, uint64_t word) {
    uint32_t child = index->height ? index->root : index->first;
    for (uint32_t level = index->height; level; level--) {
        const struct node *node = node_at(store, child);
        lzd_prefetch(node->fences);
        lzd_prefetch(node->children);
        lzd_prefetch(&node->size);
        child = node->children[child_for(node, word)];
    }
    return child;
}

static void cut_to(struct node *node, uint32_t size) {
    node->size = size;
    for (uint32_t i = size; i < FANOUT; i++)
        node->fences[i] = UINT64_MAX;
}

static void put_child(struct node *node, uint32_t at, uint64_t fence, uint32_t child) {
    uint32_t later = node->size++ - at;
    memmove(node->fences + at + 1, node->fences + at, later * sizeof fence);
    memmove(node->children + at + 1, node->children + at, later * sizeof child);
    node->fences[at] = fence;
    node->children[at] = child;
}

static void drop_child(struct node *node, uint32_t at) {
    uint32_t later = node->size - at - 1;
    memmove(node->fences + at, node->fences + at + 1, later * sizeof *node->fences);
    memmove(node->children + at, node->children + at + 1, later * sizeof *node->children);
    cut_to(node, node->size - 1);
}

static bool split_child(struct lzd_store *store, struct node *parent, uint32_t at) {
    uint32_t sibling = lzd_arena_take(&store->arena, sizeof(struct node));
    if (!sibling)
        return false;
    struct node *left = node_at(store, parent->children[at]), *right = node_at(store, sibling);
    uint32_t kept = left->size / 2;
    cut_to(right, left->size - kept);
    memcpy(right->fences, left->fences + kept, right->size * sizeof *left->fences);
    memcpy(right->children, left->children + kept, right->size * sizeof *left->children);
    cut_to(left, kept);
    put_child(parent, at + 1, right->fences[0], sibling);
    return true;
}

static bool raise_root(struct lzd_store *store, struct lzd_index *index) {
    uint32_t root = lzd_arena_take(&store->arena, sizeof(struct node));
    if (!root)
        return false;
    cut_to(node_at(store, root), 0);
    put_child(node_at(store, root), 0, 0, index->height ? index->root : index->first);
    index->root = root;
    index->height++;
    return true;
}

static bool add(struct lzd_store *store, struct lzd_index *index, uint32_t bucket) {
    if ((!index->height || node_at(store, index->root)->size == MAX_CHILDREN) &&
        !raise_root(store, index))
        return false;
    uint64_t fence = lzd_bucket_at(store, bucket)->fence;
    struct node *node = node_at(store, index->root);
    for (uint32_t level = index->height; level > 1; level--) {
        uint32_t at = child_for(node, fence);
        if (node_at(store, node->children[at])->size == MAX_CHILDREN &&
            !split_child(store, node, at))
            return false;
        node = node_at(store, node->children[child_for(node, fence)]);
    }
    put_child(node, child_for(node, fence) + 1, fence, bucket);
    return true;
}

static void lower_root(struct lzd_store *store, struct lzd_index *index) {
    while (index->height && node_at(store, index->root)->size == 1) {
        uint32_t old = index->root;
        index->root = node_at(store, old)->children[0];
        index->height--;
        lzd_arena_give(&store->arena, old, sizeof(struct node));
    }
}

static void remove_bucket(struct lzd_store *store, struct lzd_index *index, uint32_t bucket) {
    uint64_t fence = lzd_bucket_at(store, bucket)->fence;
    struct node *path[MAX_HEIGHT]; /* from the lowest level up */
    uint32_t child = index->root;
    for (uint32_t level = index->height; level--;) {
        path[level] = node_at(store, child);
        child = path[level]->children[child_for(path[level], fence)];
    }
    for (uint32_t level = 0; level < index->height; level++) {
        uint32_t at = child_for(path[level], fence);
        if (level && path[level - 1]->size) {
            path[level]->fences[at] = path[level - 1]->fences[0];
            continue;
        }
        if (level)
            lzd_arena_give(&store->arena, path[level]->children[at], sizeof(struct node));
        drop_child(path[level], at);
    }
    lower_root(store, index);
}

const struct lzd_index_methods lzd_b_tree = {find, add, remove_bucket};
