/* recency.c - a phrase's price is its age in halves */
#include "parse/recency.h"

#include <string.h>

static void catch_up(struct lzd_recency *recency, const struct lzd_pairs *pairs, uint32_t half) {
    uint32_t *last_seen = recency->last_seen.data;
    if (recency->halves == 0)
        memset(last_seen, 0, LZD_FIRST_FACTOR * sizeof *last_seen);
    for (uint32_t i = recency->halves; i < half; i++)
        last_seen[pairs->phrase[i]] = last_seen[LZD_FIRST_FACTOR + i / 2] = i + 1;
    recency->halves = half;
}

static void price(void *context, const struct lzd_pairs *pairs, uint32_t half,
                  struct lzd_candidate *candidates, uint32_t count) {
    struct lzd_recency *recency = context;
    catch_up(recency, pairs, half);
    const uint32_t *last_seen = recency->last_seen.data;
    for (uint32_t i = 0; i < count; i++)
        candidates[i].price = half - last_seen[candidates[i].phrase];
}

bool lzd_recency_advise(struct lzd_recency *recency, const struct lzd_allocator *allocator,
                        uint32_t goal, struct lzd_lookahead *lookahead) {
    lookahead->byte_worth = LZD_MAX_BLOCK_SIZE; /* more than any age */
    lookahead->price = price;
    lookahead->context = recency;
    size_t bytes = (LZD_FIRST_FACTOR + (size_t)goal / 2 + 1) * sizeof(uint32_t);
    return lzd_buffer_reserve(allocator, &recency->last_seen, bytes, 2 * bytes,
                              recency->last_seen.capacity);
}
