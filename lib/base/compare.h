/* compare.h - how far two strings agree, with no byte read beyond the limit that is given */
#ifndef LZD_BASE_COMPARE_H
#define LZD_BASE_COMPARE_H

#include "base/word.h"

/* The number of equal bytes from `a` and `b` on. */
LZD_INLINE uint32_t lzd_agree_after(const uint8_t *a, const uint8_t *b, uint32_t most) {
    uint32_t length = 0;
    for (; most - length >= LZD_WORD; length += LZD_WORD) {
        uint64_t difference = lzd_load64(a + length) ^ lzd_load64(b + length);
        if (difference)
            return length + lzd_low_bit(difference) / 8;
    }
    while (length < most && a[length] == b[length])
        length++;
    return length;
}

/* The number of equal bytes just before `a` and `b`. */
LZD_INLINE uint32_t lzd_agree_before(const uint8_t *a, const uint8_t *b, uint32_t most) {
    uint32_t length = 0;
    for (; most - length >= LZD_WORD; length += LZD_WORD) {
        uint64_t difference = lzd_load64(a - length - LZD_WORD) ^ lzd_load64(b - length - LZD_WORD);
        if (difference)
            return length + LZD_WORD - 1 - lzd_top_bit(difference) / 8;
    }
    while (length < most && *(a - length - 1) == *(b - length - 1))
        length++;
    return length;
}

/* A hash whose top bits depend on all of `word`. */
LZD_INLINE uint64_t lzd_spread(uint64_t word) { return word * 0x9E3779B97F4A7C15; }

/* The same, of the `depth` bytes at `text`. It reads whole words, of which there are at most 4. */
LZD_INLINE uint64_t lzd_hash_bytes(const uint8_t *text, unsigned depth) {
    if (depth <= LZD_WORD)
        return lzd_spread(lzd_load64(text) << 8 * (LZD_WORD - depth));
    uint64_t hash = 0;
    for (unsigned at = 0; at + LZD_WORD < depth; at += LZD_WORD) {
        hash = lzd_spread(hash ^ lzd_load64(text + at));
        hash ^= hash >> 32;
    }
    return lzd_spread(hash ^ lzd_load64(text + depth - LZD_WORD));
}

#endif
