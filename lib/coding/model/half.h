/*
 * half.h - the model: how one half is coded, written once for both directions
 */
#ifndef LZD_CODING_MODEL_HALF_H
#define LZD_CODING_MODEL_HALF_H

#include "coding/model/state.h"

enum { LZD_BY_CURSOR, LZD_BY_HINT, LZD_BY_SPARE, LZD_LEADS };

enum {
    LZD_ROUTE_BYTE = 0,
    LZD_ROUTE_OFFER = 1,
    LZD_OFFERS = 2 * LZD_LEADS,
    LZD_ROUTE_TIER = LZD_ROUTE_OFFER + LZD_OFFERS,
    LZD_SCAN = 8,
    LZD_NO_BYTE = UINT8_MAX + 1
};

enum lzd_kind { LZD_KIND_BYTE, LZD_KIND_RANKED, LZD_KIND_JUMP, LZD_KIND_FOLLOWED };

struct lzd_pass {
    struct lzd_coder coder;
    struct lzd_context context;
    struct lzd_fixed_rows *fixed;
    struct lzd_row *hashed;
    struct lzd_hint *hints;
    uint32_t row_mask, hint_mask;
    uint8_t *firsts;
    uint32_t *places;
    struct lzd_groups *groups;
    const uint8_t *text;
    const uint32_t *offset;
    const uint32_t *phrase;
    unsigned step;
};

struct lzd_mode {
    bool decoding;
    lzd_mixer *mix;
};

struct lzd_half {
    uint32_t phrase;
    uint32_t length;
    uint32_t from;
    uint32_t source;
    unsigned first, second, route;
};

struct lzd_offers {
    uint32_t half[LZD_LEADS];
    unsigned allowed;
    struct lzd_row *row[LZD_LEADS];
};

LZD_INLINE unsigned lzd_ask(struct lzd_pass *pass, struct lzd_mode mode,
                            const struct lzd_question *question, unsigned symbol) {
    unsigned allowed = question->allowed;
    if ((allowed & (allowed - 1)) == 0)
        return lzd_low_bit(allowed);
    symbol = mode.mix(&pass->coder, mode.decoding, question, symbol);
    if (!mode.decoding || LZD_LIKELY(allowed >> symbol & 1))
        return symbol;
    pass->coder.failed = true;
    return lzd_low_bit(allowed);
}

LZD_INLINE uint32_t lzd_context_hash(unsigned tag, uint32_t value) {
    return (uint32_t)((uint32_t)(value * 8 + tag) * 0x9E3779B1u) >> 16;
}

LZD_INLINE struct lzd_row *lzd_hashed_row(const struct lzd_pass *pass, uint32_t hash) {
    return pass->hashed + (hash & pass->row_mask);
}

LZD_INLINE uint32_t lzd_last(uint64_t tail, unsigned bytes) {
    return (uint32_t)(tail >> (64 - 8 * bytes));
}

LZD_INLINE unsigned lzd_trust(const struct lzd_hint *hint, uint64_t tail) {
    static const uint8_t by_agreement[] = {0, 0, 0, 1, 2, 2, 2, 3};
    return by_agreement[(63 - lzd_top_bit((hint->tail ^ tail) | 1)) / 8];
}

LZD_INLINE unsigned lzd_low_guess(unsigned guess, unsigned high) {
    unsigned low = guess ^ high * LZD_NIBBLES;
    return LZD_MIN(low, LZD_NIBBLES);
}

LZD_INLINE unsigned lzd_code_first(struct lzd_pass *pass, struct lzd_mode mode, unsigned hinted,
                                   unsigned trust, unsigned first) {
    const struct lzd_context *context = &pass->context;
    struct lzd_fixed_rows *fixed = pass->fixed;
    unsigned followed = pass->firsts[context->cursor], before = lzd_last(context->tail, 1);
    unsigned kind = context->history % LZD_KINDS;
    unsigned run = context->history / LZD_KINDS % LZD_KINDS >= LZD_KIND_JUMP;
    uint32_t one = lzd_context_hash(0, before);
    uint32_t two = lzd_context_hash(1, lzd_last(context->tail, 2));
    uint32_t three = lzd_context_hash(2, lzd_last(context->tail, 3));
    struct lzd_question question = {{&fixed->first[0].after[before],
                                     &fixed->first[0].hinted[hinted / LZD_NIBBLES][trust],
                                     &fixed->followed[0][followed / LZD_NIBBLES][kind][run],
                                     lzd_hashed_row(pass, two), lzd_hashed_row(pass, three)},
                                    5,
                                    LZD_ALL_SYMBOLS,
                                    pass->step};
    unsigned high = lzd_ask(pass, mode, &question, first / LZD_NIBBLES);
    question = (struct lzd_question){
        {&fixed->first[1].after[before / LZD_NIBBLES * LZD_NIBBLES + high],
         &fixed->first[1].hinted[lzd_low_guess(hinted, high)][trust],
         &fixed->followed[1][lzd_low_guess(followed, high)][kind][run],
         lzd_hashed_row(pass, one + 1 + high), lzd_hashed_row(pass, two + 1 + high),
         lzd_hashed_row(pass, three + 1 + high)},
        6,
        LZD_ALL_SYMBOLS,
        pass->step};
    return high * LZD_NIBBLES + lzd_ask(pass, mode, &question, first % LZD_NIBBLES);
}

LZD_INLINE unsigned lzd_code_second(struct lzd_pass *pass, struct lzd_mode mode, unsigned hinted,
                                    unsigned trust, unsigned tier, const struct lzd_half *half) {
    struct lzd_byte_rows *rows = pass->fixed->second;
    unsigned first = half->first;
    uint32_t one = lzd_context_hash(3, first * LZD_TIERS + tier);
    uint32_t two = lzd_context_hash(4, lzd_last(pass->context.tail, 1) << 8 | first);
    uint32_t three = lzd_context_hash(5, lzd_last(pass->context.tail, 2) << 8 | first);
    struct lzd_question question = {
        {&rows[0].after[first], &rows[0].hinted[hinted / LZD_NIBBLES][trust],
         lzd_hashed_row(pass, one), lzd_hashed_row(pass, two), lzd_hashed_row(pass, three)},
        5,
        pass->groups->by_first[first].nibbles[tier],
        pass->step};
    unsigned high = lzd_ask(pass, mode, &question, half->second / LZD_NIBBLES);
    question = (struct lzd_question){
        {&rows[1].after[first / LZD_NIBBLES * LZD_NIBBLES + high],
         &rows[1].hinted[lzd_low_guess(hinted, high)][trust], lzd_hashed_row(pass, one + 1 + high),
         lzd_hashed_row(pass, two + 1 + high), lzd_hashed_row(pass, three + 1 + high)},
        5,
        lzd_groups_branch(pass->groups, first, high)->nibbles[tier],
        pass->step};
    return high * LZD_NIBBLES + lzd_ask(pass, mode, &question, half->second % LZD_NIBBLES);
}

/* How many halves from `cursor` on start with another byte than `first`; LZD_SCAN at most. */
LZD_INLINE unsigned lzd_scan(const struct lzd_pass *pass, uint32_t cursor, unsigned first) {
    const uint64_t ones = 0x0101010101010101;
    uint64_t differences = lzd_load64(pass->firsts + cursor) ^ first * ones;
    uint64_t equal = (differences - ones) & ~differences & ones << 7;
    return equal ? lzd_low_bit(equal) / 8 : LZD_SCAN;
}

LZD_INLINE uint32_t lzd_source_end(uint32_t source) { return source / 2 + 1 + source % 2; }

LZD_INLINE uint32_t lzd_source_length(const struct lzd_pass *pass, uint32_t source) {
    return pass->offset[lzd_source_end(source)] - pass->offset[source / 2];
}

LZD_INLINE uint32_t lzd_source_phrase(const uint32_t *phrase, uint32_t source) {
    return source % 2 ? LZD_FIRST_FACTOR + source / 4 : phrase[source / 2];
}

LZD_INLINE void lzd_offer(const struct lzd_pass *pass, struct lzd_offers *offers, uint64_t *lengths,
                          unsigned lead, uint32_t half, bool valid, unsigned grade) {
    uint32_t now = pass->context.half;
    valid &= half < now;
    half = valid ? half : 0;
    bool paired = valid & (half % 2 == 0) & (half + 1 < now);
    uint32_t start = pass->offset[half];
    uint32_t length = pass->offset[half + valid] - start;
    uint32_t pair_length = pass->offset[half + 2 * paired] - start;
    uint64_t single = (uint64_t)(length > 1) << length % 64 & ~*lengths;
    uint64_t pair = (uint64_t)paired << pair_length % 64 & ~*lengths;
    *lengths |= single | pair;
    unsigned open = (single != 0) + 2u * (pair != 0);
    offers->half[lead] = half;
    offers->allowed |= open << (LZD_ROUTE_OFFER + 2 * lead);
    unsigned size = (unsigned)(length > 1) + (length > 3) + (length > 8);
    offers->row[lead] =
        &pass->fixed->offered[lead][valid ? grade + 1 : 0][size][paired + (open != 0)];
}

LZD_INLINE struct lzd_offers lzd_find_offers(const struct lzd_pass *pass, uint32_t hint_half,
                                             unsigned trust, unsigned first) {
    const struct lzd_context *context = &pass->context;
    struct lzd_offers offers = {.allowed = 1 << LZD_ROUTE_BYTE};
    uint64_t lengths = 0;
    unsigned skip = lzd_scan(pass, context->cursor, first);
    lzd_offer(pass, &offers, &lengths, LZD_BY_CURSOR, context->cursor + skip, skip < LZD_SCAN,
              LZD_MIN(skip, LZD_SKIPS - 1));
    lzd_offer(pass, &offers, &lengths, LZD_BY_HINT, hint_half, trust > 0, trust);
    skip = lzd_scan(pass, context->spare, first);
    lzd_offer(pass, &offers, &lengths, LZD_BY_SPARE, context->spare + skip, skip < LZD_SCAN,
              LZD_MIN(skip, LZD_SKIPS - 1));
    for (unsigned tier = 0; tier < LZD_TIERS; tier++)
        offers.allowed |= (unsigned)(pass->groups->by_first[first].nibbles[tier] != 0)
                          << (LZD_ROUTE_TIER + tier);
    return offers;
}

LZD_INLINE uint32_t lzd_offer_source(const struct lzd_offers *offers, unsigned route) {
    unsigned offer = route - LZD_ROUTE_OFFER;
    return 2 * offers->half[offer / 2] + offer % 2;
}

LZD_INLINE unsigned lzd_choose_route(const struct lzd_pass *pass, const struct lzd_offers *offers,
                                     const struct lzd_half *half) {
    if (half->phrase < LZD_FIRST_FACTOR)
        return LZD_ROUTE_BYTE;
    for (unsigned open = offers->allowed & ((1 << LZD_OFFERS) - 1) << LZD_ROUTE_OFFER; open;
         open &= open - 1) {
        uint32_t source = lzd_offer_source(offers, lzd_low_bit(open));
        if (lzd_source_length(pass, source) == half->length &&
            lzd_source_phrase(pass->phrase, source) == half->phrase)
            return lzd_low_bit(open);
    }
    return LZD_ROUTE_TIER + lzd_group_tier(lzd_groups_find(pass->groups, half->first, half->second),
                                           pass->places[half->phrase - LZD_FIRST_FACTOR]);
}

LZD_INLINE unsigned lzd_code_route(struct lzd_pass *pass, struct lzd_mode mode,
                                   const struct lzd_offers *offers, const struct lzd_half *half) {
    const struct lzd_context *context = &pass->context;
    struct lzd_question question = {
        {
            offers->row[0],
            offers->row[1],
            offers->row[2],
            &pass->fixed
                 ->history[context->history % LZD_COUNT(pass->fixed->history)][context->half % 2],
            lzd_hashed_row(pass, lzd_context_hash(6, half->first)),
            lzd_hashed_row(
                pass, lzd_context_hash(6, (lzd_last(context->tail, 1) + 1) << 8 | half->first)),
        },
        6,
        offers->allowed,
        pass->step};
    return lzd_ask(pass, mode, &question, mode.decoding ? 0 : lzd_choose_route(pass, offers, half));
}

LZD_INLINE uint32_t lzd_code_rank(struct lzd_pass *pass, struct lzd_mode mode,
                                  const struct lzd_half *half, unsigned tier, uint32_t size,
                                  uint32_t rank) {
    unsigned last = LZD_MIN(lzd_top_bit(size), LZD_SYMBOLS - 1), band = 0;
    if (!mode.decoding) {
        band = lzd_top_bit(size) - lzd_top_bit(rank);
        band = LZD_MIN(band - (rank > size >> band), last);
    }
    struct lzd_question question = {
        {&pass->fixed->ranked[tier][last],
         lzd_hashed_row(pass, lzd_context_hash(7, (half->first << 8 | half->second) * 4 + tier))},
        2,
        (2u << last) - 1,
        pass->step};
    band = lzd_ask(pass, mode, &question, band);
    uint32_t lowest = band == last ? 1 : (size >> (band + 1)) + 1;
    return lowest + lzd_code_uniform(&pass->coder, mode.decoding, rank - lowest,
                                     (size >> band) - lowest + 1);
}

LZD_INLINE void lzd_code_member(struct lzd_pass *pass, struct lzd_mode mode, unsigned tier,
                                struct lzd_half *half) {
    struct lzd_group *group = lzd_groups_find(pass->groups, half->first, half->second);
    uint32_t factor = half->phrase - LZD_FIRST_FACTOR, end = group->end[tier];
    uint32_t rank = lzd_code_rank(pass, mode, half, tier, end - group->end[tier + 1],
                                  mode.decoding ? 0 : end - pass->places[factor]);
    struct lzd_member *member = lzd_group_member(group, end - rank);
    half->source = member->source;
    half->from = member->note;
    uint32_t target = lzd_groups_promote(pass->groups, half->first, half->second, tier, rank);
    struct lzd_member *other = lzd_group_member(group, target);
    if (!mode.decoding) {
        pass->places[other->note] = end - rank;
        pass->places[factor] = target;
    }
    *member = *other;
    uint32_t now = pass->context.half;
    *other = (struct lzd_member){2 * now, mode.decoding ? pass->offset[now] : factor};
}

LZD_INLINE void lzd_move_cursors(struct lzd_context *context, enum lzd_kind kind, uint32_t next) {
    if (kind != LZD_KIND_FOLLOWED && context->following)
        context->spare = context->cursor;
    context->following = kind != LZD_KIND_RANKED;
    context->cursor = next;
}

LZD_INLINE struct lzd_hint *lzd_hint_place(const struct lzd_pass *pass) {
    return pass->hints + (lzd_context_hash(0, lzd_last(pass->context.tail, 3)) & pass->hint_mask);
}

LZD_INLINE void lzd_code_half(struct lzd_pass *pass, struct lzd_mode mode, struct lzd_half *half) {
    struct lzd_context *context = &pass->context;
    const struct lzd_hint *hint = lzd_hint_place(pass);
    unsigned trust = lzd_trust(hint, context->tail);
    lzd_prefetch(pass->offset + hint->half);
    half->first = lzd_code_first(pass, mode, trust ? hint->first : LZD_NO_BYTE, trust, half->first);
    trust = hint->first == half->first ? trust : 0;
    struct lzd_offers offers = lzd_find_offers(pass, hint->half, trust, half->first);
    half->route = lzd_code_route(pass, mode, &offers, half);
    enum lzd_kind kind;
    if (half->route >= LZD_ROUTE_TIER) {
        unsigned tier = half->route - LZD_ROUTE_TIER;
        half->second =
            lzd_code_second(pass, mode, trust ? hint->second : LZD_NO_BYTE, trust, tier, half);
        lzd_code_member(pass, mode, tier, half);
        kind = LZD_KIND_RANKED;
        lzd_move_cursors(context, kind, lzd_source_end(half->source));
    } else if (half->route >= LZD_ROUTE_OFFER) {
        half->source = lzd_offer_source(&offers, half->route);
        half->from = pass->offset[half->source / 2];
        kind = half->route < LZD_ROUTE_OFFER + 2 ? LZD_KIND_FOLLOWED : LZD_KIND_JUMP;
        lzd_move_cursors(context, kind, lzd_source_end(half->source));
    } else {
        kind = LZD_KIND_BYTE;
        if (1 == 1 && context->cursor < context->half &&
            lzd_source_length(pass, 2 * context->cursor) == 1) {
            if (1 && pass->firsts[context->cursor] == half->first)
                kind = LZD_KIND_FOLLOWED;
            if (1 || kind)
                context->cursor++;
        }
    }
    context->history = context->history * LZD_KINDS + kind;
}

/* `bytes` is the half's text, and `offset` has its end. Returns false if memory runs out. */
LZD_INLINE bool lzd_learn_half(struct lzd_pass *pass, struct lzd_mode mode, const uint8_t *bytes,
                               uint32_t length) {
    struct lzd_context *context = &pass->context;
    uint32_t half = context->half++;
    *lzd_hint_place(pass) = (struct lzd_hint){context->tail, half, bytes[0], bytes[length > 1]};
    pass->firsts[half] = bytes[0];
    pass->firsts[half + 1] = 0;
    unsigned fresh = LZD_MIN(length, LZD_WORD);
    context->tail = context->tail >> 1 >> (8 * fresh - 1) | lzd_load64(bytes + length - fresh)
                                                                << (64 - 8 * fresh);
    if (half % 2 == 0)
        return true;
    uint32_t start = pass->offset[half - 1], place;
    struct lzd_member member = {2 * (half - 1) + 1, mode.decoding ? start : half / 2};
    if (!lzd_groups_add(pass->groups, pass->text[start], pass->text[start + 1], member, &place))
        return false;
    if (!mode.decoding)
        pass->places[half / 2] = place;
    return true;
}

#endif
