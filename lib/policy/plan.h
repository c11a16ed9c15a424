/* plan.h - for each segment of a block: which filter, and whether to parse it */
#ifndef LZD_POLICY_PLAN_H
#define LZD_POLICY_PLAN_H

#include "policy/levels.h"
#include "policy/trial.h"

/* What is to be planned. LZD_TEXT_SLACK bytes past the text are read; they decide nothing. */
struct lzd_piece {
    const uint8_t *text;
    uint32_t size, offset; /* in its block */
    const struct lzd_plan_effort *effort;
    struct lzd_far_matches far;
    bool is_whole;                 /* Otherwise matches may join it to unseen text. */
    const struct lzd_setup *setup; /* The level's parser has the last word, unless this is NULL. */
};

/* It holds memory only, so the verdicts follow from the piece alone. It must not move. */
struct lzd_plan {
    struct lzd_trial trial;
    struct lzd_buffer segments; /* three arrays: verdicts, sizes and repeats */
    struct lzd_buffer far_table;
};

/* Allocates nothing. `coder` is for trials with a piece's setup. */
void lzd_plan_init(struct lzd_plan *plan, const struct lzd_allocator *allocator,
                   struct lzd_chunk_coder *coder);
void lzd_plan_release(struct lzd_plan *plan);

/* The most that a plan holds, for pieces of up to `size` bytes. */
uint64_t lzd_plan_memory(uint32_t size);

/* A verdict for each segment, good until the next call. NULL if memory runs out. */
const struct lzd_verdict *lzd_plan_make(struct lzd_plan *plan, struct lzd_piece piece);

#endif
