/* near.h - which near symbols name a phrase: all 24 tried at once, without a branch */
#ifndef LZD_CODING_SLOTS_NEAR_H
#define LZD_CODING_SLOTS_NEAR_H

#include "base/cpu.h"
#include "coding/slots/symbols.h"

enum { LZD_NEAR_BITS = 8 };

/*
 * Bit LZD_NEAR_BITS * age + step is set if that step from that cursor holds `phrase`. A step may
 * reach the half's own slot or beyond, which the caller must rule out.
 */
typedef uint32_t lzd_near_fn(const uint32_t *by_slot, const uint32_t cursor[LZD_CURSORS],
                             uint32_t phrase);

/* The number of the first pair at or after a cursor, if that is this factor's; else far from any.
 */
LZD_INLINE uint32_t lzd_near_pair_of(uint32_t phrase) {
    return (phrase - LZD_BYTE_SLOTS / 2) | (uint32_t)(phrase < LZD_FIRST_FACTOR) << 30;
}

static inline uint32_t lzd_near_portable(const uint32_t *by_slot,
                                         const uint32_t cursor[LZD_CURSORS], uint32_t slot) {
    uint32_t phrase = by_slot[slot], fits = 0;
#pragma GCC unroll 4
    for (unsigned age = 0; age < LZD_CURSORS; age++) {
        uint32_t pair_step = lzd_near_pair_of(phrase) - (cursor[age] + 1) / 2;
        uint32_t steps = (uint32_t)(pair_step < LZD_NEAR_PAIRS) << (LZD_NEAR_SLOTS + pair_step % 2);
#pragma GCC unroll 4
        for (unsigned step = 0; step < LZD_NEAR_SLOTS; step++)
            steps |=
                (uint32_t)((by_slot[cursor[age] + step] == phrase) & (cursor[age] + step < slot))
                << step;
        fits |= steps << LZD_NEAR_BITS * age;
    }
    return fits;
}

#ifdef __x86_64__
#include <immintrin.h>

LZD_TARGET_AVX2 static inline uint32_t
lzd_near_avx2(const uint32_t *by_slot, const uint32_t cursor[LZD_CURSORS], uint32_t slot) {
    uint32_t phrase = by_slot[slot];
    __m128i wanted = _mm_set1_epi32((int)phrase);
    uint32_t fits = 0;
#pragma GCC unroll 4
    for (unsigned age = 0; age < LZD_CURSORS; age++) {
        uint32_t pair_step = lzd_near_pair_of(phrase) - (cursor[age] + 1) / 2;
        __m128i slots = _mm_loadu_si128((const __m128i *)(by_slot + cursor[age]));
        uint32_t steps =
            (uint32_t)_mm_movemask_ps(_mm_castsi128_ps(_mm_cmpeq_epi32(slots, wanted)));
        steps = _bzhi_u32(steps, LZD_MIN(slot - cursor[age], 4));
        steps |= (uint32_t)(pair_step < LZD_NEAR_PAIRS) << (LZD_NEAR_SLOTS + pair_step % 2);
        fits |= steps << LZD_NEAR_BITS * age;
    }
    return fits;
}
#endif

#endif
