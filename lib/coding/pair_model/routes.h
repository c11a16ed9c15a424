/*
 * routes.h - the ways to name a half once its first byte is known, and the choice among them
 *
 * A source is an earlier half (2j) or the factor that starts at an even one (2j + 1). When text
 * repeats, its halves follow the earlier ones, so three leads each offer a half that starts with
 * the right byte, and the factor that starts there: the cursor, just past the last source; the
 * hint; and the spare, which finds the way back after a stretch that differs.
 *
 *     route    0      1     2       3     4      5     6      7 ... 10
 *              byte   cursor        hint         spare        tier 0 ... 3 of a group
 *                     half  factor  half  factor half  factor
 *
 * Two offers of one length are nearly always one phrase, so only the first is allowed. That needs
 * no phrase numbers, which a decoder does not keep. O(1) a half.
 */
#ifndef LZD_CODING_PAIR_MODEL_ROUTES_H
#define LZD_CODING_PAIR_MODEL_ROUTES_H

#include "coding/pair_model/bytes.h"

enum {
    LZD_ROUTE_BYTE = 0,
    LZD_ROUTE_OFFER = 1,
    LZD_ROUTE_TIER = LZD_ROUTE_OFFER + 2 * LZD_LEADS,
    LZD_OFFER_ROUTES = (1 << LZD_ROUTE_TIER) - (1 << LZD_ROUTE_OFFER),
    LZD_SCAN = LZD_WORD, /* halves from a cursor on that can be offered */
    LZD_SHORT_HALF = 3,
    LZD_MIDDLE_HALF = 8
};

struct lzd_routes {
    uint32_t half[LZD_LEADS];
    uint64_t lengths; /* a bit for each one offered, modulo 64 */
    struct lzd_question question;
};

LZD_INLINE uint32_t lzd_source_end(uint32_t source) { return source / 2 + 1 + source % 2; }

LZD_INLINE uint32_t lzd_source_length(const struct lzd_pass *pass, uint32_t source) {
    return pass->offset[lzd_source_end(source)] - pass->offset[source / 2];
}

LZD_INLINE uint32_t lzd_source_phrase(const uint32_t *phrase, uint32_t source) {
    return source % 2 ? LZD_FIRST_FACTOR + source / 4 : phrase[source / 2];
}

LZD_INLINE uint32_t lzd_route_source(const struct lzd_routes *routes, unsigned route) {
    unsigned offer = route - LZD_ROUTE_OFFER;
    return 2 * routes->half[offer / 2] + offer % 2;
}

/* Whether a lead has a half is hard to predict, so this goes through the motions either way. */
LZD_INLINE void lzd_offer_route(const struct lzd_pass *pass, struct lzd_routes *routes,
                                enum lzd_lead lead, uint32_t half, bool found, unsigned grade) {
    uint32_t now = pass->context.half, present = found & (half < now);
    half &= 0 - present;
    uint32_t paired = present & ~half & (half + 1 < now), start = pass->offset[half];
    uint32_t length = pass->offset[half + present] - start;
    uint32_t factor_length = pass->offset[half + 2 * paired] - start;
    uint64_t half_bit = (uint64_t)(length > 1) << length % 64 & ~routes->lengths;
    uint64_t factor_bit = (uint64_t)paired << factor_length % 64 & ~routes->lengths;
    unsigned open = (half_bit != 0) + 2u * (factor_bit != 0);
    unsigned size = (unsigned)(length > 1) + (length > LZD_SHORT_HALF) + (length > LZD_MIDDLE_HALF);
    routes->lengths |= half_bit | factor_bit;
    routes->half[lead] = half;
    routes->question.allowed |= open << (LZD_ROUTE_OFFER + 2 * lead);
    routes->question.row[lead] = &pass->fixed->offered[lead][grade & (0 - present)][size][open];
}

/* Offer the first half from `cursor` on that starts with `first`. */
LZD_INLINE void lzd_offer_near(const struct lzd_pass *pass, struct lzd_routes *routes,
                               enum lzd_lead lead, uint32_t cursor, unsigned first) {
    uint64_t differences = lzd_load64(pass->firsts + cursor) ^ first * LZD_EVERY_BYTE;
    uint64_t equal = (differences - LZD_EVERY_BYTE) & ~differences & LZD_EVERY_BYTE << 7;
    unsigned skip = lzd_low_bit(equal | UINT64_C(1) << 63) / 8;
    lzd_offer_route(pass, routes, lead, cursor + skip, equal != 0, LZD_MIN(skip, LZD_GRADES - 1));
}

/* `trust` is 0 if the hint starts with another byte. */
LZD_INLINE struct lzd_routes lzd_find_routes(const struct lzd_pass *pass,
                                             const struct lzd_hint *hint, unsigned trust,
                                             unsigned first) {
    const struct lzd_context *context = &pass->context;
    struct lzd_routes routes = {
        .question = {
            {[LZD_LEADS] =
                 &pass->fixed->history[context->history % LZD_HISTORIES][context->half % 2],
             lzd_hashed_row(pass, lzd_context_hash(LZD_TAG_ROUTE, first))},
            LZD_LEADS + 2,
            1 << LZD_ROUTE_BYTE,
            LZD_ROUTE_STEP}};
    lzd_offer_near(pass, &routes, LZD_BY_CURSOR, context->cursor, first);
    lzd_offer_route(pass, &routes, LZD_BY_HINT, hint->half, trust > 0, trust);
    lzd_offer_near(pass, &routes, LZD_BY_SPARE, context->spare, first);
#pragma GCC unroll 4
    for (unsigned tier = 0; tier < LZD_TIERS; tier++)
        routes.question.allowed |= (unsigned)(pass->groups->by_first[first].nibbles[tier] != 0)
                                   << (LZD_ROUTE_TIER + tier);
    return routes;
}

#endif
