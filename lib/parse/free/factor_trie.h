/*
 * factor_trie.h - a packed trie of factors that is nothing but a lossy table
 *
 * As in the exact trie, a node is named by a key: the name of its micro trie, and the next one to
 * eight bytes as one word. Here a node holds only the latest factor that passed through it, and
 * nodes stand at a few fixed depths, so a factor is rounded down to one of those:
 *
 *     micro trie    |    first      |    second     |  third   fourth  ...
 *     depth          4     6       8       12      16     24      32    48    64
 *
 * The nearest marked ancestor of a text is its deepest node that is in the table. Every key follows
 * from the text alone, so all are looked up at once, with no branch. The nodes at depth 4 stand in
 * a small table of their own, and hold single slots, which no factor may cover yet. O(1) time a
 * call.
 */
#ifndef LZD_PARSE_FREE_FACTOR_TRIE_H
#define LZD_PARSE_FREE_FACTOR_TRIE_H

#include "parse/free/match.h"

enum { LZD_YOUNG_DEPTH = 4, LZD_MOST_DEPTHS = 8, LZD_DEEPEST_NODE = 64 };

/* Clang unrolls these loops unasked, and would take a minute over them if it were asked. */
#ifdef __clang__
#define LZD_EACH_DEPTH
#else
#define LZD_EACH_DEPTH _Pragma("GCC unroll 8")
#endif

/* The callers pass constants, so that the loops unroll. */
struct lzd_depths {
    unsigned shallow,
        all; /* The deeper ones are looked at only if the last shallow one is found. */
    unsigned depth[LZD_MOST_DEPTHS];
};

struct lzd_factor_trie {
    struct lzd_positions nodes, young;
    size_t spare; /* an entry past the nodes, for stores that are not wanted */
};

LZD_INLINE uint64_t lzd_node_key(const uint8_t *text, unsigned depth) {
    uint64_t name = 0;
    LZD_EACH_DEPTH
    for (; depth > LZD_WORD; depth -= LZD_WORD, text += LZD_WORD) {
        uint64_t key = lzd_key_of(name + lzd_load64(text), LZD_WORD);
        name = key << 32 | key >> 32;
    }
    return lzd_key_of(name + (lzd_load64(text) << 8 * (LZD_WORD - depth)), LZD_WORD);
}

LZD_INLINE uint32_t lzd_deepest_among(const struct lzd_factor_trie *trie, const unsigned *depth,
                                      unsigned count, const uint8_t *text, uint32_t at,
                                      uint32_t left, uint32_t *best) {
    uint32_t found = 0;
    LZD_EACH_DEPTH
    for (unsigned i = 0; i < count; i++) {
        found =
            depth[i] <= left ? lzd_look_up(trie->nodes, lzd_node_key(text + at, depth[i]), at) : 0;
        *best = lzd_choose(found - 1 < at, found, *best);
    }
    return found;
}

/* The distance to the factor at the deepest node of the `left` bytes at `at`, or no distance. */
LZD_INLINE uint32_t lzd_nearest_marked(const struct lzd_factor_trie *trie,
                                       const struct lzd_depths *depths, const uint8_t *text,
                                       uint32_t at, uint32_t left) {
    uint32_t best = lzd_look_up(trie->young, lzd_node_key(text + at, LZD_YOUNG_DEPTH), at);
    if (lzd_deepest_among(trie, depths->depth, depths->shallow, text, at, left, &best) - 1 < at)
        lzd_deepest_among(trie, depths->depth + depths->shallow, depths->all - depths->shallow,
                          text, at, left, &best);
    return best;
}

LZD_INLINE void lzd_fetch_nodes(const struct lzd_factor_trie *trie, const struct lzd_depths *depths,
                                const uint8_t *text) {
    LZD_EACH_DEPTH
    for (unsigned i = 0; i < depths->shallow; i++)
        lzd_prefetch(lzd_entry_of(trie->nodes, lzd_node_key(text, depths->depth[i])));
}

LZD_INLINE void lzd_mark_among(const struct lzd_factor_trie *trie, const unsigned *depth,
                               unsigned count, const uint8_t *text, uint32_t at, uint32_t length) {
    LZD_EACH_DEPTH
    for (unsigned i = 0; i < count; i++) {
        uint64_t key = lzd_node_key(text + at, depth[i]);
        uint32_t index = (uint32_t)(lzd_entry_of(trie->nodes, key) - trie->nodes.entries);
        trie->nodes.entries[lzd_choose(depth[i] <= length, index, (uint32_t)trie->spare)] =
            lzd_stamp_of(trie->nodes, key, at);
    }
}

LZD_INLINE void lzd_insert_factor(const struct lzd_factor_trie *trie,
                                  const struct lzd_depths *depths, const uint8_t *text, uint32_t at,
                                  uint32_t length) {
    lzd_mark_among(trie, depths->depth, depths->shallow, text, at, length);
    if (length >= depths->depth[depths->shallow])
        lzd_mark_among(trie, depths->depth + depths->shallow, depths->all - depths->shallow, text,
                       at, length);
}

LZD_INLINE void lzd_insert_slot(const struct lzd_factor_trie *trie, const uint8_t *text,
                                uint32_t at) {
    lzd_enter(trie->young, lzd_node_key(text + at, LZD_YOUNG_DEPTH), at);
}

#endif
