/*
 * unpack_avx2.h - unpack.h for eight matches at a time
 *
 * One running sum over the lanes tells each where its run, its length and its raw bits stand. The
 * raw bits of all eight lie within 32 bytes, so two permutations fetch them.
 */
#ifndef LZD_CODING_MATCHES_UNPACK_AVX2_H
#define LZD_CODING_MATCHES_UNPACK_AVX2_H

#include "base/lanes_avx2.h"
#include "coding/matches/unpack.h"

/* 1 << width, plus the `width` bits at each offset. */
LZD_AVX2_INLINE lzd_eight lzd_unpack_numbers(const uint8_t *raw, lzd_eight offset,
                                             lzd_eight width) {
    lzd_eight words = lzd_eight_load(raw), index = offset >> 5, shift = offset & 31;
    lzd_eight bits = lzd_eight_down(lzd_eight_pick(words, index), shift) |
                     lzd_eight_up(lzd_eight_pick(words, index + 1), 32 - shift);
    lzd_eight top = lzd_eight_up(lzd_eight_of(1), width);
    return (bits & (top - 1)) | top;
}

/* Returns lanes that are negative where a gap breaks a rule. */
LZD_AVX2_INLINE lzd_eight lzd_unpack_eight(struct lzd_packed *in, size_t i, bool has_slots,
                                           struct lzd_unpacked *out) {
    enum { RUN_SHIFT = 8, LENGTH_SHIFT = 16 }; /* The sums of widths, runs and lengths are bytes. */
    lzd_eight token = lzd_eight_load_bytes(in->tokens);
    lzd_eight has_literal = token > LZD_SOURCE_SYMBOLS - 1,
              has_run = token > 2 * LZD_SOURCE_SYMBOLS - 1;
    lzd_eight source = token - (has_literal & LZD_SOURCE_SYMBOLS) - (has_run & LZD_SOURCE_SYMBOLS);
    lzd_eight past_one = source > LZD_TWO_SLOTS - 1, past_two = source > LZD_BY_GAP - 1;
    lzd_eight by_gap = source<LZD_BY_DISTANCE, is_earlier = source> LZD_FAR;
    lzd_eight is_same = source > LZD_AS_EARLIER - 1, has_length = past_two & ~is_same;
    lzd_eight width = source + LZD_GAP_BITS - (past_one & LZD_BUCKETS) - (past_two & LZD_BUCKETS) -
                      (~by_gap & (LZD_BUCKETS + LZD_GAP_BITS - LZD_DISTANCE_BITS));
    width &= ~is_earlier;

    lzd_eight needs = width | (has_run & 1 << RUN_SHIFT) | (has_length & 1 << LENGTH_SHIFT);
    lzd_eight sums = lzd_eight_sums(needs), before = sums - needs;
    lzd_eight run = lzd_eight_pick(lzd_eight_load(in->runs), before >> RUN_SHIFT);
    run = (run & has_run) - has_literal - has_run;
    lzd_eight length = lzd_eight_pick(lzd_eight_load(in->lengths), before >> LENGTH_SHIFT);
    lzd_eight number = lzd_unpack_numbers(in->raw + in->raw_at / 8,
                                          (before & 255) + (int32_t)(in->raw_at % 8), width);
    uint32_t total = (uint32_t)sums[LZD_EIGHT - 1];
    in->tokens += LZD_EIGHT, in->raw_at += total % 256;
    in->runs += (total >> RUN_SHIFT) % 256, in->lengths += total >> LENGTH_SHIFT;

    lzd_eight own = lzd_eight_indexes() + (int32_t)(LZD_MATCHES_BEFORE + i);
    lzd_eight back = ((source - LZD_FAR) & is_earlier) - (is_same & LZD_REACH);
    lzd_eight gap = (number - LZD_GAP_BIAS) & by_gap;
    lzd_eight distance = (number - LZD_DISTANCE_BIAS) & ~by_gap;
    uint32_t *distances = out->distance + LZD_MATCHES_BEFORE + i;
    lzd_eight_store(out->run + i, run);
    lzd_eight_store(out->length + LZD_MATCHES_BEFORE + i, (length + LZD_VALUE_BIAS) & has_length);
    lzd_eight_store(distances, has_slots ? distance : distance | gap);
    lzd_eight_store(out->length_from + i, own - (back & is_same));
    lzd_eight_store(out->distance_from + i, own - back);
    for (unsigned far = lzd_eight_mask(source == LZD_FAR); LZD_UNLIKELY(far); far &= far - 1)
        distances[lzd_low_bit(far)] += (*in->far_tops++ - 1U) << LZD_FAR_BITS;
    if (!has_slots)
        return (LZD_MAX_GAP - gap) | ~past_two;

    lzd_eight span = (1 - past_one) & ~past_two;
    lzd_eight slot = lzd_eight_sums(run + 1) + ((int32_t)in->slots - 1);
    lzd_eight named = (slot - gap) & by_gap;
    in->slots = (uint32_t)slot[LZD_EIGHT - 1] + 1;
    lzd_eight_store(out->source + i, named & (LZD_SLOT_RING - 1));
    lzd_eight_store(out->source_end + i, (named + span) & (LZD_SLOT_RING - 1));
    lzd_eight_store(out->by_gap + i, by_gap);
    return (LZD_MAX_GAP - gap) | named | (gap - span);
}

LZD_AVX2_INLINE bool lzd_unpack_avx2(struct lzd_packed *packed, size_t count, bool has_slots,
                                     struct lzd_unpacked *out) {
    struct lzd_packed in = *packed;
    lzd_eight faults = {0};
    size_t i = 0;
    for (; i < count; i += LZD_EIGHT)
        faults |= lzd_unpack_eight(&in, i, has_slots, out);
    in.slots -= has_slots ? (uint32_t)(i - count) : 0; /* The idle tokens fill none. */
    *packed = in;
    return lzd_eight_mask(faults) == 0;
}

#endif
