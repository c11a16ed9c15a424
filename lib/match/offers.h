/*
 * offers.h - weighing copies against one another and against their literals
 *
 * An offer is a copy as one number, the larger the better: its gain, its length, its distance. So
 * the best of a position's candidates is a maximum, which needs no branch. The gain is the worth of
 * the bytes covered, less a guess at the copy's cost in bits. 0 is no offer.
 */
#ifndef LZD_MATCH_OFFERS_H
#define LZD_MATCH_OFFERS_H

#include "match/near.h"

enum {
    LZD_LENGTH_SHIFT = 32, /* A length has 8 bits. */
    LZD_GAIN_SHIFT = 40,
    LZD_GAIN_BIAS = 64,

    /* In bits: what a byte covered is worth, and what a copy costs beside its raw bits. */
    LZD_BYTE_WORTH = 4,
    LZD_SLOT_COST = 5,
    LZD_RECENT_COST = 5,
    LZD_NEAR_COST = 8,
    LZD_LEAST_SAVING = 3
};

/* What a parser weighs with. The last two are constants where it is inlined. */
struct lzd_matching {
    struct lzd_near near;
    struct lzd_matches matches;
    lzd_compare_fn *compare;
    bool is_near_end; /* Otherwise the parser knows that it looks no further than the text goes. */
};

LZD_INLINE uint32_t lzd_offer_length(uint64_t offer) {
    return (uint8_t)(offer >> LZD_LENGTH_SHIFT);
}
LZD_INLINE uint32_t lzd_offer_gain(uint64_t offer) { return (uint32_t)(offer >> LZD_GAIN_SHIFT); }

LZD_INLINE uint64_t lzd_offer_lengthened(uint64_t offer, uint32_t bytes) {
    const uint64_t one = 1;
    return offer + bytes * (LZD_BYTE_WORTH * (one << LZD_GAIN_SHIFT) + (one << LZD_LENGTH_SHIFT));
}

LZD_INLINE uint64_t lzd_offer(uint32_t length, uint32_t distance, uint32_t cost) {
    return lzd_offer_lengthened((uint64_t)(LZD_GAIN_BIAS - cost) << LZD_GAIN_SHIFT | distance,
                                length);
}

/* How many bytes agree at this distance: up to LZD_COMPARED, and up to `most`. */
LZD_INLINE uint32_t lzd_compare_at(const struct lzd_matching *matching, uint32_t at,
                                   uint32_t distance) {
    const uint8_t *text = matching->matches.text + at;
    uint32_t length = matching->compare(text, text - distance);
    return matching->is_near_end ? LZD_MIN(length, matching->matches.size - at) : length;
}

LZD_INLINE uint32_t lzd_measure_at(const struct lzd_matching *matching, uint32_t at,
                                   uint32_t distance, uint32_t most) {
    const uint8_t *text = matching->matches.text + at;
    return (uint32_t)lzd_measure(matching->compare, text, text - distance, most);
}

/* A table's answer that is no distance is replaced by one that is, and is weighed all the same. */
LZD_INLINE uint32_t lzd_or_recent(const struct lzd_matching *matching, uint32_t distance,
                                  uint32_t at) {
    return lzd_choose(lzd_is_distance(distance, at), distance, matching->matches.recent[0]);
}

LZD_INLINE uint64_t lzd_better(const struct lzd_matching *matching, uint64_t best, uint32_t at,
                               uint32_t distance, uint32_t cost) {
    uint64_t offer = lzd_offer(lzd_compare_at(matching, at, distance), distance, cost);
    return LZD_MAX(best, offer);
}

/* The better of `best` and a copy from the start of a slot. */
LZD_INLINE uint64_t lzd_weigh_slot(const struct lzd_matching *matching, uint64_t best, uint32_t at,
                                   uint32_t distance) {
    return lzd_better(matching, best, at, distance, lzd_top_bit(distance) + LZD_SLOT_COST);
}

/* The best of the near position and the recent distances. */
LZD_INLINE uint64_t lzd_weigh_near(const struct lzd_matching *matching, uint32_t at) {
    const uint8_t *text = matching->matches.text;
    const uint32_t *recent = matching->matches.recent;
    uint32_t near = lzd_or_recent(matching, lzd_near_position(&matching->near, text, at), at);
    uint64_t best = lzd_better(matching, 0, at, near, lzd_top_bit(near) + LZD_NEAR_COST);
#pragma GCC unroll 3
    for (uint32_t i = 0; i < LZD_RECENT; i++)
        if ((lzd_load32(text + at) ^ lzd_load32(text + at - recent[i])) << 8 == 0) /* 3 bytes */
            best = lzd_better(matching, best, at, recent[i], LZD_RECENT_COST + i);
    return best;
}

/* The offer, if it is cheaper than its literals; else 0. A single byte never is. */
LZD_INLINE uint64_t lzd_if_it_pays(const struct lzd_matching *matching, uint64_t offer) {
    enum { DEAREST = (LZD_RECENT_COST + LZD_LEAST_SAVING) * LZD_PRICE_ONE };
    uint32_t length = lzd_offer_length(offer),
             price = LZD_MIN(matching->near.literal_price, DEAREST);
    uint32_t cost = LZD_BYTE_WORTH * length + LZD_GAIN_BIAS - lzd_offer_gain(offer);
    return offer & -(uint64_t)(length * price > (cost + LZD_LEAST_SAVING) * LZD_PRICE_ONE);
}

/* Pass over two literals, and more after a long run of them. Returns the next position. */
LZD_INLINE uint32_t lzd_take_literals(const struct lzd_matching *matching, uint32_t at) {
    enum { PATIENCE = 7 }; /* The step grows by 1 for every 2^PATIENCE literals. */
    lzd_near_note_literal(&matching->near, matching->matches.text, at);
    lzd_near_note_literal(&matching->near, matching->matches.text, at + 1);
    return at + 2 + (uint32_t)lzd_skip_after(at - matching->matches.anchor, PATIENCE);
}

#endif
