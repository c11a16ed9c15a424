/*
 * recency.h - prices for a lookahead parse that has no model: how long ago a phrase last stood
 *
 * The slot coding names a phrase by the distance to its last use or its definition, so the more
 * recent one is the cheaper. These prices only break ties between candidates that reach equally
 * far; given more weight, they make shorter factors and lose. They gain about 4%.
 *
 * Invariant: `last_seen` covers the first `halves` halves. O(1) amortised time a half.
 */
#ifndef LZD_PARSE_RECENCY_H
#define LZD_PARSE_RECENCY_H

#include "parse/parser.h"

/* Zeroed, it is ready. Set `halves` to 0 for a new block, and after halves are taken back. */
struct lzd_recency {
    struct lzd_buffer last_seen; /* by phrase: the number of halves up to it */
    uint32_t halves;
};

/* Make room for a parse of up to `goal` halves, and have `lookahead` priced by recency. */
bool lzd_recency_advise(struct lzd_recency *recency, const struct lzd_allocator *allocator,
                        uint32_t goal, struct lzd_lookahead *lookahead);

#endif
