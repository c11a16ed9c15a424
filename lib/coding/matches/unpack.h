/*
 * unpack.h - the decoder's first pass over a batch: tokens, values and raw bits to plain numbers
 *
 * What depends on earlier matches is left as indexes, so that the next pass needs no branch:
 *
 *     length   = length[length_from] + start of slot source_end - start of slot source
 *     distance = distance[distance_from] + (position - start of slot source, if by_gap)
 */
#ifndef LZD_CODING_MATCHES_UNPACK_H
#define LZD_CODING_MATCHES_UNPACK_H

#include "coding/matches/symbols.h"

enum {
    LZD_BATCH = 128,
    LZD_BATCH_RAW_BYTES = LZD_BATCH * LZD_FAR_BITS / 8 + 40, /* that unpacking may look at */
    LZD_LOOK_AHEAD = 16,
    LZD_IDLE_TOKEN = LZD_AS_EARLIER /* It takes no value and no bit; eight follow the last token. */
};

struct lzd_unpacked {
    uint32_t run[LZD_BATCH];
    /* The latest matches of the batch before stand first. */
    uint32_t length[LZD_MATCHES_BEFORE + LZD_BATCH], distance[LZD_MATCHES_BEFORE + LZD_BATCH];
    uint32_t length_from[LZD_BATCH], distance_from[LZD_BATCH];
    /* Only where there are slots. Both indexes of the ring are 0 where by_gap, a mask, is 0. */
    uint32_t source[LZD_BATCH + LZD_LOOK_AHEAD], source_end[LZD_BATCH], by_gap[LZD_BATCH];
};

/* What is left of a chunk. The arrays hold all that the tokens ask for, and eight entries more. */
struct lzd_packed {
    const uint8_t *tokens, *far_tops, *raw;
    const uint32_t *runs, *lengths;
    size_t raw_at;  /* in bits */
    uint32_t slots; /* of the block so far */
};

LZD_INLINE uint32_t lzd_unpack_raw(struct lzd_packed *in, unsigned width) {
    uint32_t bits = lzd_load32(in->raw + in->raw_at / 8) >> in->raw_at % 8;
    in->raw_at += width;
    return bits % (1U << width);
}

/* What a source symbol says. */
struct lzd_meaning {
    uint32_t width;     /* of its raw bits */
    uint32_t span;      /* the slots that give its length, or 0 */
    uint32_t back;      /* to the match that gives its distance, or 0 */
    uint32_t same_back; /* to the match that gives its length, or 0 */
};

/* With masks, since no guess at a branch would be good. */
LZD_INLINE struct lzd_meaning lzd_meaning_of(uint32_t source) {
    uint32_t kind = LZD_MIN(source / LZD_BUCKETS, LZD_BY_DISTANCE / LZD_BUCKETS);
    uint32_t is_earlier = -(uint32_t)(source > LZD_FAR),
             is_same = -(uint32_t)(source >= LZD_AS_EARLIER);
    uint32_t least_width = source < LZD_BY_DISTANCE ? LZD_GAP_BITS : LZD_DISTANCE_BITS;
    uint32_t back = ((source - LZD_FAR) & is_earlier) - (is_same & LZD_REACH);
    return (struct lzd_meaning){(source - kind * LZD_BUCKETS + least_width) & ~is_earlier,
                                (kind + 1) & -(uint32_t)(source < LZD_BY_GAP), back,
                                back & is_same};
}

/* False if a gap breaks a rule. */
LZD_INLINE bool lzd_unpack(struct lzd_packed *packed, size_t count, bool has_slots,
                           struct lzd_unpacked *out) {
    struct lzd_packed in = *packed;
    bool is_bad = false;
    for (uint32_t i = 0, own = LZD_MATCHES_BEFORE; i < count; i++, own++) {
        uint32_t token = *in.tokens++, run_class = token / LZD_SOURCE_SYMBOLS;
        uint32_t source = token % LZD_SOURCE_SYMBOLS, has_run = run_class == LZD_LONG_RUN;
        uint32_t has_length = source - LZD_BY_GAP < LZD_AS_EARLIER - LZD_BY_GAP;
        struct lzd_meaning meaning = lzd_meaning_of(source);
        out->run[i] = run_class + (*in.runs & -has_run);
        out->length[own] = (*in.lengths + LZD_VALUE_BIAS) & -has_length;
        in.runs += has_run, in.lengths += has_length;
        out->length_from[i] = own - meaning.same_back;
        out->distance_from[i] = own - meaning.back;

        uint32_t top = LZD_UNLIKELY(source == LZD_FAR) ? *in.far_tops++ : 1;
        uint32_t number = top << meaning.width | lzd_unpack_raw(&in, meaning.width);
        uint32_t by_gap = -(uint32_t)(source < LZD_BY_DISTANCE);
        uint32_t gap = (number - LZD_GAP_BIAS) & by_gap;
        out->distance[own] = ((number - LZD_DISTANCE_BIAS) & ~by_gap) | (has_slots ? 0 : gap);
        is_bad |= gap > LZD_MAX_GAP;
        if (!has_slots) {
            is_bad |= meaning.span != 0;
            continue;
        }
        uint32_t slot = in.slots + out->run[i], named = (slot - gap) & by_gap;
        is_bad |= (gap > slot) | (gap < meaning.span);
        in.slots = slot + 1;
        out->source[i] = named % LZD_SLOT_RING;
        out->source_end[i] = (named + meaning.span) % LZD_SLOT_RING;
        out->by_gap[i] = by_gap;
    }
    *packed = in;
    return !is_bad;
}

#endif
