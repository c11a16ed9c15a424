/*
 * btree.c - adding buckets to the B-tree, and removing them
 *
 * Full nodes are split on the way down, so a failed allocation leaves a sound tree. A node is freed
 * when it is empty and never merged: the height is logarithmic in the number of buckets ever added,
 * and the trie is rebuilt before that is far from the number left. Every operation visits one node
 * of each level.
 */
#include "trie/dictionary/btree.h"

enum { MAX_HEIGHT = 16 };

static void cut_to(struct lzd_node *node, uint32_t size) {
    node->size = size;
    for (uint32_t i = size; i < LZD_FANOUT; i++)
        node->fences[i] = UINT64_MAX;
}

static uint32_t new_node(struct lzd_store *store) {
    uint32_t handle = lzd_arena_take(&store->arena, sizeof(struct lzd_node), LZD_FOR_STRUCTURE);
    if (handle) {
        struct lzd_node *node = lzd_node_at(store, handle);
        cut_to(node, 0);
        node->previous = node->next = 0;
        lzd_tally_set(&node->keys, 0);
    }
    return handle;
}

static void put_child(struct lzd_node *node, uint32_t at, uint64_t fence, uint32_t child) {
    uint32_t later = node->size++ - at;
    memmove(node->fences + at + 1, node->fences + at, later * sizeof fence);
    memmove(node->children + at + 1, node->children + at, later * sizeof child);
    node->fences[at] = fence;
    node->children[at] = child;
}

static void drop_child(struct lzd_node *node, uint32_t at) {
    uint32_t later = node->size - at - 1;
    memmove(node->fences + at, node->fences + at + 1, later * sizeof *node->fences);
    memmove(node->children + at, node->children + at + 1, later * sizeof *node->children);
    cut_to(node, node->size - 1);
}

/* `to` gets the children of `from`, from the one at `first` on. */
static void copy_children(struct lzd_node *to, const struct lzd_node *from, uint32_t first) {
    cut_to(to, from->size - first);
    memcpy(to->fences, from->fences + first, to->size * sizeof *from->fences);
    memcpy(to->children, from->children + first, to->size * sizeof *from->children);
}

bool lzd_btree_start(struct lzd_store *store, struct lzd_btree *tree, uint32_t bucket) {
    uint32_t shelf = new_node(store);
    if (shelf)
        put_child(lzd_node_at(store, shelf), 0, 0, bucket);
    *tree = (struct lzd_btree){.root = shelf, .first = shelf};
    return shelf;
}

static void link_shelf(struct lzd_store *store, struct lzd_btree *tree, uint32_t previous,
                       uint32_t handle) {
    struct lzd_node *shelf = lzd_node_at(store, handle), *before = lzd_node_at(store, previous);
    shelf->previous = previous;
    shelf->next = before->next;
    if (shelf->next)
        lzd_node_at(store, shelf->next)->previous = handle;
    before->next = handle;
    if (store->y_fast)
        lzd_xfast_add(store, tree, handle);
}

static bool split_child(struct lzd_store *store, struct lzd_btree *tree, struct lzd_node *parent,
                        uint32_t at, bool is_shelf) {
    if (is_shelf && store->y_fast && !lzd_xfast_reserve(store, tree))
        return false;
    uint32_t sibling = new_node(store);
    if (!sibling)
        return false;
    struct lzd_node *left = lzd_node_at(store, parent->children[at]);
    struct lzd_node *right = lzd_node_at(store, sibling);
    copy_children(right, left, LZD_FANOUT / 2);
    cut_to(left, LZD_FANOUT / 2);
    put_child(parent, at + 1, right->fences[0], sibling);
    if (is_shelf)
        link_shelf(store, tree, parent->children[at], sibling);
    return true;
}

static bool raise_root(struct lzd_store *store, struct lzd_btree *tree) {
    uint32_t root = new_node(store);
    if (!root)
        return false;
    put_child(lzd_node_at(store, root), 0, 0, tree->root);
    tree->root = root;
    tree->height++;
    return true;
}

bool lzd_btree_add(struct lzd_store *store, struct lzd_btree *tree, uint64_t fence,
                   uint32_t bucket) {
    if (lzd_node_at(store, tree->root)->size == LZD_FANOUT && !raise_root(store, tree))
        return false;
    struct lzd_node *node = lzd_node_at(store, tree->root);
    for (uint32_t level = tree->height; level; level--) {
        uint32_t at = lzd_child_for(node, fence);
        if (lzd_node_at(store, node->children[at])->size == LZD_FANOUT) {
            if (!split_child(store, tree, node, at, level == 1))
                return false;
            at = lzd_child_for(node, fence);
        }
        node = lzd_node_at(store, node->children[at]);
    }
    put_child(node, lzd_child_for(node, fence) + 1, fence, bucket);
    return true;
}

void lzd_btree_forget(const struct lzd_store *store, const struct lzd_btree *tree, uint64_t word) {
    struct lzd_node *node = lzd_node_at(store, tree->root);
    lzd_tally_set(&node->keys, 0);
    for (uint32_t level = tree->height; level; level--) {
        node = lzd_node_at(store, node->children[lzd_child_for(node, word)]);
        lzd_tally_set(&node->keys, 0);
    }
}

static void lower_root(struct lzd_store *store, struct lzd_btree *tree) {
    while (tree->height && lzd_node_at(store, tree->root)->size == 1) {
        uint32_t old = tree->root;
        tree->root = lzd_node_at(store, old)->children[0];
        tree->height--;
        lzd_arena_give(&store->arena, old, sizeof(struct lzd_node));
    }
}

/* Free a shelf other than the first. Its words go to the one before it. */
static void remove_shelf(struct lzd_store *store, struct lzd_btree *tree, uint32_t handle) {
    struct lzd_node *shelf = lzd_node_at(store, handle);
    uint64_t fence = shelf->fences[0];
    lzd_node_at(store, shelf->previous)->next = shelf->next;
    if (shelf->next)
        lzd_node_at(store, shelf->next)->previous = shelf->previous;
    if (store->y_fast)
        lzd_xfast_remove(store, tree, handle);

    struct lzd_node *path[MAX_HEIGHT + 1]; /* by level */
    path[tree->height] = lzd_node_at(store, tree->root);
    for (uint32_t level = tree->height; level; level--)
        path[level - 1] =
            lzd_node_at(store, path[level]->children[lzd_child_for(path[level], fence)]);
    bool is_gone = true; /* the node below */
    for (uint32_t level = 1; level <= tree->height; level++) {
        uint32_t at = lzd_child_for(path[level], fence);
        if (is_gone) {
            lzd_arena_give(&store->arena, path[level]->children[at], sizeof(struct lzd_node));
            drop_child(path[level], at);
        } else {
            path[level]->fences[at] = path[level - 1]->fences[0];
        }
        is_gone = path[level]->size == 0;
    }
}

void lzd_btree_remove(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf,
                      uint32_t slot) {
    struct lzd_node *node = lzd_node_at(store, shelf);
    uint64_t fence = node->fences[0];
    if (node->size > 1) {
        drop_child(node, slot);
        node->fences[0] = fence;
    } else if (shelf != tree->first) {
        remove_shelf(store, tree, shelf);
    } else { /* It takes over the second. */
        const struct lzd_node *second = lzd_node_at(store, node->next);
        lzd_btree_forget(store, tree, second->fences[0]);
        copy_children(node, second, 0);
        node->fences[0] = fence;
        remove_shelf(store, tree, node->next);
    }
    lower_root(store, tree);
}
