/* plan.c - for each segment of a block: which filter, and whether to parse it */
#include "block/plan.h"

#include "base/word.h"

struct lzd_plan {
    const struct lzd_allocator *allocator;
    enum lzd_cpu cpu;
    struct lzd_buffer verdicts;
};

struct lzd_plan *lzd_plan_new(const struct lzd_allocator *allocator, enum lzd_cpu cpu) {
    struct lzd_plan *plan = lzd_allocate(allocator, 1, sizeof *plan);
    if (plan)
        *plan = (struct lzd_plan){.allocator = allocator, .cpu = cpu};
    return plan;
}

void lzd_plan_free(struct lzd_plan *plan) {
    if (!plan)
        return;
    lzd_buffer_release(plan->allocator, &plan->verdicts);
    lzd_release(plan->allocator, plan);
}

uint64_t lzd_plan_memory(uint32_t size) {
    return sizeof(struct lzd_plan) + (lzd_segments(size) + 1) * sizeof(struct lzd_verdict);
}

struct lzd_verdict *lzd_plan_make(struct lzd_plan *plan, struct lzd_piece piece) {
    size_t bytes = (lzd_segments(piece.size) + 1) * sizeof(struct lzd_verdict);
    if (!lzd_buffer_reserve(plan->allocator, &plan->verdicts, bytes, 0, 0))
        return NULL;
    return memset(plan->verdicts.data, 0, bytes);
}
