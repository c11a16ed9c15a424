/*
 * half.h - the model: how one half is coded, written once for both directions
 *
 * A phrase's number is close to random, but the text before a half says much about how it starts.
 * So a half is narrowed down in steps, each one or two symbols of the mixer:
 *
 *     first byte --> route --+--> just that byte
 *                            +--> an offered source
 *                            +--> a tier --> second byte --> band of ranks --> rank, flat
 *
 * Each function takes the true value, which a decoder leaves 0, and returns the coded one.
 * Invariant: a decoder can only name what exists, whatever the payload holds.
 * Cost: three to six symbols, and for a ranked half two cache misses in a row: member and source.
 */
#ifndef LZD_CODING_PAIR_MODEL_HALF_H
#define LZD_CODING_PAIR_MODEL_HALF_H

#include "coding/pair_model/routes.h"

struct lzd_half {
    uint32_t phrase, length; /* given by an encoder */
    unsigned first, second;  /* given by an encoder; the second as far as it picks the group */
    enum lzd_half_kind kind;
    uint32_t source; /* unless it is a byte */
    uint32_t from;   /* for a decoder: the source's offset */
};

/* The encoder's choice: the first offer of the phrase, or else its group. */
LZD_INLINE unsigned lzd_choose_route(const struct lzd_pass *pass, const struct lzd_routes *routes,
                                     const struct lzd_half *half) {
    if (half->phrase < LZD_FIRST_FACTOR)
        return LZD_ROUTE_BYTE;
    if (routes->lengths >> half->length % 64 & 1)
        for (unsigned open = routes->question.allowed & LZD_OFFER_ROUTES; open; open &= open - 1) {
            uint32_t source = lzd_route_source(routes, lzd_low_bit(open));
            if (lzd_source_length(pass, source) == half->length &&
                lzd_source_phrase(pass->phrase, source) == half->phrase)
                return lzd_low_bit(open);
        }
    return LZD_ROUTE_TIER + lzd_group_tier(lzd_groups_find(pass->groups, half->first, half->second),
                                           pass->places[half->phrase - LZD_FIRST_FACTOR]);
}

/* Band 0 is the older half of a tier's `size` ranks, 1 the older half of the rest, and so on. */
LZD_INLINE uint32_t lzd_code_rank(struct lzd_pass *pass, struct lzd_mode mode,
                                  const struct lzd_half *half, unsigned tier, uint32_t size,
                                  uint32_t rank) {
    unsigned last = LZD_MIN(lzd_top_bit(size), LZD_SYMBOLS - 1), band = 0;
    if (!mode.decoding) {
        band = lzd_top_bit(size) - lzd_top_bit(rank);
        band = LZD_MIN(band - (rank > size >> band), last);
    }
    uint32_t group = (half->first << 8 | half->second) * LZD_TIERS + tier;
    struct lzd_question question = {{&pass->fixed->ranked[tier][last],
                                     lzd_hashed_row(pass, lzd_context_hash(LZD_TAG_BAND, group))},
                                    2,
                                    (2u << last) - 1,
                                    LZD_STEP};
    band = lzd_ask(pass, mode, &question, band);
    uint32_t lowest = band == last ? 1 : (size >> (band + 1)) + 1;
    return lowest + lzd_code_uniform(&pass->coder, mode.decoding, rank - lowest,
                                     (size >> band) - lowest + 1);
}

/* Code which member of its group's tier the half is, take its source, and promote it. */
LZD_INLINE void lzd_code_member(struct lzd_pass *pass, struct lzd_mode mode, unsigned tier,
                                struct lzd_half *half) {
    struct lzd_factor_group *group = lzd_groups_find(pass->groups, half->first, half->second);
    uint32_t factor = half->phrase - LZD_FIRST_FACTOR, end = group->end[tier];
    lzd_prefetch(group->segment + lzd_segment_of(end - 1));
    uint32_t rank = lzd_code_rank(pass, mode, half, tier, end - group->end[tier + 1],
                                  mode.decoding ? 0 : end - pass->places[factor]);
    struct lzd_group_member *member = lzd_group_member(group, end - rank);
    half->source = member->source;
    half->from = member->note;
    if (mode.decoding)
        lzd_prefetch(pass->text + half->from);
    lzd_prefetch(pass->offset + half->source / 2);
    lzd_prefetch(pass->firsts + half->source / 2);

    uint32_t target = lzd_groups_promote(pass->groups, half->first, half->second, tier, rank);
    struct lzd_group_member *other = lzd_group_member(group, target);
    if (!mode.decoding) {
        pass->places[other->note] = end - rank;
        pass->places[factor] = target;
    }
    *member = *other;
    uint32_t now = pass->context.half;
    *other = (struct lzd_group_member){2 * now, mode.decoding ? pass->offset[now] : factor};
}

/* Code a half, and fill in its kind and source. */
LZD_INLINE void lzd_code_half(struct lzd_pass *pass, struct lzd_mode mode, struct lzd_half *half) {
    const struct lzd_hint *hint = lzd_hint_place(pass);
    unsigned trust = lzd_trust(pass, hint);
    lzd_prefetch(pass->offset + hint->half);
    half->first = lzd_code_first(pass, mode, hint, trust, half->first);
    trust &= 0u - (hint->first == half->first);
    struct lzd_routes routes = lzd_find_routes(pass, hint, trust, half->first);
    unsigned route = lzd_ask(pass, mode, &routes.question,
                             mode.decoding ? 0 : lzd_choose_route(pass, &routes, half));
    if (route >= LZD_ROUTE_TIER) {
        unsigned tier = route - LZD_ROUTE_TIER;
        half->kind = LZD_KIND_RANKED;
        if (pass->second_mask)
            half->second =
                lzd_code_second(pass, mode, hint, trust, tier, half->first, half->second);
        lzd_code_member(pass, mode, tier, half);
    } else if (route >= LZD_ROUTE_OFFER) {
        half->kind =
            (route - LZD_ROUTE_OFFER) / 2 == LZD_BY_CURSOR ? LZD_KIND_FOLLOWED : LZD_KIND_JUMPED;
        half->source = lzd_route_source(&routes, route);
        half->from = pass->offset[half->source / 2];
    } else {
        half->kind = LZD_KIND_BYTE;
    }
}

LZD_INLINE void lzd_follow_source(struct lzd_pass *pass, const struct lzd_half *half) {
    struct lzd_context *context = &pass->context;
    bool given_up = context->following & (half->kind != LZD_KIND_FOLLOWED);
    context->spare = given_up ? context->cursor : context->spare;
    context->following = half->kind != LZD_KIND_RANKED;
    context->cursor = lzd_source_end(half->source);
    lzd_challenge_echo(pass, pass->offset[context->cursor]);
}

/*
 * Move past a coded half, which is in the text and the offsets by now. `bytes` is any copy of it.
 * Returns false if memory runs out.
 */
LZD_INLINE bool lzd_learn_half(struct lzd_pass *pass, struct lzd_mode mode,
                               const struct lzd_half *half, const uint8_t *bytes) {
    struct lzd_context *context = &pass->context;
    lzd_pass_bytes(pass, bytes, half->length);
    if (half->kind != LZD_KIND_BYTE)
        lzd_follow_source(pass, half);
    context->history = context->history * LZD_KINDS + half->kind;
    uint32_t now = context->half++;
    lzd_store64(pass->firsts + now, bytes[0]); /* and zeros for a scan to run into */
    if (now % 2 == 0)
        return true;
    uint32_t start = pass->offset[now - 1], factor = now / 2, place;
    struct lzd_group_member member = {4 * factor + 1, mode.decoding ? start : factor};
    if (!lzd_groups_add(pass->groups, pass->text[start], pass->text[start + 1] & pass->second_mask,
                        member, &place))
        return false;
    if (!mode.decoding)
        pass->places[factor] = place;
    return true;
}

#endif
