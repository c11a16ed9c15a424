/* lanes.h - compare a bucket's sixteen signatures with one; bit i of the result is lane i's */
#ifndef LZD_TRIE_TUNED_LANES_H
#define LZD_TRIE_TUNED_LANES_H

#include "base/cpu.h"
#include "base/word.h"

enum { LZD_LANES = 16 };

/* One cache line. 0 is an empty lane. */
struct lzd_bucket {
    _Alignas(LZD_CACHE_LINE) uint32_t signature[LZD_LANES];
};

typedef uint32_t lzd_lanes_fn(const struct lzd_bucket *bucket, uint32_t signature);

static inline uint32_t lzd_lanes_portable(const struct lzd_bucket *bucket, uint32_t signature) {
    uint32_t mask = 0;
#pragma GCC unroll 16
    for (uint32_t lane = 0; lane < LZD_LANES; lane++)
        mask |= (uint32_t)(bucket->signature[lane] == signature) << lane;
    return mask;
}

#ifdef __x86_64__
#include <immintrin.h>

LZD_TARGET_AVX2 static inline uint32_t lzd_lanes_avx2(const struct lzd_bucket *bucket,
                                                      uint32_t signature) {
    const __m256i *half = (const __m256i *)bucket->signature;
    __m256i wanted = _mm256_set1_epi32((int)signature);
    int low = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(half[0], wanted)));
    int high = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(half[1], wanted)));
    return (uint32_t)(low | high << 8);
}

LZD_TARGET_AVX512 static inline uint32_t lzd_lanes_avx512(const struct lzd_bucket *bucket,
                                                          uint32_t signature) {
    return _mm512_cmpeq_epi32_mask(_mm512_load_si512(bucket), _mm512_set1_epi32((int)signature));
}
#endif

#ifdef __aarch64__
#include <arm_neon.h>

static inline uint32_t lzd_lanes_neon(const struct lzd_bucket *bucket, uint32_t signature) {
    static const uint32_t first_bits[4] = {1, 2, 4, 8};
    uint32x4_t wanted = vdupq_n_u32(signature), bits = vld1q_u32(first_bits), mask = vdupq_n_u32(0);
#pragma GCC unroll 4
    for (size_t lane = 0; lane < LZD_LANES; lane += 4, bits = vshlq_n_u32(bits, 4))
        mask = vorrq_u32(mask,
                         vandq_u32(vceqq_u32(vld1q_u32(bucket->signature + lane), wanted), bits));
    return vaddvq_u32(mask);
}
#endif

/* The compare for a processor, where it need not be inlined. */
static inline lzd_lanes_fn *lzd_lanes_for(enum lzd_cpu cpu) {
#if defined(__x86_64__)
    if (cpu >= LZD_CPU_AVX2)
        return cpu == LZD_CPU_AVX512 ? lzd_lanes_avx512 : lzd_lanes_avx2;
#elif defined(__aarch64__)
    if (cpu == LZD_CPU_NEON)
        return lzd_lanes_neon;
#endif
    (void)cpu;
    return lzd_lanes_portable;
}

#endif
