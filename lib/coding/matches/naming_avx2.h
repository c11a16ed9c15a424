/* naming_avx2.h - naming.h for eight matches at a time */
#ifndef LZD_CODING_MATCHES_NAMING_AVX2_H
#define LZD_CODING_MATCHES_NAMING_AVX2_H

#include "base/lanes_avx2.h"
#include "coding/matches/naming.h"

LZD_AVX2_INLINE lzd_eight lzd_name_eight_as_earlier(const uint32_t *length,
                                                    const uint32_t *distance) {
    lzd_eight source = {0};
#pragma GCC unroll 6
    for (int back = LZD_REACH; back >= 1; back--) {
        lzd_eight as_long = lzd_eight_load(length - back) == lzd_eight_load(length);
        source = lzd_eight_choose(lzd_eight_load(distance - back) == lzd_eight_load(distance),
                                  (as_long & LZD_REACH) + (LZD_FROM_EARLIER + back - 1), source);
    }
    return source;
}

LZD_AVX2_INLINE void lzd_name_eight(const struct lzd_naming_batch *batch, size_t i, bool has_slots,
                                    struct lzd_named *out) {
    lzd_eight distance = lzd_eight_load(batch->distance + i), gap = distance;
    lzd_eight gap_kind = lzd_eight_of(LZD_BY_GAP);
    if (has_slots) {
        lzd_eight first = lzd_eight_load(batch->first + i), last = lzd_eight_load(batch->last + i);
        lzd_eight twice_span = last - first; /* odd unless a slot starts at both ends */
        gap = (lzd_eight_load(batch->slot + i) - (first >> 1)) & -(first & 1);
        gap_kind -= (twice_span == 2) & (LZD_BY_GAP - LZD_ONE_SLOT);
        gap_kind -= (twice_span == 4) & (gap > 1) & (LZD_BY_GAP - LZD_TWO_SLOTS);
    }
    lzd_eight by_gap = (gap > 0) & (gap < LZD_MAX_GAP + 1);
    lzd_eight capped =
        lzd_eight_min(distance, lzd_eight_of((1 << LZD_FAR_BITS) - LZD_DISTANCE_BIAS));
    lzd_eight number = lzd_eight_choose(by_gap, gap + LZD_GAP_BIAS, capped + LZD_DISTANCE_BIAS);
    lzd_eight width = lzd_eight_top_bit(number);
    lzd_eight source = width + lzd_eight_choose(by_gap, gap_kind - LZD_GAP_BITS,
                                                lzd_eight_of(LZD_BY_DISTANCE - LZD_DISTANCE_BITS));
    lzd_eight raw = lzd_eight_up(number - lzd_eight_up(lzd_eight_of(1), width), lzd_eight_of(8));
    lzd_eight earlier = lzd_name_eight_as_earlier(batch->length + i, batch->distance + i);
    lzd_eight is_new = earlier == 0, run = lzd_eight_load(batch->run + i);
    source = (source & is_new) | earlier;

    lzd_eight run_class = lzd_eight_min(run, lzd_eight_of(LZD_LONG_RUN));
    lzd_eight_store_bytes(out->tokens, source + lzd_eight_times(run_class, LZD_SOURCE_SYMBOLS));
    lzd_eight_store(out->raw, (raw | width) & is_new);
    for (unsigned far = lzd_eight_mask(source == LZD_FAR); LZD_UNLIKELY(far); far &= far - 1)
        lzd_name_anew(batch, i + lzd_low_bit(far), has_slots, out->raw + lzd_low_bit(far), out);
    out->tokens += LZD_EIGHT, out->raw += LZD_EIGHT;
    out->runs = lzd_eight_append(out->runs, run - LZD_VALUE_BIAS, run > LZD_LONG_RUN - 1);
    out->lengths =
        lzd_eight_append(out->lengths, lzd_eight_load(batch->length + i) - LZD_VALUE_BIAS,
                         (source > LZD_BY_GAP - 1) & (source < LZD_AS_EARLIER));
}

LZD_AVX2_INLINE void lzd_name_matches_avx2(const struct lzd_naming_batch *batch, bool has_slots,
                                           struct lzd_named *out) {
    struct lzd_named ends = *out;
    size_t i = 0;
    for (size_t count = batch->count; i + LZD_EIGHT <= count; i += LZD_EIGHT)
        lzd_name_eight(batch, i, has_slots, &ends);
    *out = ends;
    lzd_name_matches(batch, i, has_slots, out);
}

#endif
