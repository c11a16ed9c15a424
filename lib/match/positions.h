/*
 * positions.h - the quick parsers' lossy hash table of positions
 *
 * A key's top bits choose an entry, and the 32 bits below them are its check. The entry holds the
 * check plus a position. So the same key finds, by one subtraction, the distance back to that
 * position, and any other key finds a number that is nearly always too large to be one. The text
 * is compared anyway: a table that forgets or confuses keys costs ratio, not truth. The hash is
 * fixed, so the bytes are the same each time, and a probe costs the same whatever the input.
 */
#ifndef LZD_MATCH_POSITIONS_H
#define LZD_MATCH_POSITIONS_H

#include "base/compare.h"

struct lzd_positions {
    uint32_t *entries;
    unsigned shift; /* 32 less the bits of an index */
};

LZD_INLINE uint32_t *lzd_entry_of(struct lzd_positions table, uint64_t key) {
    return table.entries + (key >> table.shift >> 32);
}

LZD_INLINE uint32_t lzd_stamp_of(struct lzd_positions table, uint64_t key, uint32_t at) {
    return (uint32_t)(key >> table.shift) + at;
}

/* The distance from `at` to the key's position, if lzd_is_distance says that it is one. */
LZD_INLINE uint32_t lzd_look_up(struct lzd_positions table, uint64_t key, uint32_t at) {
    return lzd_stamp_of(table, key, at) - *lzd_entry_of(table, key);
}

LZD_INLINE void lzd_enter(struct lzd_positions table, uint64_t key, uint32_t at) {
    *lzd_entry_of(table, key) = lzd_stamp_of(table, key, at);
}

LZD_INLINE uint32_t lzd_exchange(struct lzd_positions table, uint64_t key, uint32_t at) {
    uint32_t distance = lzd_look_up(table, key, at);
    lzd_enter(table, key, at);
    return distance;
}

LZD_INLINE bool lzd_is_distance(size_t distance, size_t at) { return distance - 1 < at; }

/* The bits of an index for a text of `size` bytes, with an entry for every 2^`sparseness`. */
static inline unsigned lzd_index_bits(uint32_t size, unsigned sparseness, unsigned most) {
    enum { LEAST = 8 };
    unsigned bits = lzd_top_bit((size >> sparseness) * 2 | 1);
    return LZD_MIN(LZD_MAX(bits, LEAST), most);
}

/*
 * How many bytes to pass over after a run of so many literals: one more for every 2^`patience` of
 * them. It starts again from 0 now and then, or text that follows noise would be passed over too.
 */
LZD_INLINE size_t lzd_skip_after(size_t literals, unsigned patience) {
    enum { MOST_SKIPPED = 64 };
    return (literals >> patience) % MOST_SKIPPED;
}

/* `then` if the condition holds, without a branch. */
LZD_INLINE uint32_t lzd_choose(bool condition, uint32_t then, uint32_t otherwise) {
    return __builtin_expect_with_probability(condition, 1, 0.5) ? then : otherwise;
}

#endif
