/*
 * keys.h - the cheapest known way to each position ahead, and the loops over them
 *
 * A key is a path's cost above the number of its last edge. So one minimum keeps both the lower
 * cost and the way that has it, and eight positions fit in a vector. These are the portable loops;
 * keys_avx2.h has their twins.
 */
#ifndef LZD_MATCH_OPTIMAL_KEYS_H
#define LZD_MATCH_OPTIMAL_KEYS_H

#include "match/matches.h"
#include "match/positions.h"

enum {
    LZD_EDGE_BITS = 13,
    LZD_EDGES = 1 << LZD_EDGE_BITS,
    LZD_KEY_BATCH = 32, /* A loop may touch so many entries more than it needs, to no effect. */
    LZD_SHORT_COPY = LZD_MIN_LENGTH + LZD_KEY_BATCH - 1
};

#define LZD_NO_KEY UINT32_MAX

/* A copy that may stop anywhere up to its length. Its key lacks the price of the length. */
struct lzd_priced_copy {
    uint32_t key, length;
};

struct lzd_key_loops {
    lzd_compare_fn *compare;

    /* Lower keys[i] to copy.key + length_keys[i], for each i from `least` to the copy's length. */
    void (*lower)(uint32_t *keys, const uint32_t *length_keys, struct lzd_priced_copy copy,
                  uint32_t least);

    /* The same for many copies, and each i from LZD_MIN_LENGTH to LZD_SHORT_COPY. */
    void (*lower_short)(uint32_t *keys, const uint32_t *length_keys,
                        const struct lzd_priced_copy *copies, uint32_t count);

    /*
     * The least lzd_rank(keys[i], credits[i]) for i below `count`. Later keys are LZD_NO_KEY, and
     * if one of those is the least the result is only sure to be as hopeless.
     */
    uint32_t (*least_rank)(const uint32_t *keys, const uint32_t *credits, uint32_t count);
};

LZD_INLINE uint32_t lzd_key_of_price(uint32_t price) { return price << LZD_EDGE_BITS; }
LZD_INLINE void lzd_lower_key(uint32_t *key, uint32_t offer) { *key = LZD_MIN(*key, offer); }

/* A credit is a price above a number of steps. A rank is the cost less the credit, above those. */
LZD_INLINE uint32_t lzd_rank(uint32_t key, uint32_t credit) {
    return (key | (LZD_EDGES - 1)) - credit;
}

LZD_INLINE uint32_t lzd_steps_of_rank(uint32_t rank) { return ~rank % LZD_EDGES; }

static inline void lzd_lower(uint32_t *keys, const uint32_t *length_keys,
                             struct lzd_priced_copy copy, uint32_t least) {
    for (size_t i = least; i <= copy.length; i++)
        lzd_lower_key(&keys[i], copy.key + length_keys[i]);
}

static inline void lzd_lower_short(uint32_t *keys, const uint32_t *length_keys,
                                   const struct lzd_priced_copy *copies, uint32_t count) {
    uint32_t cheapest[LZD_SHORT_COPY + 1], longest = 0, key = LZD_NO_KEY;
    memset(cheapest, 0xFF, sizeof cheapest);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t length = LZD_MIN(copies[i].length, LZD_SHORT_COPY);
        lzd_lower_key(&cheapest[length], copies[i].key);
        longest = LZD_MAX(longest, length);
    }
    for (size_t length = longest; length >= LZD_MIN_LENGTH; length--) {
        key = LZD_MIN(key, cheapest[length]);
        lzd_lower_key(&keys[length], key + length_keys[length]);
    }
}

static inline uint32_t lzd_least_rank(const uint32_t *keys, const uint32_t *credits,
                                      uint32_t count) {
    uint32_t least = LZD_NO_KEY;
    for (size_t i = 0; i < count; i++)
        least = LZD_MIN(least, lzd_rank(keys[i], credits[i]));
    return least;
}

#define LZD_PORTABLE_KEY_LOOPS                                                                     \
    ((struct lzd_key_loops){lzd_compare, lzd_lower, lzd_lower_short, lzd_least_rank})

#endif
