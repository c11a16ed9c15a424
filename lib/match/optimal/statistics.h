/* statistics.h - the prices of coding 5, learned from the matches made so far */
#ifndef LZD_MATCH_OPTIMAL_STATISTICS_H
#define LZD_MATCH_OPTIMAL_STATISTICS_H

#include "match/prices.h"

enum {
    LZD_FIRST_RECENT_TOKEN = LZD_NAMINGS * LZD_PRICED_BUCKETS,
    LZD_COUNTED_SOURCES = LZD_FIRST_RECENT_TOKEN + 2 * LZD_PRICED_RECENT
};

/* How often each symbol was used of late. Zeroed, it is empty. */
struct lzd_statistics {
    uint32_t tokens[LZD_RUN_CLASSES * LZD_COUNTED_SOURCES];
    uint32_t runs[LZD_PRICED_RUNS], lengths[LZD_PRICED_LENGTHS], literals[256];
    uint32_t firsts[256], differences[256]; /* A run's first literal is counted in both, alone. */
    uint32_t sample[256];                   /* the bytes of the text ahead */
};

/* Count text[from .. to), in a run that starts at `anchor` after a copy from `distance` back. */
LZD_INLINE void lzd_count_literals(struct lzd_statistics *statistics, const uint8_t *text,
                                   uint32_t anchor, uint32_t distance, uint32_t from, uint32_t to) {
    if (from == anchor && from < to && from >= distance) {
        statistics->firsts[text[from]]++;
        statistics->differences[(uint8_t)(text[from] - text[from - distance])]++;
        from++;
    }
    for (; from < to; from++)
        statistics->literals[text[from]]++;
}

LZD_INLINE void lzd_count_match(struct lzd_statistics *statistics, uint32_t run, unsigned source,
                                uint32_t length, bool is_implied) {
    statistics->tokens[lzd_run_class(run) * LZD_COUNTED_SOURCES + source]++;
    statistics->runs[LZD_MIN(run, LZD_PRICED_RUNS - 1)] += run >= LZD_RUN_CLASSES - 1;
    statistics->lengths[LZD_MIN(length, LZD_PRICED_LENGTHS - 1)] += !is_implied;
}

LZD_INLINE void lzd_count_named(struct lzd_statistics *statistics, uint32_t run,
                                enum lzd_naming naming, unsigned bucket, uint32_t length) {
    lzd_count_match(statistics, run, naming * LZD_PRICED_BUCKETS + bucket, length,
                    naming == LZD_NAMED_ONE_SLOT || naming == LZD_NAMED_TWO_SLOTS);
}

LZD_INLINE void lzd_count_recent(struct lzd_statistics *statistics, uint32_t run, unsigned rank,
                                 uint32_t length, bool is_same_length) {
    lzd_count_match(statistics, run, LZD_FIRST_RECENT_TOKEN + 2 * rank + is_same_length, length,
                    is_same_length);
}

/* Look at the text that is about to be parsed, to guess at literals that have not been seen. */
void lzd_statistics_sample(struct lzd_statistics *statistics, const uint8_t *text, uint32_t size);

/* Set the prices for the text at position `at`, and let old counts fade. */
void lzd_statistics_price(struct lzd_statistics *statistics, uint32_t at,
                          struct lzd_prices *prices);

#endif
