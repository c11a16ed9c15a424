/* keys_avx2.h - the loops of keys.h, eight keys at a time */
#ifndef LZD_MATCH_OPTIMAL_KEYS_AVX2_H
#define LZD_MATCH_OPTIMAL_KEYS_AVX2_H

#include "match/optimal/keys.h"

#include <immintrin.h>

enum { LZD_KEY_LANES = 8, LZD_KEY_VECTORS = LZD_KEY_BATCH / LZD_KEY_LANES };

LZD_TARGET_AVX2 LZD_INLINE __m256i lzd_load_key_vector(const void *keys) {
    return _mm256_loadu_si256(keys);
}

LZD_TARGET_AVX2 LZD_INLINE void lzd_lower_keys(void *keys, __m256i offers) {
    _mm256_storeu_si256(keys, _mm256_min_epu32(lzd_load_key_vector(keys), offers));
}

/* `count` masks that keep a key, at most LZD_SHORT_COPY, then as many that make it LZD_NO_KEY. */
LZD_INLINE const int32_t *lzd_key_masks(uint32_t count) {
#define LZD_EIGHT_MASKS -1, -1, -1, -1, -1, -1, -1, -1
    static const int32_t masks[2 * LZD_SHORT_COPY] = {
        [LZD_SHORT_COPY] = -1, LZD_EIGHT_MASKS, LZD_EIGHT_MASKS, LZD_EIGHT_MASKS, LZD_EIGHT_MASKS};
    return masks + LZD_SHORT_COPY - count;
}

LZD_TARGET_AVX2 static inline void lzd_lower_avx2(uint32_t *keys, const uint32_t *length_keys,
                                                  struct lzd_priced_copy copy, uint32_t least) {
    enum { STEP = 2 * LZD_KEY_LANES };
    __m256i key = _mm256_set1_epi32((int)copy.key);
    for (uint32_t first = least; first <= copy.length; first += STEP) {
        const int32_t *masks = lzd_key_masks(LZD_MIN(copy.length + 1 - first, STEP));
#pragma GCC unroll 2
        for (size_t i = 0; i < STEP; i += LZD_KEY_LANES) {
            __m256i offers = _mm256_add_epi32(key, lzd_load_key_vector(length_keys + first + i));
            lzd_lower_keys(keys + first + i,
                           _mm256_or_si256(offers, lzd_load_key_vector(masks + i)));
        }
    }
}

LZD_TARGET_AVX2 static inline void lzd_lower_short_avx2(uint32_t *keys, const uint32_t *length_keys,
                                                        const struct lzd_priced_copy *copies,
                                                        uint32_t count) {
    __m256i none = _mm256_set1_epi32(-1), cheapest[LZD_KEY_VECTORS] = {none, none, none, none};
    for (uint32_t k = 0; k < count; k++) {
        const int32_t *masks = lzd_key_masks(LZD_MIN(copies[k].length, LZD_SHORT_COPY)) + 1;
        __m256i key = _mm256_set1_epi32((int)copies[k].key);
#pragma GCC unroll 4
        for (size_t i = 0; i < LZD_KEY_VECTORS; i++)
            cheapest[i] = _mm256_min_epu32(
                cheapest[i], _mm256_or_si256(key, lzd_load_key_vector(masks + i * LZD_KEY_LANES)));
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < LZD_KEY_VECTORS; i++) {
        size_t first = LZD_MIN_LENGTH + i * LZD_KEY_LANES;
        __m256i offers = _mm256_add_epi32(cheapest[i], lzd_load_key_vector(length_keys + first));
        lzd_lower_keys(keys + first, _mm256_max_epu32(offers, cheapest[i])); /* No key wraps. */
    }
}

LZD_TARGET_AVX2 static inline uint32_t
lzd_least_rank_avx2(const uint32_t *keys, const uint32_t *credits, uint32_t count) {
    __m256i least = _mm256_set1_epi32(-1), edge = _mm256_set1_epi32(LZD_EDGES - 1);
    for (size_t first = 0; first < count; first += LZD_KEY_BATCH)
#pragma GCC unroll 4
        for (size_t i = 0; i < LZD_KEY_BATCH; i += LZD_KEY_LANES) {
            __m256i costs = _mm256_or_si256(lzd_load_key_vector(keys + first + i), edge);
            least = _mm256_min_epu32(
                least, _mm256_sub_epi32(costs, lzd_load_key_vector(credits + first + i)));
        }
    __m128i four = _mm_min_epu32(_mm256_castsi256_si128(least), _mm256_extracti128_si256(least, 1));
    __m128i two = _mm_min_epu32(four, _mm_unpackhi_epi64(four, four));
    return (uint32_t)_mm_cvtsi128_si32(_mm_min_epu32(two, _mm_srli_epi64(two, 32)));
}

#define LZD_AVX2_KEY_LOOPS                                                                         \
    ((struct lzd_key_loops){lzd_compare_avx2, lzd_lower_avx2, lzd_lower_short_avx2,                \
                            lzd_least_rank_avx2})

#endif
