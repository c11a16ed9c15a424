/* mixer_avx2.h - the mixer of mixer.h, with a row in one AVX2 register */
#ifndef LZD_CODING_ENTROPY_MIXER_AVX2_H
#define LZD_CODING_ENTROPY_MIXER_AVX2_H

#include "base/cpu.h"
#include "coding/entropy/mixer.h"

#ifdef LZD_TARGET_AVX2
#include <immintrin.h>

/* In each 128-bit half, every lane gets the value of the last. */
LZD_TARGET_AVX2 LZD_INLINE __m256i lzd_spread_last(__m256i lanes) {
    return _mm256_shuffle_epi8(lanes, _mm256_set1_epi16(0x0f0e));
}

LZD_TARGET_AVX2 LZD_INLINE __m256i lzd_weigh_avx2(const struct lzd_question *question) {
    __m256i sum = _mm256_load_si256((const __m256i *)question->row[0]);
#pragma GCC unroll 8
    for (unsigned i = 1; i < question->rows; i++)
        sum = _mm256_adds_epi16(sum, _mm256_load_si256((const __m256i *)question->row[i]));
    __m256i bits =
        _mm256_setr_epi16(1 << 0, 1 << 1, 1 << 2, 1 << 3, 1 << 4, 1 << 5, 1 << 6, 1 << 7, 1 << 8,
                          1 << 9, 1 << 10, 1 << 11, 1 << 12, 1 << 13, 1 << 14, INT16_MIN);
    __m256i closed = _mm256_setzero_si256();
    if (!__builtin_constant_p(question->allowed) || question->allowed != LZD_ALL_SYMBOLS)
        closed = _mm256_cmpeq_epi16(
            _mm256_andnot_si256(_mm256_set1_epi16((int16_t)question->allowed), bits), bits);

    /* The only search across lanes is for an unsigned minimum, so turn the scores over. */
    __m256i depth = _mm256_or_si256(_mm256_xor_si256(sum, _mm256_set1_epi16(INT16_MAX)), closed);
    __m256i least = _mm256_broadcastw_epi16(_mm_minpos_epu16(
        _mm_min_epu16(_mm256_castsi256_si128(depth), _mm256_extracti128_si256(depth, 1))));
    __m256i span = _mm256_andnot_si256(closed, _mm256_set1_epi16(LZD_SCORE_SPAN));
    __m256i weight = _mm256_subs_epu16(span, _mm256_sub_epi16(depth, least));
    weight = _mm256_add_epi16(weight, weight);
#pragma GCC unroll 8
    for (unsigned i = 0; i < LZD_SQUARINGS; i++)
        weight = _mm256_mulhi_epu16(weight, weight);
    return _mm256_srli_epi16(weight, LZD_WEIGHT_SHIFT);
}

/* As lzd_code_share, which also leaves the bounds from 1 on in a vector, and their total. */
LZD_TARGET_AVX2 LZD_INLINE unsigned lzd_code_share_avx2(struct lzd_coder *coder, bool decoding,
                                                        __m256i weight, unsigned symbol,
                                                        struct lzd_shares *shares, __m256i *total,
                                                        __m256i *upper) {
    __m256i bounds = _mm256_add_epi16(weight, _mm256_set1_epi16(1));
    bounds = _mm256_add_epi16(bounds, _mm256_slli_si256(bounds, 2));
    bounds = _mm256_add_epi16(bounds, _mm256_slli_si256(bounds, 4));
    bounds = _mm256_add_epi16(bounds, _mm256_slli_si256(bounds, 8));
    __m256i own_half = lzd_spread_last(bounds);
    *total = _mm256_add_epi16(own_half, _mm256_permute2x128_si256(own_half, own_half, 0x01));
    *upper = bounds = _mm256_add_epi16(bounds, _mm256_permute2x128_si256(own_half, own_half, 0x08));
    if (decoding) {
        __m256i target =
            _mm256_mulhi_epu16(_mm256_set1_epi16((int16_t)lzd_peek_share(coder)), *total);
        __m256i passed = _mm256_cmpeq_epi16(_mm256_min_epu16(bounds, target), bounds);
        symbol = _tzcnt_u32(~(unsigned)_mm256_movemask_epi8(passed)) / 2;
    }
    shares->bound[0] = 0;
    memcpy(shares->bound + 1, &bounds, sizeof bounds);
    lzd_keep_share(coder, decoding, shares, symbol);
    return symbol;
}

LZD_TARGET_AVX2 LZD_INLINE unsigned lzd_mix_avx2(struct lzd_coder *coder, bool decoding,
                                                 const struct lzd_question *question,
                                                 unsigned symbol) {
    __m256i weight = lzd_weigh_avx2(question), total, bounds;
    struct lzd_shares shares;
    symbol = lzd_code_share_avx2(coder, decoding, weight, symbol, &shares, &total, &bounds);
    __m256i numbers = _mm256_setr_epi16(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
    __m256i running = _mm256_sub_epi16(bounds, numbers);
    __m256i all = _mm256_sub_epi16(total, _mm256_set1_epi16(LZD_SYMBOLS));
    __m256i scale =
        _mm256_set1_epi16((int16_t)((question->step << 16) / shares.bound[LZD_SYMBOLS]));
    __m256i came = _mm256_cmpeq_epi16(numbers, _mm256_set1_epi16((int16_t)(symbol + 1)));
    __m256i given = _mm256_sub_epi16(_mm256_mulhi_epu16(running, scale),
                                     _mm256_mulhi_epu16(_mm256_sub_epi16(running, weight), scale));
    __m256i change =
        _mm256_sub_epi16(_mm256_and_si256(came, _mm256_mulhi_epu16(all, scale)), given);
#pragma GCC unroll 8
    for (unsigned i = 0; i < question->rows; i++) {
        __m256i *row = (__m256i *)question->row[i];
        _mm256_store_si256(row, _mm256_adds_epi16(_mm256_load_si256(row), change));
    }
    return symbol;
}

#endif
#endif
