/* near.h - which near symbols name a phrase: all 24 tried at once, without a branch */
#ifndef LZD_CODING_PAIRS_NEAR_H
#define LZD_CODING_PAIRS_NEAR_H

#include "base/cpu.h"
#include "coding/pairs/symbols.h"

enum { LZD_NEAR_BITS = 8 };

/*
 * The four cursors stand before `own_cursor`. Bit LZD_NEAR_BITS * age + step is set if that step
 * from that cursor holds `phrase`. The caller must rule out a slot that is not in the past, and a
 * pair for a phrase that is a byte.
 */
typedef uint32_t lzd_near_fn(const uint32_t *by_slot, const uint32_t *own_cursor, uint32_t phrase);

static inline uint32_t lzd_near_portable(const uint32_t *by_slot, const uint32_t *own_cursor,
                                         uint32_t phrase) {
    uint32_t fits = 0;
#pragma GCC unroll 4
    for (unsigned age = 0; age < LZD_CURSORS; age++) {
        uint32_t cursor = *(own_cursor - 1 - age);
        uint32_t pair_step = phrase - LZD_BYTE_SLOTS / 2 - (cursor + 1) / 2;
        uint32_t steps = (uint32_t)(pair_step < LZD_NEAR_PAIRS) << (LZD_NEAR_SLOTS + pair_step % 2);
#pragma GCC unroll 4
        for (unsigned step = 0; step < LZD_NEAR_SLOTS; step++)
            steps |= (uint32_t)(by_slot[cursor + step] == phrase) << step;
        fits |= steps << LZD_NEAR_BITS * age;
    }
    return fits;
}

#ifdef __x86_64__
#include <immintrin.h>

/* The low half of each vector is a cursor's four slots, and the high half its two pairs. */
LZD_TARGET_AVX2 static inline uint32_t lzd_near_avx2(const uint32_t *by_slot,
                                                     const uint32_t *own_cursor, uint32_t phrase) {
    const int never = INT32_MIN / 2, first_pair = -LZD_BYTE_SLOTS / 2;
    __m256i wanted =
        _mm256_add_epi32(_mm256_set1_epi32((int)phrase),
                         _mm256_setr_epi32(0, 0, 0, 0, first_pair, first_pair - 1, never, never));
    __m256i equal[LZD_CURSORS];
#pragma GCC unroll 4
    for (unsigned age = 0; age < LZD_CURSORS; age++) {
        const uint32_t *cursor = own_cursor - 1 - age;
        __m256i pair = _mm256_srli_epi32(
            _mm256_add_epi32(_mm256_set1_epi32((int)*cursor), _mm256_set1_epi32(1)), 1);
        __m128i slots = _mm_loadu_si128((const __m128i *)(by_slot + *cursor));
        equal[age] = _mm256_cmpeq_epi32(_mm256_inserti128_si256(pair, slots, 0), wanted);
    }
    __m256i bytes = _mm256_packs_epi16(_mm256_packs_epi32(equal[0], equal[1]),
                                       _mm256_packs_epi32(equal[2], equal[3]));
    return (uint32_t)_mm256_movemask_epi8(
        _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
}
#endif

#endif
