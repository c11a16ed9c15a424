/* decision.h - what the policy tells a block's encoder to do */
#ifndef LZD_BLOCK_DECISION_H
#define LZD_BLOCK_DECISION_H

#include "coding/matches/codes.h"
#include "coding/pair_model/model.h"
#include "filter/filter.h"
#include "match/method.h"

/* A way to cut a text into pairs, or into literals and matches. */
struct lzd_recipe {
    const char *name;
    const struct lzd_method *method; /* NULL for pairs */
    unsigned effort;                 /* the method's; for pairs, the candidates of a lookahead */
    bool has_slots, may_split;       /* as in struct lzd_match_style */
};

/* How a text is parsed and coded. */
struct lzd_setup {
    const struct lzd_recipe *recipe;
    bool modelled;
    enum lzd_strength strength;
    uint32_t most_size;     /* of the text; for pairs, a guess will do */
    enum lzd_engine engine; /* the same in all setups of one coder */

    const struct lzd_branches *dictionary; /* These two are as in struct lzd_parse_job, */
    uint32_t history_size;
    const struct lzd_match_codes *codes; /* and these as in struct lzd_match_style. */
    struct lzd_match_counts *counts;
};

static inline enum lzd_coding lzd_coding_of(const struct lzd_setup *setup) {
    if (setup->recipe->method)
        return setup->modelled ? LZD_CODING_FREE_MODEL : LZD_CODING_FREE;
    return setup->modelled ? LZD_CODING_MODEL : LZD_CODING_SLOTS;
}

enum { LZD_SEGMENT = 1 << 16 };

static inline size_t lzd_segments(size_t size) { return (size + LZD_SEGMENT - 1) / LZD_SEGMENT; }

enum lzd_treatment { LZD_PARSE_IT, LZD_HUFFMAN_CODE_IT, LZD_STORE_IT };

/* For one segment. Zeroed, it says to parse the text as it is. */
struct lzd_verdict {
    struct lzd_filter filter;
    enum lzd_treatment treatment; /* of the filtered text */
};

static inline bool lzd_is_parsed_as_it_is(struct lzd_verdict verdict) {
    return verdict.treatment == LZD_PARSE_IT && verdict.filter.kind == LZD_FILTER_NONE;
}

struct lzd_decision {
    struct lzd_setup setup; /* It lasts for the block, */
    const char *reason;     /* and this says why it was chosen. */

    uint32_t start, end;                /* of the piece in hand, */
    const struct lzd_verdict *verdicts; /* and one for each of its segments; NULL for all zeroed */
};

static inline struct lzd_verdict lzd_verdict_at(const struct lzd_decision *decision, uint32_t at) {
    return decision->verdicts ? decision->verdicts[(at - decision->start) / LZD_SEGMENT]
                              : (struct lzd_verdict){0};
}

#endif
