/*
 * build.c - online construction, by suffix links and insertion from the locus they reach
 *
 * Suffixes are inserted in order of position, as ranges of the text that grow with it. If one
 * branches off at depth h and its first word has r letters, the next agrees with an earlier suffix
 * for h - r letters. It starts from a suffix link, passes the edges down to that depth without
 * reading them, and compares only what lies beyond. So no letter of the text is matched twice.
 *
 * The links belong to the micro tries. That of M leads to the micro trie which holds M's first
 * branching less its first word; that one, or else its parent, holds the root of M less that word:
 *
 *     M       |<- r ->|. . . . . .[ . . h . ]
 *     link            |. . . . [ . . . ][ h - r . ]      (the left one is the link's parent)
 *
 * A new micro trie borrows its parent's link, and gets its own from the next suffix. A link takes
 * at most r/w + O(1) micro tries off the path, so n letters, w to a word, and k suffixes cost
 * O(n/w + k) searches of micro tries and comparisons of words.
 *
 * A suffix waits while it is a prefix of an earlier one, and then until the word in which it
 * branches is complete, so that no entry ever changes. The suffixes after it wait too.
 *
 * J. Kärkkäinen, E. Ukkonen (1996); S. Inenaga, M. Takeda (2006); T. Uemura, H. Arimura (2011).
 */
#include "sst/tree.h"

enum { LEAVES_IN_CACHE = 1 << 14 };

/* A boundary on the path of the next suffix, near the depth to which that is known to match. */
static uint32_t follow_link(const struct lzd_trie *trie, uint32_t boundary, uint32_t word_length,
                            uint32_t horizon) {
    const struct lzd_boundary *from = lzd_boundary_at(trie, boundary);
    if (!from->link && from->parent)
        from = lzd_boundary_at(trie, from->parent);
    uint32_t depth = from->link ? lzd_micro_at(trie, from->micro)->depth : 0, micro = trie->root;
    if (depth >= horizon)
        micro =
            lzd_micro_above(trie, lzd_boundary_at(trie, from->link)->micro, depth - word_length);
    return lzd_micro_at(trie, micro)->boundary;
}

/* Go from the active suffix, which has its leaf, to the next. */
static void move_on(struct lzd_sst *tree, uint32_t next) {
    const struct lzd_trie *trie = tree->trie;
    struct lzd_active *active = &tree->active;
    uint32_t word_length = next - active->position;
    uint32_t horizon =
        lzd_sampler_horizon(&tree->sampler, tree->text, active->position, word_length);
    uint32_t boundary = lzd_micro_at(trie, trie->root)->boundary;
    tree->unlinked = tree->link_depth = 0;
    if (active->depth >= horizon) {
        const struct lzd_boundary *head = lzd_boundary_at(trie, active->boundary);
        if (!head->link && lzd_micro_at(trie, head->micro)->depth >= horizon)
            tree->unlinked = active->boundary;
        tree->link_depth = active->depth - word_length;
        boundary = follow_link(trie, active->boundary, word_length, horizon);
    }
    *active =
        (struct lzd_active){.position = next, .depth = tree->link_depth, .boundary = boundary};
    tree->steps++;
}

/* Search on for the active suffix, and give it a leaf unless it has to wait. */
static enum lzd_status insert_active(struct lzd_sst *tree) {
    struct lzd_trie *trie = tree->trie;
    struct lzd_active *active = &tree->active;
    struct lzd_string suffix = lzd_key_string(trie, active->position);
    struct lzd_trie_place place;
    lzd_trie_follow(trie, lzd_boundary_at(trie, active->boundary)->micro, active->depth, suffix,
                    &place);
    tree->steps += place.steps;
    active->boundary = lzd_micro_at(trie, place.micro)->boundary;
    active->depth = place.depth;
    uint32_t end_of_word = place.depth | (trie->store.height - 1);
    if (end_of_word >= suffix.length && !tree->finished)
        return LZD_OK;

    enum lzd_status status = lzd_trie_attach(trie, &place, active->position);
    if (status != LZD_OK)
        return status;
    active->has_leaf = true;
    active->boundary = lzd_micro_at(trie, place.micro)->boundary;
    if (tree->unlinked)
        lzd_boundary_at(trie, tree->unlinked)->link =
            lzd_micro_at(trie, lzd_micro_above(trie, place.micro, tree->link_depth))->boundary;
    return LZD_OK;
}

/* The coming suffixes are known, so the cache misses of many can be taken at once. */
static void prefetch_ahead(struct lzd_sst *tree) {
    struct lzd_string suffixes[LZD_PREFETCH_BATCH];
    size_t count = 0;
    uint32_t position = tree->active.position;
    for (; count < LZD_PREFETCH_BATCH && position < tree->text.length; count++) {
        suffixes[count] = lzd_key_string(tree->trie, position);
        position = lzd_sampler_next(&tree->sampler, position + 1);
    }
    tree->prefetched = position;
    lzd_prefetch_paths(tree->trie, suffixes, count);
}

enum lzd_status lzd_sst_build(struct lzd_sst *tree) {
    struct lzd_active *active = &tree->active;
    for (;;) {
        uint32_t next = lzd_sampler_next(&tree->sampler, active->position + active->has_leaf);
        if (next == tree->text.length)
            return LZD_OK;
        if (active->has_leaf)
            move_on(tree, next);
        if (next >= tree->prefetched && tree->trie->keys > LEAVES_IN_CACHE)
            prefetch_ahead(tree);
        enum lzd_status status = insert_active(tree);
        if (!active->has_leaf)
            return status;
    }
}
