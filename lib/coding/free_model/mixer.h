/* mixer.h */
#ifndef LZD_CODING_FREE_MODEL_MIXER_H
#define LZD_CODING_FREE_MODEL_MIXER_H

#include "coding/model/mixer.h"

#ifndef TUNE
#define TUNE(name, value) (value)
#endif

enum { LZD_MOST_CONTEXTS = 10, LZD_AGES = 256, LZD_CERTAIN = 32767 };

struct lzd_rows {
    struct lzd_row *row;
    uint16_t *tag;        /* check * LZD_AGES + age */
    const uint32_t *step; /* by age, in both halves of the word */
};

struct lzd_contexts {
    unsigned listed, count;
    unsigned allowed;
    uint32_t row[LZD_MOST_CONTEXTS];
    uint32_t check[LZD_MOST_CONTEXTS];
};

typedef unsigned lzd_aging_mixer(struct lzd_coder *coder, bool decoding, struct lzd_rows rows,
                                 const struct lzd_contexts *contexts, unsigned symbol);

LZD_INLINE bool lzd_row_is_known(struct lzd_rows rows, const struct lzd_contexts *contexts,
                                 unsigned i) {
    return i < contexts->listed || (rows.tag[contexts->row[i]] ^ contexts->check[i]) < LZD_AGES;
}

LZD_INLINE uint16_t lzd_next_tag(const struct lzd_contexts *contexts, unsigned i, unsigned age) {
    return (uint16_t)(contexts->check[i] + age + (age < LZD_AGES - 1));
}

LZD_INLINE uint16_t lzd_odds_scale(unsigned total) { return (uint16_t)((1u << 27) / total); }

LZD_INLINE unsigned lzd_aging_mix_portable(struct lzd_coder *coder, bool decoding,
                                           struct lzd_rows rows,
                                           const struct lzd_contexts *contexts, unsigned symbol) {
    struct lzd_row row[LZD_MOST_CONTEXTS], sum = {{0}};
    unsigned age[LZD_MOST_CONTEXTS];
    for (unsigned i = 0; i < contexts->count; i++) {
        bool known = lzd_row_is_known(rows, contexts, i);
        row[i] = known ? rows.row[contexts->row[i]] : (struct lzd_row){{0}};
        age[i] = known ? rows.tag[contexts->row[i]] % LZD_AGES : 0;
        lzd_add_row(&sum, &row[i]);
    }
    uint16_t weight[LZD_SYMBOLS];
    lzd_weigh_portable(&(struct lzd_question){{&sum}, 1, contexts->allowed, 0}, weight);
    struct lzd_shares shares = {{0}};
    for (unsigned s = 0; s < LZD_SYMBOLS; s++)
        shares.bound[s + 1] = (uint16_t)(shares.bound[s] + weight[s] + 1);
    uint16_t total = shares.bound[LZD_SYMBOLS];
    if (decoding) {
        uint16_t target = lzd_high_product((uint16_t)lzd_peek_share(coder), total);
        symbol = 0;
        for (unsigned s = 0; s < LZD_SYMBOLS; s++)
            symbol += shares.bound[s + 1] <= target;
    }
    lzd_keep_share(coder, decoding, &shares, symbol);

    int16_t error[LZD_SYMBOLS];
    for (unsigned s = 0; s < LZD_SYMBOLS; s++)
        error[s] = (int16_t)(((uint16_t)s == (uint16_t)symbol ? LZD_CERTAIN : 0) -
                             lzd_high_product((uint16_t)(weight[s] << LZD_WEIGHT_SHIFT),
                                              lzd_odds_scale(total)));
    for (unsigned i = 0; i < contexts->count; i++) {
        struct lzd_row change;
        for (unsigned s = 0; s < LZD_SYMBOLS; s++)
            change.score[s] = (int16_t)((error[s] * (int16_t)rows.step[age[i]] + (1 << 14)) >> 15);
        lzd_add_row(&row[i], &change);
        rows.row[contexts->row[i]] = row[i];
        rows.tag[contexts->row[i]] = lzd_next_tag(contexts, i, age[i]);
    }
    return symbol;
}

#endif
