/* compare.h - for every matcher: how far two strings agree, and the hash of a string's start */
#ifndef LZD_BASE_COMPARE_H
#define LZD_BASE_COMPARE_H

#include "base/cpu.h"
#include "base/word.h"

#ifdef LZD_TARGET_AVX2
#include <immintrin.h>
#endif

/* The number of equal bytes from `a` and `b` on, with none read beyond `most`. */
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

/* The number of equal bytes just before `a` and `b`, up to `most`. Both have `room` readable. */
LZD_INLINE size_t lzd_agree_before(const uint8_t *a, const uint8_t *b, size_t room, size_t most) {
    size_t length = 0;
    for (; LZD_LIKELY(room - length >= LZD_WORD); length += LZD_WORD) {
        uint64_t difference = lzd_load64(a - length - LZD_WORD) ^ lzd_load64(b - length - LZD_WORD);
        size_t agree = length + (size_t)__builtin_clzll(difference | 1) / 8 + (difference == 0);
        if (LZD_LIKELY(LZD_MIN(agree, most) < length + LZD_WORD))
            return LZD_MIN(agree, most);
    }
    while (length < LZD_MIN(room, most) && *(a - length - 1) == *(b - length - 1))
        length++;
    return length;
}

/* ---- In a block's text, which may be read past its end ---- */

enum { LZD_COMPARED = 32 };

/* How many of the first LZD_COMPARED bytes agree. */
typedef uint32_t lzd_compare_fn(const uint8_t *a, const uint8_t *b);

LZD_INLINE uint32_t lzd_compare(const uint8_t *a, const uint8_t *b) {
    return lzd_agree_after(a, b, LZD_COMPARED);
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 LZD_INLINE uint32_t lzd_compare_avx2(const uint8_t *a, const uint8_t *b) {
    __m256i same =
        _mm256_cmpeq_epi8(_mm256_loadu_si256((const void *)a), _mm256_loadu_si256((const void *)b));
    return _tzcnt_u32(~(uint32_t)_mm256_movemask_epi8(same));
}
#endif

/* How many bytes agree, up to `most`. It reads up to LZD_COMPARED bytes past that. */
LZD_INLINE size_t lzd_measure(lzd_compare_fn *compare, const uint8_t *a, const uint8_t *b,
                              size_t most) {
    size_t length = compare(a, b);
    for (size_t seen = LZD_COMPARED; LZD_UNLIKELY(length == seen) && seen < most;
         seen += LZD_COMPARED)
        length = seen + compare(a + seen, b + seen);
    return __builtin_expect_with_probability(length < most, 1, 0.999) ? length : most;
}

/* How far a copy at `at` also holds backwards, over at most `most` bytes. */
LZD_INLINE size_t lzd_measure_back(const uint8_t *text, size_t at, size_t distance, size_t most) {
    return lzd_agree_before(text + at, text + at - distance, at - distance, most);
}

/* ---- Hashes. Their top bits are the best. ---- */

/* Of the first `count` bytes of a word. */
LZD_INLINE uint64_t lzd_hash_word(uint64_t word, unsigned count) {
    const uint64_t odd = 0x9E3779B185EBCA87;
    return word * (odd << 8 * (LZD_WORD - count));
}

/* Of the `length` bytes at `text`. At least a word is read. */
LZD_INLINE uint64_t lzd_hash_prefix(const uint8_t *text, unsigned length) {
    if (length <= LZD_WORD)
        return lzd_hash_word(lzd_load64(text), length);
    uint64_t sum = 0;
    LZD_UNROLLED
    for (unsigned at = 0; at + LZD_WORD < length; at += LZD_WORD) {
        uint64_t hash = lzd_hash_word(sum + lzd_load64(text + at), LZD_WORD);
        sum = hash << 32 | hash >> 32;
    }
    return lzd_hash_word(sum + lzd_load64(text + length - LZD_WORD), LZD_WORD);
}

#endif
