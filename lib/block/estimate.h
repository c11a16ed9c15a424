/* estimate.h - a quick look at a text, to decide for each stretch how it is best coded */
#ifndef LZD_BLOCK_ESTIMATE_H
#define LZD_BLOCK_ESTIMATE_H

#include "base/memory.h"
#include "filter/filter.h"

enum {
    LZD_SEGMENT = 1 << 16,
    LZD_COST_ONE = 256 /* Costs are in bits times this. */
};

/* For one segment. */
struct lzd_verdict {
    enum lzd_filter_kind filter;
    bool wants_pairs;
    bool is_noise;       /* Not even a Huffman code would gain anything. */
    uint16_t plain_cost; /* of a filtered byte without pairs */
    bool is_close_call;  /* The estimate's own: near repeats were almost enough, */
    uint16_t repeats;    /* and this many far ones were found. */
};

static inline size_t lzd_segments(size_t size) { return (size + LZD_SEGMENT - 1) / LZD_SEGMENT; }

/*
 * Judge each segment of at most a block. LZD_WORD bytes past the text are read. In haste, pairs are
 * not wanted where they would gain little, as they take six times as long as a Huffman code.
 */
bool lzd_estimate(const struct lzd_allocator *allocator, const uint8_t *text, size_t size,
                  bool in_haste, struct lzd_verdict *verdicts);

#endif
