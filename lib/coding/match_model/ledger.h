/* ledger.h - what an encoder has spent on each part of a match, from which it sets the prices */
#ifndef LZD_CODING_MATCH_MODEL_LEDGER_H
#define LZD_CODING_MATCH_MODEL_LEDGER_H

#include "match/prices.h"

struct lzd_spending {
    uint32_t count, cost; /* The cost is a sum of prices. */
};

struct lzd_ledger {
    struct lzd_ledger_entries {
        struct lzd_spending source[LZD_RUN_CLASSES][LZD_NAMINGS][LZD_PRICED_BUCKETS];
        struct lzd_spending recent[LZD_RUN_CLASSES][LZD_PRICED_RECENT][2];
        struct lzd_spending run[LZD_PRICED_RUNS];
        struct lzd_spending length[LZD_PRICED_LENGTHS], recent_length[LZD_PRICED_LENGTHS];
        struct lzd_spending literal[UINT8_MAX + 1];
    } entries;
    struct lzd_noise {
        uint32_t counts[UINT8_MAX + 1],
            cost;                       /* of the literals in long runs, since the last verdict */
        uint32_t rate;                  /* what a byte of noise should cost */
        uint32_t chunks_left, patience; /* The contexts get another try after so many verdicts. */
    } noise;
    uint32_t priced_at; /* the position when the prices were set */
    struct lzd_prices prices;
};

LZD_INLINE void lzd_book(struct lzd_spending *entry, uint32_t cost) {
    entry->count++;
    entry->cost += cost;
}

/* After a chunk: decide whether the long runs of the next are noise. */
void lzd_judge_noise(struct lzd_noise *noise);

#endif
