/* aging_mixer_avx2.h - the mixer of aging_mixer.h, with a row in one AVX2 register */
#ifndef LZD_CODING_ENTROPY_AGING_MIXER_AVX2_H
#define LZD_CODING_ENTROPY_AGING_MIXER_AVX2_H

#include "coding/entropy/aging_mixer.h"
#include "coding/entropy/mixer_avx2.h"

#ifdef LZD_TARGET_AVX2

LZD_TARGET_AVX2 LZD_INLINE unsigned lzd_code_weighed_avx2(struct lzd_coder *coder, bool decoding,
                                                          __m256i weight, unsigned symbol,
                                                          __m256i *error) {
    __m256i total, bounds;
    struct lzd_shares shares;
    symbol = lzd_code_share_avx2(coder, decoding, weight, symbol, &shares, &total, &bounds);
    static const int16_t certain[2 * LZD_SYMBOLS] = {[LZD_SYMBOLS] = LZD_CERTAIN};
    __m256i chance = _mm256_mulhi_epu16(_mm256_slli_epi16(weight, LZD_WEIGHT_SHIFT),
                                        _mm256_set1_epi16((int16_t)lzd_odds_scale(&shares)));
    *error = _mm256_sub_epi16(_mm256_loadu_si256((const __m256i *)(certain + LZD_SYMBOLS - symbol)),
                              chance);
    return symbol;
}

LZD_TARGET_AVX2 LZD_INLINE unsigned lzd_aging_mix_avx2(struct lzd_coder *coder, bool decoding,
                                                       struct lzd_rows rows,
                                                       const struct lzd_contexts *contexts,
                                                       unsigned symbol) {
    __m256i row[LZD_MOST_CONTEXTS], step[LZD_MOST_CONTEXTS], error;
    __m256i sum = _mm256_setzero_si256();
    uint32_t tag[LZD_MOST_CONTEXTS];
#pragma GCC unroll 8
    for (unsigned i = 0; i < contexts->count; i++) {
        uint32_t age = lzd_age(rows, contexts, i);
        const struct lzd_row *own = &rows.row[contexts->row[i]];
        row[i] = _mm256_load_si256((const __m256i *)own);
        if (i >= contexts->listed) {
            int known = -(age < LZD_AGES);
            row[i] = _mm256_and_si256(row[i], _mm256_set1_epi32(known));
            age &= (uint32_t)known;
        }
        step[i] = _mm256_broadcastd_epi32(_mm_loadu_si32(rows.pace[age].step));
        tag[i] = contexts->check[i] + rows.pace[age].next_age;
        sum = i > 0 ? _mm256_adds_epi16(sum, row[i]) : row[i];
    }
    struct lzd_question question = {{(struct lzd_row *)&sum}, 1, contexts->allowed, 0};
    symbol = lzd_code_weighed_avx2(coder, decoding, lzd_weigh_avx2(&question), symbol, &error);
#pragma GCC unroll 8
    for (unsigned i = 0; i < contexts->count; i++) {
        _mm256_store_si256((__m256i *)&rows.row[contexts->row[i]],
                           _mm256_adds_epi16(row[i], _mm256_mulhrs_epi16(error, step[i])));
        rows.tag[contexts->row[i]] = (uint16_t)tag[i];
    }
    return symbol;
}

#endif
#endif
