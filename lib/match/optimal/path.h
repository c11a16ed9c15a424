/*
 * path.h - keeps the map of slots for a parse that is not yet settled
 *
 * The search does not know its final path yet, so the map follows whichever path it is looking at.
 * Each path carries its own last 64 bits, and showing the path writes them over the map's. Older
 * bits stay as they were last shown, by when the paths have nearly always merged. The map only
 * guides prices, so a wrong bit costs ratio, not truth.
 *
 * Invariant: the words up to the one after the position last shown are valid, and no later bit is
 * set in them. A block therefore starts in constant time.
 */
#ifndef LZD_MATCH_OPTIMAL_PATH_H
#define LZD_MATCH_OPTIMAL_PATH_H

#include "match/slot_map.h"

/* The end of a path, where its next slot starts. */
struct lzd_path {
    uint64_t starts; /* The top bit stands for `at`, and those below for the positions before. */
    uint32_t at, count;
};

#define LZD_PATH_END ((uint64_t)1 << (LZD_SLOT_WORD - 1))

LZD_INLINE void lzd_slots_show(struct lzd_slot_word *map, struct lzd_path path) {
    struct lzd_slot_word *word = &map[path.at / LZD_SLOT_WORD];
    unsigned shift = path.at % LZD_SLOT_WORD;
    uint64_t last = path.starts >> (LZD_SLOT_WORD - 1 - shift), shown = UINT64_MAX << 1 << shift;
    word[-1].starts = (word[-1].starts & ~shown) | path.starts << 1 << shift;
    word[-1].through = path.count - (uint32_t)__builtin_popcountll(last);
    word[0].starts = last, word[0].through = path.count;
    word[1].starts = 0;
}

/* Make a map in `memory`, and the empty path. */
static inline struct lzd_slot_word *lzd_slots_begin(void *memory, struct lzd_path *path) {
    struct lzd_slot_word *map = lzd_slot_map_in(memory);
    map[-1].starts = 0;
    *path = (struct lzd_path){.starts = LZD_PATH_END, .count = 1};
    lzd_slots_show(map, *path);
    return map;
}

/* Add a slot of `length` bytes to a path that was once shown, and show the result. */
LZD_INLINE struct lzd_path lzd_slots_add(struct lzd_slot_word *map, struct lzd_path path,
                                         uint32_t length) {
    struct lzd_path longer = {LZD_PATH_END, path.at + length, path.count + 1};
    if (LZD_LIKELY(length < LZD_SLOT_WORD)) {
        longer.starts |= path.starts >> length;
    } else {
        lzd_slots_show(map, path);
        for (uint32_t i = path.at / LZD_SLOT_WORD + 1; i < longer.at / LZD_SLOT_WORD; i++)
            map[i] = (struct lzd_slot_word){.through = path.count};
    }
    lzd_slots_show(map, longer);
    return longer;
}

#endif
