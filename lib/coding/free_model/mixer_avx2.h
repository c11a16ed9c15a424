/* mixer_avx2.h - the mixer of mixer.h, with a row in one AVX2 register */
#ifndef LZD_CODING_FREE_MODEL_MIXER_AVX2_H
#define LZD_CODING_FREE_MODEL_MIXER_AVX2_H

#include "coding/free_model/mixer.h"
#include "coding/model/mixer_avx2.h"

#ifdef LZD_TARGET_AVX2

LZD_TARGET_AVX2 LZD_INLINE unsigned lzd_aging_mix_avx2(struct lzd_coder *coder, bool decoding,
                                                       struct lzd_rows rows,
                                                       const struct lzd_contexts *contexts,
                                                       unsigned symbol) {
    __m256i row[LZD_MOST_CONTEXTS], sum = _mm256_setzero_si256();
    unsigned age[LZD_MOST_CONTEXTS];
#pragma GCC unroll 16
    for (unsigned i = 0; i < contexts->count; i++) {
        int known = -(int)lzd_row_is_known(rows, contexts, i);
        row[i] = _mm256_load_si256((const __m256i *)&rows.row[contexts->row[i]]);
        if (i >= contexts->listed)
            row[i] = _mm256_and_si256(row[i], _mm256_set1_epi32(known));
        age[i] = rows.tag[contexts->row[i]] % LZD_AGES & (unsigned)known;
        sum = i ? _mm256_adds_epi16(sum, row[i]) : row[i];
    }
    __m256i weight =
        lzd_weigh_avx2(&(struct lzd_question){{(struct lzd_row *)&sum}, 1, contexts->allowed, 0});
    __m256i bounds = _mm256_add_epi16(weight, _mm256_set1_epi16(1));
    bounds = _mm256_add_epi16(bounds, _mm256_slli_si256(bounds, 2));
    bounds = _mm256_add_epi16(bounds, _mm256_slli_si256(bounds, 4));
    bounds = _mm256_add_epi16(bounds, _mm256_slli_si256(bounds, 8));
    __m256i own_half = lzd_spread_last(bounds);
    __m256i total = _mm256_add_epi16(own_half, _mm256_permute2x128_si256(own_half, own_half, 0x01));
    bounds = _mm256_add_epi16(bounds, _mm256_permute2x128_si256(own_half, own_half, 0x08));
    if (decoding) {
        __m256i target =
            _mm256_mulhi_epu16(_mm256_set1_epi16((int16_t)lzd_peek_share(coder)), total);
        __m256i passed = _mm256_cmpeq_epi16(_mm256_min_epu16(bounds, target), bounds);
        symbol = _tzcnt_u32(~(unsigned)_mm256_movemask_epi8(passed)) / 2;
    }
    struct lzd_shares shares;
    shares.bound[0] = 0;
    memcpy(shares.bound + 1, &bounds, sizeof bounds);
    lzd_keep_share(coder, decoding, &shares, symbol);

    __m256i numbers = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m256i came = _mm256_cmpeq_epi16(numbers, _mm256_set1_epi16((int16_t)symbol));
    __m256i scale = _mm256_set1_epi16((int16_t)lzd_odds_scale(shares.bound[LZD_SYMBOLS]));
    __m256i error =
        _mm256_sub_epi16(_mm256_srli_epi16(came, 1),
                         _mm256_mulhi_epu16(_mm256_slli_epi16(weight, LZD_WEIGHT_SHIFT), scale));
#pragma GCC unroll 16
    for (unsigned i = 0; i < contexts->count; i++) {
        __m256i change = _mm256_mulhrs_epi16(error, _mm256_set1_epi32((int)rows.step[age[i]]));
        _mm256_store_si256((__m256i *)&rows.row[contexts->row[i]],
                           _mm256_adds_epi16(row[i], change));
        rows.tag[contexts->row[i]] = lzd_next_tag(contexts, i, age[i]);
    }
    return symbol;
}

#endif
#endif
