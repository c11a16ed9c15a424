/*
 * slots.h - where the slots of the parse start: a bit for each position, and running counts
 *
 * The search does not know its final path yet, so the map follows whichever path it is looking at.
 * Each path carries its own last 64 bits, and showing the path writes them over the map's. Older
 * bits stay as they were last shown, by when the paths have nearly always merged. The map only
 * guides prices, so a wrong bit costs ratio, not truth.
 *
 * Invariant: the words up to the one after the position last shown are valid, and no later bit is
 * set in them. A block therefore starts in constant time.
 */
#ifndef LZD_MATCH_OPTIMAL_SLOTS_H
#define LZD_MATCH_OPTIMAL_SLOTS_H

#include "base/word.h"

enum { LZD_SLOT_WORD = 64 };

struct lzd_slot_word {
    uint64_t starts;
    uint32_t through; /* the number of slots that start in this word or before it */
};

/* The end of a path, where its next slot starts. */
struct lzd_path {
    uint64_t starts; /* The top bit stands for `at`, and those below for the positions before. */
    uint32_t at, count;
};

#define LZD_PATH_END ((uint64_t)1 << (LZD_SLOT_WORD - 1))

/* The map has a spare word at either end. */
static inline size_t lzd_slot_map_size(uint32_t text_size) {
    return ((size_t)text_size / LZD_SLOT_WORD + 3) * sizeof(struct lzd_slot_word);
}

LZD_INLINE void lzd_slots_show(struct lzd_slot_word *map, struct lzd_path path) {
    struct lzd_slot_word *word = &map[path.at / LZD_SLOT_WORD];
    unsigned shift = path.at % LZD_SLOT_WORD;
    uint64_t last = path.starts >> (LZD_SLOT_WORD - 1 - shift), shown = UINT64_MAX << 1 << shift;
    word[-1].starts = (word[-1].starts & ~shown) | path.starts << 1 << shift;
    word[-1].through = path.count - (uint32_t)__builtin_popcountll(last);
    word[0].starts = last, word[0].through = path.count;
    word[1].starts = 0;
}

/* Make a map in `memory`, and the path of the empty path. */
static inline struct lzd_slot_word *lzd_slots_begin(void *memory, struct lzd_path *path) {
    struct lzd_slot_word *spare = memory;
    spare->starts = 0;
    *path = (struct lzd_path){.starts = LZD_PATH_END, .count = 1};
    lzd_slots_show(spare + 1, *path);
    return spare + 1;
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

/* Bit k says whether a slot starts at `at` + k. Here and below, `at` is not past the path. */
LZD_INLINE uint64_t lzd_slots_from(const struct lzd_slot_word *map, uint32_t at) {
    const struct lzd_slot_word *word = &map[at / LZD_SLOT_WORD];
    unsigned shift = at % LZD_SLOT_WORD;
    return word[0].starts >> shift | word[1].starts << 1 << (LZD_SLOT_WORD - 1 - shift);
}

/* The length of the first `count` slots in such bits, or 63 if they are no shorter than that. */
LZD_INLINE uint32_t lzd_slots_length(uint64_t starts, unsigned count) {
    for (unsigned i = 0; i < count; i++)
        starts &= starts - 1;
    return lzd_low_bit(starts | LZD_PATH_END);
}

/* The number of slots that start at or before `at`, if one starts there. */
LZD_INLINE uint32_t lzd_slot_number(const struct lzd_slot_word *map, uint32_t at) {
    const struct lzd_slot_word *word = &map[at / LZD_SLOT_WORD];
    return word->through + 1 - (uint32_t)__builtin_popcountll(word->starts >> at % LZD_SLOT_WORD);
}

#endif
