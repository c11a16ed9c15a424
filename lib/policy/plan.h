/* plan.h - for each segment of a block: which filter, and whether to parse it */
#ifndef LZD_POLICY_PLAN_H
#define LZD_POLICY_PLAN_H

#include "base/cpu.h"
#include "base/memory.h"
#include "filter/filter.h"

enum { LZD_SEGMENT = 1 << 16 };

enum lzd_treatment { LZD_PARSE_IT, LZD_HUFFMAN_CODE_IT, LZD_STORE_IT };

/* For one segment. A zeroed verdict is never a bad one: no filter, and parse it. */
struct lzd_verdict {
    struct lzd_filter filter;
    enum lzd_treatment treatment; /* of the filtered text */
};

/* How much time the plan may take, which goes with the time that the coding will. */
enum lzd_plan_effort {
    LZD_PLAN_HASTY,
    LZD_PLAN_QUICK,
    LZD_PLAN_CAREFUL,
    LZD_PLAN_THOROUGH,
    LZD_PLAN_FOR_MODEL /* thorough, and all but noise is parsed */
};

struct lzd_referee; /* in policy/trial.h */

/* What is to be planned. LZD_TEXT_SLACK bytes past the text are read; they decide nothing. */
struct lzd_piece {
    const uint8_t *text;
    uint32_t size;
    enum lzd_plan_effort effort;
    bool has_neighbours; /* Copies may join it to unseen text: other pieces, or a history. */
    const struct lzd_referee *referee; /* May be NULL. Its coder must begin anew afterwards. */
};

/* It holds memory only, so the verdicts follow from the piece alone. */
struct lzd_plan;

/* NULL if memory runs out. `allocator` must outlive the result. Its tables wait until needed. */
struct lzd_plan *lzd_plan_new(const struct lzd_allocator *allocator, enum lzd_cpu cpu);
void lzd_plan_free(struct lzd_plan *plan);

/* The most that a plan holds, for pieces of up to `size` bytes. */
uint64_t lzd_plan_memory(uint32_t size);

static inline size_t lzd_segments(size_t size) { return (size + LZD_SEGMENT - 1) / LZD_SEGMENT; }

/* A verdict for each segment, the caller's to change until the next call. NULL if out of memory. */
struct lzd_verdict *lzd_plan_make(struct lzd_plan *plan, struct lzd_piece piece);

#endif
