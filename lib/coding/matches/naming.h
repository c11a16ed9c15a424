/*
 * naming.h - chooses the token of each match in a batch
 *
 * A source is named in the first way that fits: as an earlier match's, as a slot, by its distance.
 */
#ifndef LZD_CODING_MATCHES_NAMING_H
#define LZD_CODING_MATCHES_NAMING_H

#include "coding/matches/symbols.h"

enum { LZD_NAMING_BATCH = 256, LZD_RAW_VALUE = 256 };

struct lzd_naming_batch {
    size_t count;
    const uint32_t *run, *length, *distance;
    /* With slots: the number of each copy's own, from 1, and the map at its source's ends. */
    uint32_t slot[LZD_NAMING_BATCH], first[LZD_NAMING_BATCH], last[LZD_NAMING_BATCH];
};

/* The ends of a chunk's arrays so far. Eight entries past each may be overwritten. */
struct lzd_named {
    uint8_t *tokens, *far_tops, *firsts, *literals;
    uint32_t *runs, *lengths; /* as values */
    uint32_t *raw;            /* for each match, its raw bits * LZD_RAW_VALUE + their number */
};

/* The source symbol, or 0 if no earlier match has this distance. */
LZD_INLINE unsigned lzd_name_as_earlier(const uint32_t *length, const uint32_t *distance) {
    for (int back = 1; back <= LZD_REACH; back++)
        if (distance[-back] == *distance)
            return (unsigned)((length[-back] == *length ? LZD_AS_EARLIER : LZD_FROM_EARLIER) +
                              back - 1);
    return 0;
}

/* Returns the source symbol, and sets *raw. */
LZD_INLINE unsigned lzd_name_anew(const struct lzd_naming_batch *batch, size_t i, bool has_slots,
                                  uint32_t *raw, struct lzd_named *out) {
    uint32_t gap = batch->distance[i], span = 0;
    if (has_slots) {
        gap = batch->first[i] % 2 ? batch->slot[i] - batch->first[i] / 2 : 0;
        span = batch->last[i] % 2 ? (batch->last[i] - batch->first[i]) / 2 : 0;
    }
    bool by_gap = gap >= 1 && gap <= LZD_MAX_GAP;
    uint32_t number = by_gap ? gap + LZD_GAP_BIAS : batch->distance[i] + LZD_DISTANCE_BIAS;
    unsigned width = LZD_MIN(lzd_top_bit(number), (unsigned)LZD_FAR_BITS);
    *raw = number % (1U << width) * LZD_RAW_VALUE + width;
    if (width == LZD_FAR_BITS)
        *out->far_tops++ = (uint8_t)(number >> LZD_FAR_BITS);
    if (!by_gap)
        return LZD_BY_DISTANCE + width - LZD_DISTANCE_BITS;
    bool is_implied = span >= 1 && span <= 2 && span <= gap;
    return (is_implied ? (span - 1) * LZD_BUCKETS : LZD_BY_GAP) + width - LZD_GAP_BITS;
}

/* Name the matches from `i` on. */
LZD_INLINE void lzd_name_matches(const struct lzd_naming_batch *batch, size_t i, bool has_slots,
                                 struct lzd_named *out) {
    for (; i < batch->count; i++) {
        uint32_t raw = 0, run = batch->run[i];
        unsigned source = lzd_name_as_earlier(batch->length + i, batch->distance + i);
        if (!source)
            source = lzd_name_anew(batch, i, has_slots, &raw, out);
        *out->tokens++ = (uint8_t)(source + LZD_SOURCE_SYMBOLS * LZD_MIN(run, LZD_LONG_RUN));
        *out->raw++ = raw;
        *out->runs = run - LZD_VALUE_BIAS;
        out->runs += run >= LZD_LONG_RUN;
        *out->lengths = batch->length[i] - LZD_VALUE_BIAS;
        out->lengths += source >= LZD_BY_GAP && source < LZD_AS_EARLIER;
    }
}

#endif
