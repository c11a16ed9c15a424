/*
 * slot_map.h - where the slots of a block start: a bit for each position, with ranks
 *
 * The parsers know nothing of slots. They give distances, and this finds in constant time whether
 * a slot starts at a source, which one, and how many more the copy covers. Two bits for each byte.
 */
#ifndef LZD_CODING_MATCHES_SLOT_MAP_H
#define LZD_CODING_MATCHES_SLOT_MAP_H

#include "base/word.h"

enum { LZD_MAP_STEP = 32 };

struct lzd_map_entry {
    uint32_t starts;
    uint32_t before; /* the number of slots that start in earlier entries */
};

static inline size_t lzd_map_size(uint32_t text_size) {
    return (text_size / LZD_MAP_STEP + 2) * sizeof(struct lzd_map_entry);
}

/* Note `count` slots that start one after the other. The entries must have been cleared. */
LZD_INLINE void lzd_map_add(struct lzd_map_entry *map, uint32_t at, uint32_t count) {
    for (;; count -= LZD_MAP_STEP, at += LZD_MAP_STEP) {
        uint64_t bits = (((uint64_t)1 << LZD_MIN(count, LZD_MAP_STEP)) - 1) << at % LZD_MAP_STEP;
        map[at / LZD_MAP_STEP].starts |= (uint32_t)bits;
        map[at / LZD_MAP_STEP + 1].starts |= (uint32_t)(bits >> LZD_MAP_STEP);
        if (LZD_LIKELY(count <= LZD_MAP_STEP))
            return;
    }
}

/* The ranks are right up to position `from`. Make them right up to `to`. */
LZD_INLINE void lzd_map_rank(struct lzd_map_entry *map, uint32_t from, uint32_t to) {
    uint32_t before = map[from / LZD_MAP_STEP].before;
    for (size_t i = from / LZD_MAP_STEP; i < to / LZD_MAP_STEP; i++)
        map[i + 1].before = before += (uint32_t)__builtin_popcount(map[i].starts);
}

/* Twice the number of slots that start at or before `at`, plus 1 if one starts just there. */
LZD_INLINE uint32_t lzd_map_find(const struct lzd_map_entry *map, uint32_t at) {
    struct lzd_map_entry entry = map[at / LZD_MAP_STEP];
    uint32_t so_far = entry.starts << (LZD_MAP_STEP - 1 - at % LZD_MAP_STEP);
    return 2 * (entry.before + (uint32_t)__builtin_popcount(so_far)) + (so_far >> 31);
}

#endif
