/*
 * symbols.h - the alphabets of coding 5 (format/MATCHES.md)
 *
 * Each literal and each copy fills one slot. A match is one token, which says how many literals
 * come first (none, one, or more), how its source is named, and whether its length is stated:
 *
 *     source                               length
 *     a slot, by the gap to it             that slot's; its and the next one's; stated
 *     a distance in bytes                  stated
 *     that of one of the last six matches   that match's; stated
 *
 * A gap is cheaper than a distance by the logarithm of a slot's size, and often implies the length.
 * A block may do without slots, for speed. Every byte then counts as one, and none implies a
 * length.
 *
 * The token gives the top bit of a gap or distance; the bits below it are written raw.
 *
 * In a table, the byte that ends a copy is often near the one that would have gone on with it. So a
 * chunk may hold the first literal of each run apart, as its difference from that byte.
 */
#ifndef LZD_CODING_MATCHES_SYMBOLS_H
#define LZD_CODING_MATCHES_SYMBOLS_H

#include "match/matches.h"

/* The arrays of bytes that a chunk holds, in their order. Each has a Huffman code. */
enum lzd_array {
    LZD_TOKENS,
    LZD_RUNS,
    LZD_LENGTHS,
    LZD_FAR_TOPS,
    LZD_FIRSTS,
    LZD_LITERALS,
    LZD_ARRAYS
};

enum {
    LZD_BUCKETS = 18,
    LZD_REACH = 6, /* matches back, for their distance */

    /* The first source of each kind. Those from BY_GAP up to AS_EARLIER have a stated length. */
    LZD_ONE_SLOT = 0,
    LZD_TWO_SLOTS = LZD_BUCKETS,
    LZD_BY_GAP = 2 * LZD_BUCKETS,
    LZD_BY_DISTANCE = 3 * LZD_BUCKETS,
    LZD_FAR = 4 * LZD_BUCKETS, /* a distance whose top byte stands in an array of its own */
    LZD_FROM_EARLIER = LZD_FAR + 1,
    LZD_AS_EARLIER = LZD_FROM_EARLIER + LZD_REACH,
    LZD_SOURCE_SYMBOLS = LZD_AS_EARLIER + LZD_REACH,

    LZD_LONG_RUN = 2, /* A token is source + LZD_SOURCE_SYMBOLS * min(run, LZD_LONG_RUN). */
    LZD_TOKEN_SYMBOLS = (LZD_LONG_RUN + 1) * LZD_SOURCE_SYMBOLS,

    /* A gap or distance plus its bias has at least so many bits below its top bit. */
    LZD_GAP_BIAS = 3,
    LZD_GAP_BITS = 2,
    LZD_DISTANCE_BIAS = 63,
    LZD_DISTANCE_BITS = 6,
    LZD_FAR_BITS = LZD_DISTANCE_BITS + LZD_BUCKETS,

    LZD_SLOT_RING = 1 << 20, /* slots that a decoder remembers */
    LZD_MAX_GAP = LZD_SLOT_RING - 16,

    /* Runs and lengths, less 2, are values: small ones are their own symbols. */
    LZD_VALUE_BIAS = 2,
    LZD_DIRECT_BITS = 7,
    LZD_DIRECT_VALUES = 1 << LZD_DIRECT_BITS,
    LZD_VALUE_BITS = 29,
    LZD_VALUE_SYMBOLS = LZD_DIRECT_VALUES + 4 * (LZD_VALUE_BITS - LZD_DIRECT_BITS),

    LZD_BYTE_SYMBOLS = 256,
    LZD_MAX_LITERALS = 1 << 18 /* in a chunk */
};
_Static_assert((int)LZD_LONG_RUN == LZD_VALUE_BIAS && (int)LZD_MIN_LENGTH == LZD_VALUE_BIAS, "");

#define LZD_MAX_DISTANCE (UINT32_MAX - LZD_DISTANCE_BIAS)

static inline unsigned lzd_array_symbols(enum lzd_array array) {
    if (array == LZD_RUNS || array == LZD_LENGTHS)
        return LZD_VALUE_SYMBOLS;
    return array == LZD_TOKENS ? LZD_TOKEN_SYMBOLS : LZD_BYTE_SYMBOLS;
}

/* What a first literal at `at` is a difference from, after a match with this distance. */
LZD_INLINE uint8_t lzd_guess_first(const uint8_t *text, size_t at, size_t distance) {
    return distance - 1 < at ? text[at - distance] : 0;
}

/* A large value's symbol gives its top three bits. So many follow raw. */
LZD_INLINE unsigned lzd_value_width(unsigned symbol) {
    return (symbol - LZD_DIRECT_VALUES) / 4 + LZD_DIRECT_BITS - 2;
}

LZD_INLINE unsigned lzd_large_value_symbol(uint32_t value) {
    unsigned top = lzd_top_bit(value);
    return LZD_DIRECT_VALUES + 4 * (top - LZD_DIRECT_BITS) + (value >> (top - 2)) % 4;
}

#endif
