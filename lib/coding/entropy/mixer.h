/*
 * mixer.h - code one of 16 symbols by the summed opinions of several contexts
 *
 * Each context owns a row: one score for each symbol, a logarithm of its odds. The rows of the
 * present contexts are added, the sums are exponentiated into weights, and the symbol is coded by
 * its share of the weight. Then every row takes the same step down the gradient of the code length:
 * each symbol gives up its share of the step, and the one that came receives all of it. This is
 * multinomial logistic regression, learned online. It settles four bits with the work that binary
 * mixing spends on one, and a row is one vector register.
 *
 * Invariant: a step leaves the sum of a row unchanged, so the scores do not drift.
 * Cost: about 40 vector instructions, and 3 more a row. mixer_avx2.h gives the same numbers.
 */
#ifndef LZD_CODING_ENTROPY_MIXER_H
#define LZD_CODING_ENTROPY_MIXER_H

#include "coding/entropy/range_coder.h"

enum {
    LZD_SYMBOLS = 16,
    LZD_ALL_SYMBOLS = (1 << LZD_SYMBOLS) - 1,
    LZD_MOST_ROWS = 5,
    LZD_SCORE_SPAN = 32767, /* A symbol this far below the best has no weight. */
    LZD_SQUARINGS = 4,      /* (1 - x / 16)^16 stands in for exp(-x). */
    LZD_WEIGHT_SHIFT = 4,   /* keeps the sum of 16 weights under 2^16 */
    LZD_SHARE_BITS = 16     /* A symbol's share is rounded to this many bits for the coder. */
};

struct lzd_row {
    _Alignas(2 * LZD_SYMBOLS) int16_t score[LZD_SYMBOLS];
};

/* What is known before a symbol. */
struct lzd_question {
    struct lzd_row *row[LZD_MOST_ROWS];
    unsigned rows;
    unsigned allowed; /* a bit for each symbol that can come; not 0 */
    unsigned step;    /* how far the rows move */
};

/* Code a symbol, learn from it and return it. A decoder may get one that is not allowed. */
typedef unsigned lzd_mixer(struct lzd_coder *coder, bool decoding,
                           const struct lzd_question *question, unsigned symbol);

/* Symbol s has the share from bound[s] to bound[s + 1]: its weight and 1. */
struct lzd_shares {
    uint16_t bound[LZD_SYMBOLS + 1];
};

/* The decoder's fraction as a number of LZD_SHARE_BITS bits. */
LZD_INLINE uint32_t lzd_peek_share(struct lzd_coder *coder) {
    return lzd_coder_peek(coder, coder->range >> LZD_SHARE_BITS, 1 << LZD_SHARE_BITS);
}

/* Rounding up here lets a decoder find the symbol by a product, without waiting for a quotient. */
LZD_INLINE void lzd_keep_share(struct lzd_coder *coder, bool decoding,
                               const struct lzd_shares *shares, unsigned symbol) {
    uint32_t total = shares->bound[LZD_SYMBOLS];
    uint32_t first = (((uint32_t)shares->bound[symbol] << LZD_SHARE_BITS) + total - 1) / total;
    uint32_t end = (((uint32_t)shares->bound[symbol + 1] << LZD_SHARE_BITS) + total - 1) / total;
    lzd_coder_keep(coder, decoding, coder->range >> LZD_SHARE_BITS, first, end);
}

LZD_INLINE int16_t lzd_saturated_sum(int16_t a, int16_t b) {
    int16_t lowest = (int16_t)(INT16_MIN - LZD_MIN(a, 0));
    int16_t highest = (int16_t)(INT16_MAX - LZD_MAX(a, 0));
    return (int16_t)(a + LZD_MIN(LZD_MAX(b, lowest), highest));
}

LZD_INLINE uint16_t lzd_high_product(uint16_t a, uint16_t b) {
    uint32_t product = (uint32_t)a * b;
#if __GNUC__ == 12 && !defined(__SSE2__) && !defined(__ARM_NEON)
    /* With no vector unit, gcc 12 packs these products into one register and gets them wrong. */
    __asm__("" : "+r"(product));
#endif
    return (uint16_t)(product >> 16);
}

LZD_INLINE void lzd_add_row(struct lzd_row *restrict sum, const struct lzd_row *restrict row) {
    for (unsigned s = 0; s < LZD_SYMBOLS; s++)
        sum->score[s] = lzd_saturated_sum(sum->score[s], row->score[s]);
}

LZD_INLINE void lzd_weigh_portable(const struct lzd_question *question, uint16_t *weight) {
    static const uint16_t bit[LZD_SYMBOLS] = {1 << 0,  1 << 1,  1 << 2,  1 << 3, 1 << 4,  1 << 5,
                                              1 << 6,  1 << 7,  1 << 8,  1 << 9, 1 << 10, 1 << 11,
                                              1 << 12, 1 << 13, 1 << 14, 1 << 15};
    struct lzd_row sum = *question->row[0];
    for (unsigned i = 1; i < question->rows; i++)
        lzd_add_row(&sum, question->row[i]);
    int16_t best = INT16_MIN, open[LZD_SYMBOLS];
    for (unsigned s = 0; s < LZD_SYMBOLS; s++) {
        open[s] = (int16_t) - ((bit[s] & (uint16_t)question->allowed) != 0);
        int16_t score = (int16_t)((sum.score[s] & open[s]) | (INT16_MIN & ~open[s]));
        best = LZD_MAX(best, score);
    }
    for (unsigned s = 0; s < LZD_SYMBOLS; s++) {
        uint16_t gap = (uint16_t)(best - sum.score[s]);
        weight[s] = (uint16_t)(2 * (LZD_SCORE_SPAN - LZD_MIN(gap, LZD_SCORE_SPAN)) & open[s]);
    }
    for (unsigned i = 0; i < LZD_SQUARINGS; i++)
        for (unsigned s = 0; s < LZD_SYMBOLS; s++)
            weight[s] = lzd_high_product(weight[s], weight[s]);
    for (unsigned s = 0; s < LZD_SYMBOLS; s++)
        weight[s] >>= LZD_WEIGHT_SHIFT;
}

/* Code a symbol by its weight, and set the shares. */
LZD_INLINE unsigned lzd_code_share(struct lzd_coder *coder, bool decoding, const uint16_t *weight,
                                   unsigned symbol, struct lzd_shares *shares) {
    shares->bound[0] = 0;
    for (unsigned s = 0; s < LZD_SYMBOLS; s++)
        shares->bound[s + 1] = (uint16_t)(shares->bound[s] + weight[s] + 1);
    if (decoding) {
        uint16_t target =
            lzd_high_product((uint16_t)lzd_peek_share(coder), shares->bound[LZD_SYMBOLS]);
        symbol = 0;
        for (unsigned s = 0; s < LZD_SYMBOLS; s++)
            symbol += shares->bound[s + 1] <= target;
    }
    lzd_keep_share(coder, decoding, shares, symbol);
    return symbol;
}

LZD_INLINE unsigned lzd_mix_portable(struct lzd_coder *coder, bool decoding,
                                     const struct lzd_question *question, unsigned symbol) {
    uint16_t weight[LZD_SYMBOLS], before[LZD_SYMBOLS + 1];
    struct lzd_shares shares;
    lzd_weigh_portable(question, weight);
    symbol = lzd_code_share(coder, decoding, weight, symbol, &shares);
    for (unsigned s = 0; s <= LZD_SYMBOLS; s++)
        before[s] = (uint16_t)(shares.bound[s] - s);
    uint16_t scale = (uint16_t)((question->step << 16) / shares.bound[LZD_SYMBOLS]);
    uint16_t gathered = lzd_high_product(before[LZD_SYMBOLS], scale);
    struct lzd_row change;
    for (unsigned s = 0; s < LZD_SYMBOLS; s++)
        change.score[s] =
            (int16_t)(((uint16_t)s == (uint16_t)symbol ? gathered : 0) +
                      lzd_high_product(before[s], scale) - lzd_high_product(before[s + 1], scale));
    for (unsigned i = 0; i < question->rows; i++)
        lzd_add_row(question->row[i], &change);
    return symbol;
}

#endif
