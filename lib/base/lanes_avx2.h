/*
 * lanes_avx2.h - eight 32-bit numbers at a time
 *
 * The operators of C work on each lane, and a comparison gives -1 where it holds and 0 elsewhere.
 */
#ifndef LZD_BASE_LANES_AVX2_H
#define LZD_BASE_LANES_AVX2_H

#include "base/cpu.h"
#include "base/word.h"

#include <immintrin.h>

#define LZD_AVX2_INLINE LZD_TARGET_AVX2 LZD_INLINE

enum { LZD_EIGHT = 8 };

typedef int32_t lzd_eight __attribute__((vector_size(32)));

LZD_AVX2_INLINE lzd_eight lzd_eight_of(int32_t value) {
    return (lzd_eight)_mm256_set1_epi32(value);
}

LZD_AVX2_INLINE lzd_eight lzd_eight_indexes(void) { return (lzd_eight){0, 1, 2, 3, 4, 5, 6, 7}; }

LZD_AVX2_INLINE lzd_eight lzd_eight_load(const void *numbers) {
    return (lzd_eight)_mm256_loadu_si256(numbers);
}

LZD_AVX2_INLINE void lzd_eight_store(void *numbers, lzd_eight lanes) {
    _mm256_storeu_si256(numbers, (__m256i)lanes);
}

LZD_AVX2_INLINE lzd_eight lzd_eight_load_bytes(const void *bytes) {
    return (lzd_eight)_mm256_cvtepu8_epi32(_mm_loadl_epi64(bytes));
}

/* Lanes above 255 are stored as 255, unless they are above 32,767. */
LZD_AVX2_INLINE void lzd_eight_store_bytes(void *bytes, lzd_eight lanes) {
    __m128i halves = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)lanes),
                                     _mm256_extracti128_si256((__m256i)lanes, 1));
    _mm_storel_epi64(bytes, _mm_packus_epi16(halves, halves));
}

/* Bit k is set if lane k is negative. */
LZD_AVX2_INLINE unsigned lzd_eight_mask(lzd_eight holds) {
    return (unsigned)_mm256_movemask_ps((__m256)holds);
}

LZD_AVX2_INLINE lzd_eight lzd_eight_choose(lzd_eight holds, lzd_eight then, lzd_eight otherwise) {
    return (lzd_eight)_mm256_blendv_ps((__m256)otherwise, (__m256)then, (__m256)holds);
}

/* As unsigned numbers. */
LZD_AVX2_INLINE lzd_eight lzd_eight_min(lzd_eight a, lzd_eight b) {
    return (lzd_eight)_mm256_min_epu32((__m256i)a, (__m256i)b);
}

/* Shifts by 32 or more give 0. */
LZD_AVX2_INLINE lzd_eight lzd_eight_up(lzd_eight lanes, lzd_eight bits) {
    return (lzd_eight)_mm256_sllv_epi32((__m256i)lanes, (__m256i)bits);
}

LZD_AVX2_INLINE lzd_eight lzd_eight_down(lzd_eight lanes, lzd_eight bits) {
    return (lzd_eight)_mm256_srlv_epi32((__m256i)lanes, (__m256i)bits);
}

/* For lanes and a factor below 2^15. */
LZD_AVX2_INLINE lzd_eight lzd_eight_times(lzd_eight lanes, int32_t factor) {
    return (lzd_eight)_mm256_madd_epi16((__m256i)lanes, _mm256_set1_epi32(factor));
}

/* The position of the highest set bit, for lanes from 1 to 2^24. */
LZD_AVX2_INLINE lzd_eight lzd_eight_top_bit(lzd_eight lanes) {
    return ((lzd_eight)_mm256_cvtepi32_ps((__m256i)lanes) >> 23) - 127;
}

/* Lane k of the result is lanes[index[k] % 8]. */
LZD_AVX2_INLINE lzd_eight lzd_eight_pick(lzd_eight lanes, lzd_eight index) {
    return (lzd_eight)_mm256_permutevar8x32_epi32((__m256i)lanes, (__m256i)index);
}

/* Lane k of the result is the sum of lanes 0 to k. */
LZD_AVX2_INLINE lzd_eight lzd_eight_sums(lzd_eight lanes) {
    __m256i sums = (__m256i)lanes;
    sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 4));
    sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 8));
    __m256i last = _mm256_shuffle_epi32(sums, 0xFF);
    return (lzd_eight)_mm256_add_epi32(sums, _mm256_permute2x128_si256(last, last, 0x08));
}

/* For each mask, the positions of its set bits, one in each byte. */
#define LZD_PLACE(mask, bit)                                                                       \
    ((uint64_t)((mask) >> (bit)&1) * (bit) << 8 * __builtin_popcount((mask) % (1 << (bit))))
#define LZD_PLACES_1(m)                                                                            \
    (LZD_PLACE(m, 1) | LZD_PLACE(m, 2) | LZD_PLACE(m, 3) | LZD_PLACE(m, 4) | LZD_PLACE(m, 5) |     \
     LZD_PLACE(m, 6) | LZD_PLACE(m, 7))
#define LZD_PLACES_4(m)                                                                            \
    LZD_PLACES_1(m), LZD_PLACES_1((m) + 1), LZD_PLACES_1((m) + 2), LZD_PLACES_1((m) + 3)
#define LZD_PLACES_16(m)                                                                           \
    LZD_PLACES_4(m), LZD_PLACES_4((m) + 4), LZD_PLACES_4((m) + 8), LZD_PLACES_4((m) + 12)
#define LZD_PLACES_64(m)                                                                           \
    LZD_PLACES_16(m), LZD_PLACES_16((m) + 16), LZD_PLACES_16((m) + 32), LZD_PLACES_16((m) + 48)

/* Append the lanes where `holds` does. It stores all eight, and returns the new end. */
LZD_AVX2_INLINE uint32_t *lzd_eight_append(uint32_t *end, lzd_eight lanes, lzd_eight holds) {
    static const uint64_t places[256] = {LZD_PLACES_64(0), LZD_PLACES_64(64), LZD_PLACES_64(128),
                                         LZD_PLACES_64(192)};
    unsigned mask = lzd_eight_mask(holds);
    lzd_eight_store(end, lzd_eight_pick(lanes, lzd_eight_load_bytes(&places[mask])));
    return end + __builtin_popcount(mask);
}

#endif
