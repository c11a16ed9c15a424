/*
 * slot_map.h - where the slots of a parse start: a bit for each position, and running counts
 *
 * Parsers give distances. This finds in constant time whether a slot starts at a source, which one,
 * and how many more the copy covers. Two bits for each byte.
 */
#ifndef LZD_MATCH_SLOT_MAP_H
#define LZD_MATCH_SLOT_MAP_H

#include "base/word.h"

enum { LZD_SLOT_WORD = 64 };

struct lzd_slot_word {
    uint64_t starts;
    uint32_t through; /* the number of slots that start in this word or before it */
};

/* The map has a spare word at either end. */
static inline size_t lzd_slot_map_size(uint32_t text_size) {
    return ((size_t)text_size / LZD_SLOT_WORD + 3) * sizeof(struct lzd_slot_word);
}

static inline struct lzd_slot_word *lzd_slot_map_in(void *memory) {
    return (struct lzd_slot_word *)memory + 1;
}

/* Note `count` slots that start one after the other. The words must have been cleared. */
LZD_INLINE void lzd_slots_note(struct lzd_slot_word *map, uint32_t at, uint32_t count) {
    enum { STEP = LZD_SLOT_WORD / 2 };
    for (;; count -= STEP, at += STEP) {
        uint64_t bits = ((uint64_t)1 << LZD_MIN(count, STEP)) - 1;
        map[at / LZD_SLOT_WORD].starts |= bits << at % LZD_SLOT_WORD;
        map[at / LZD_SLOT_WORD + 1].starts |= bits >> 1 >> ~at % LZD_SLOT_WORD;
        if (LZD_LIKELY(count <= STEP))
            return;
    }
}

/* The counts are right up to position `from`. Make them right up to `to`. */
LZD_INLINE void lzd_slots_count(struct lzd_slot_word *map, uint32_t from, uint32_t to) {
    uint32_t through = (map - 1)[from / LZD_SLOT_WORD].through;
    for (size_t i = from / LZD_SLOT_WORD; i <= to / LZD_SLOT_WORD; i++)
        map[i].through = through += (uint32_t)__builtin_popcountll(map[i].starts);
}

/* Twice the number of slots that start at or before `at`, plus 1 if one starts just there. */
LZD_INLINE uint32_t lzd_slots_find(const struct lzd_slot_word *map, uint32_t at) {
    const struct lzd_slot_word *word = &map[at / LZD_SLOT_WORD];
    uint64_t later = word->starts >> at % LZD_SLOT_WORD;
    return 2 * (word->through - (uint32_t)__builtin_popcountll(later >> 1)) + (uint32_t)(later & 1);
}

/* Bit k says whether a slot starts at `at` + k. */
LZD_INLINE uint64_t lzd_slots_from(const struct lzd_slot_word *map, uint32_t at) {
    const struct lzd_slot_word *word = &map[at / LZD_SLOT_WORD];
    unsigned shift = at % LZD_SLOT_WORD;
    return word[0].starts >> shift | word[1].starts << 1 << (LZD_SLOT_WORD - 1 - shift);
}

/* The length of the first `count` slots in such bits, or 63 if they are no shorter than that. */
LZD_INLINE uint32_t lzd_slots_length(uint64_t starts, unsigned count) {
    for (unsigned i = 0; i < count; i++)
        starts &= starts - 1;
    return lzd_low_bit(starts | (uint64_t)1 << (LZD_SLOT_WORD - 1));
}

#endif
