/* tally.h - prices learned from the halves made so far */
#ifndef LZD_PARSE_PATHS_TALLY_H
#define LZD_PARSE_PATHS_TALLY_H

#include "parse/paths/prices.h"

enum {
    LZD_FIRST_RECENT = LZD_NAMINGS * LZD_PRICED_BUCKETS,
    LZD_SOURCES = LZD_FIRST_RECENT + 2 * LZD_PRICED_RECENT
};

/* How often each symbol was used of late. */
struct lzd_tally {
    uint32_t tokens[LZD_RUN_CLASSES][LZD_SOURCES];
    uint32_t runs[LZD_PRICED_RUNS], lengths[LZD_PRICED_LENGTHS], literals[256];
    uint32_t sample[256]; /* the bytes of the text ahead */
};

LZD_INLINE unsigned lzd_named_source(enum lzd_naming naming, unsigned bucket) {
    return naming * LZD_PRICED_BUCKETS + bucket;
}

LZD_INLINE unsigned lzd_recent_source(unsigned rank, bool same_length) {
    return LZD_FIRST_RECENT + 2 * rank + same_length;
}

LZD_INLINE unsigned lzd_run_class(uint32_t run) { return LZD_MIN(run, LZD_RUN_CLASSES - 1u); }

/* Look at the text that is about to be parsed, to guess at literals that have not been seen. */
void lzd_tally_sample(struct lzd_tally *tally, const uint8_t *text, uint32_t size);

/* Set the prices for the text at position `at`, and let old counts fade. */
void lzd_tally_price(struct lzd_tally *tally, uint32_t at, struct lzd_prices *prices);

#endif
