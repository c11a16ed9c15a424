/*
 * aging_mixer.h - code one of 16 symbols by the summed opinions of contexts that learn at their own
 * pace
 *
 * As in mixer.h, each context owns a row of scores, the rows are added and turned into
 * weights, and then all step down the gradient of the code length. Here a row also has a tag. Its
 * age makes the first steps ten times as long as the last, so a block learns fast and then settles.
 * Its check tells when a hashed row belongs to another context; such a row counts as zeros and is
 * taken over. So only the tags of a hashed table have to be cleared.
 *
 * All rows are read before any is written, so two contexts may collide.
 * Cost: about 60 instructions, and 15 more a row. aging_mixer_avx2.h gives the same numbers.
 */
#ifndef LZD_CODING_ENTROPY_AGING_MIXER_H
#define LZD_CODING_ENTROPY_AGING_MIXER_H

#include "coding/entropy/mixer.h"

enum {
    LZD_MOST_CONTEXTS = 6,
    LZD_AGES = 256,
    LZD_ODDS_BITS = 15, /* Chances and errors are fractions of 2 to this power. */
    LZD_CERTAIN = (1 << LZD_ODDS_BITS) - 1
};

struct lzd_pace {
    int16_t step[2]; /* the same twice, as a vector takes it fastest */
    uint32_t next_age;
};

struct lzd_rows {
    struct lzd_row *row;
    uint16_t *tag;               /* by row: its check, a multiple of LZD_AGES, plus its age */
    const struct lzd_pace *pace; /* by age */
};

/* What is known before a symbol. The first `listed` rows are never another's, and have check 0. */
struct lzd_contexts {
    unsigned listed, count;
    unsigned allowed; /* a bit for each symbol that can come; not 0 */
    size_t row[LZD_MOST_CONTEXTS];
    uint32_t check[LZD_MOST_CONTEXTS];
};

/* Code a symbol, learn from it and return it. A decoder may get one that is not allowed. */
typedef unsigned lzd_aging_mixer(struct lzd_coder *coder, bool decoding, struct lzd_rows rows,
                                 const struct lzd_contexts *contexts, unsigned symbol);

/* The age of a context's row, or at least LZD_AGES if the row is another's. */
LZD_INLINE uint32_t lzd_age(struct lzd_rows rows, const struct lzd_contexts *contexts, unsigned i) {
    return rows.tag[contexts->row[i]] ^ contexts->check[i];
}

/* A weight's chance is the high product of this and the weight before LZD_WEIGHT_SHIFT. */
LZD_INLINE uint16_t lzd_odds_scale(const struct lzd_shares *shares) {
    return (uint16_t)((1U << (LZD_ODDS_BITS + 16 - LZD_WEIGHT_SHIFT)) / shares->bound[LZD_SYMBOLS]);
}

/* Code a symbol by its weight, and store by how much the chance of each one was wrong. */
LZD_INLINE unsigned lzd_code_weighed(struct lzd_coder *coder, bool decoding, const uint16_t *weight,
                                     unsigned symbol, int16_t *error) {
    struct lzd_shares shares;
    symbol = lzd_code_share(coder, decoding, weight, symbol, &shares);
    uint16_t scale = lzd_odds_scale(&shares);
    for (unsigned s = 0; s < LZD_SYMBOLS; s++)
        error[s] = (int16_t)(((uint16_t)s == (uint16_t)symbol ? LZD_CERTAIN : 0) -
                             lzd_high_product((uint16_t)(weight[s] << LZD_WEIGHT_SHIFT), scale));
    return symbol;
}

/* Not inlined: its loops are not worth a copy for each question. */
static __attribute__((noinline, unused)) unsigned
lzd_aging_mix_portable(struct lzd_coder *coder, bool decoding, struct lzd_rows rows,
                       const struct lzd_contexts *contexts, unsigned symbol) {
    struct lzd_row row[LZD_MOST_CONTEXTS], sum = {{0}};
    struct lzd_pace pace[LZD_MOST_CONTEXTS];
    for (unsigned i = 0; i < contexts->count; i++) {
        uint32_t age = lzd_age(rows, contexts, i);
        row[i] = age < LZD_AGES ? rows.row[contexts->row[i]] : (struct lzd_row){{0}};
        pace[i] = rows.pace[age < LZD_AGES ? age : 0];
        lzd_add_row(&sum, &row[i]);
    }
    uint16_t weight[LZD_SYMBOLS];
    int16_t error[LZD_SYMBOLS];
    lzd_weigh_portable(&(struct lzd_question){{&sum}, 1, contexts->allowed, 0}, weight);
    symbol = lzd_code_weighed(coder, decoding, weight, symbol, error);
    for (unsigned i = 0; i < contexts->count; i++) {
        struct lzd_row change;
        for (unsigned s = 0; s < LZD_SYMBOLS; s++)
            change.score[s] =
                (int16_t)(((error[s] * pace[i].step[0] >> (LZD_ODDS_BITS - 1)) + 1) >> 1);
        lzd_add_row(&row[i], &change);
        rows.row[contexts->row[i]] = row[i];
        rows.tag[contexts->row[i]] = (uint16_t)(contexts->check[i] + pace[i].next_age);
    }
    return symbol;
}

#endif
