/*
 * prices.h - what a coding expects each part of a match to cost
 *
 * Each literal and each copy fills one slot. A copy's source is named in the first way that fits:
 *
 *     source                                 price, raw bits included
 *     a recent distance                      recent[run class][rank][1 if it has that length too]
 *     the start of a slot, `gap` slots back  source[run class][naming][top bit of gap + 3]
 *     any other                              source[run class][..._DISTANCE][.. of distance + 63]
 *
 * To that come its literals, the price of their number, and that of its length unless the source
 * implies it. A listed price is that of one value, so the last run's is not that of all long runs
 * together. Prices only guide the parser: any values give a true parse.
 */
#ifndef LZD_MATCH_PRICES_H
#define LZD_MATCH_PRICES_H

#include "base/word.h"

enum {
    LZD_BIT = 16,                 /* Prices are in sixteenths of a bit, */
    LZD_MAX_PRICE = 64 * LZD_BIT, /* and none is above this. */
    LZD_RUN_CLASSES = 3,          /* No literal before the copy, one, or more. */
    LZD_PRICED_RUNS = 32,         /* Longer runs and */
    LZD_PRICED_LENGTHS = 256,     /* longer copies cost as much as the last that is listed. */
    LZD_PRICED_RECENT = 6,
    LZD_PRICED_BUCKETS = 32,
    LZD_PRICED_GAP_BIAS = 3,
    LZD_PRICED_DISTANCE_BIAS = 63
};

enum lzd_naming {
    LZD_NAMED_SLOT,      /* with a stated length */
    LZD_NAMED_ONE_SLOT,  /* as long as that slot */
    LZD_NAMED_TWO_SLOTS, /* as long as it and the next */
    LZD_NAMED_DISTANCE,
    LZD_NAMINGS
};

struct lzd_prices {
    uint32_t max_gap;      /* The furthest slot that can be named; 0 in a coding without slots. */
    unsigned recent_count; /* at most LZD_PRICED_RECENT */
    bool move_to_front;    /* Recent distances are such a list, not those of the latest matches. */

    uint16_t source[LZD_RUN_CLASSES][LZD_NAMINGS][LZD_PRICED_BUCKETS];
    uint16_t recent[LZD_RUN_CLASSES][LZD_PRICED_RECENT][2];
    uint16_t run[LZD_PRICED_RUNS];
    uint16_t length[LZD_PRICED_LENGTHS], recent_length[LZD_PRICED_LENGTHS];

    uint16_t literal[256];
    const uint8_t (*literal_after)[256]; /* If not NULL, it rules: [the byte before][literal]. */

    /* If so, a run's first literal is priced by what it adds to the byte at the last distance. */
    bool has_differences;
    uint16_t difference[256];
};

LZD_INLINE unsigned lzd_run_class(uint32_t run) { return LZD_MIN(run, LZD_RUN_CLASSES - 1u); }

#endif
