/*
 * pairs.h - the factor pairs of one block, as the parsers make them and the codings take them
 *
 * A phrase is a byte (0-255) or a factor (from 256). Factor i is halves 2i and 2i + 1, and can be
 * used from half 2i + 2 on.
 *
 *     half      0   1    2   3    4    5     6    7     8   9    10
 *     phrase   97  98   97  97  256  256   256  257    98  98   258
 *     text      a   b    a   a   ab   ab    ab   aa     b   b  abab
 *
 * The text may arrive in pieces. A piece can end after a left half; the next one then supplies the
 * right half. So, and in any parse that is not greedy, two factors can spell the same string.
 */
#ifndef LZD_FACTORIZE_PAIRS_H
#define LZD_FACTORIZE_PAIRS_H

#include "base/bytes.h"

enum {
    LZD_FIRST_FACTOR = 256,
    LZD_SPARE_HALVES = 32 /* Past the last half, `phrase` has so many zeros. */
};

struct lzd_pairs {
    const uint8_t *text;
    uint32_t size;    /* of the text so far; no half reaches past it */
    uint32_t halves;  /* made so far; they cover offset[halves] bytes */
    uint32_t *offset; /* Half j is text[offset[j] .. offset[j + 1]), */
    uint32_t *phrase; /* and repeats this phrase. For a byte b, phrase[b - 256] is b. */
};

static inline uint32_t lzd_factor_start(const struct lzd_pairs *pairs, uint32_t factor) {
    return pairs->offset[2 * factor];
}

static inline uint32_t lzd_factor_length(const struct lzd_pairs *pairs, uint32_t factor) {
    return pairs->offset[2 * factor + 2] - pairs->offset[2 * factor];
}

#endif
