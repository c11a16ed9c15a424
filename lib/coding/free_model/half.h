/* half.h */
#ifndef LZD_CODING_FREE_MODEL_HALF_H
#define LZD_CODING_FREE_MODEL_HALF_H

#include "coding/free_model/state.h"

struct lzd_way {
    bool decoding, full;
    lzd_aging_mixer *mix;
};

LZD_INLINE void lzd_listed(struct lzd_contexts *c, uint32_t row) {
    c->row[c->count] = row, c->check[c->count] = 0;
    c->listed = ++c->count;
}
LZD_INLINE uint32_t lzd_hash(unsigned kind, uint32_t value) {
    return (uint32_t)((((uint64_t)kind << 32) + value + 1) * 0x9E3779B97F4A7C15u >> 32);
}
LZD_INLINE void lzd_hashed(const struct lzd_walk *w, struct lzd_contexts *c, uint32_t hash,
                           unsigned offset) {
    c->row[c->count] = LZD_LISTED_ROWS + (hash >> w->row_shift) + offset;
    c->check[c->count++] = (hash & 0xff00) | 0x100;
}
LZD_INLINE unsigned lzd_say(struct lzd_walk *w, struct lzd_way way, const struct lzd_contexts *c,
                            unsigned symbol) {
    return way.mix(&w->coder, way.decoding, w->rows, c, symbol);
}
#define CONTEXTS(c)                                                                                \
    struct lzd_contexts c;                                                                         \
    c.count = c.listed = 0, c.allowed = LZD_ALL_SYMBOLS
LZD_INLINE uint32_t lzd_last(uint64_t tail, unsigned n) { return (uint32_t)(tail >> (64 - 8 * n)); }

LZD_INLINE unsigned lzd_echo(const struct lzd_walk *w, unsigned k, unsigned ahead) {
    uint32_t d = w->distance[k];
    return d <= w->at && d > ahead ? w->text[w->at - d + ahead] : 0;
}

LZD_INLINE unsigned lzd_code_token(struct lzd_walk *w, struct lzd_way way, unsigned token) {
    CONTEXTS(c);
    lzd_listed(&c, LZD_ROWS_TOKEN + (w->tokens & 255));
    lzd_hashed(w, &c, lzd_hash(1, lzd_last(w->tail, 1) | LZD_MIN(w->run, 3) << 8), 0);
    if (way.full) {
        lzd_hashed(w, &c, lzd_hash(2, lzd_echo(w, 0, 0) | LZD_MIN(w->run, 15) << 8), 0);
        lzd_hashed(w, &c, lzd_hash(3, lzd_last(w->tail, 3) | LZD_MIN(w->run, 1) << 24), 0);
    }
    return lzd_say(w, way, &c, token);
}

LZD_INLINE unsigned lzd_code_byte(struct lzd_walk *w, struct lzd_way way, unsigned role,
                                  uint64_t tail, unsigned byte) {
    unsigned echo = lzd_echo(w, 0, role == 2), set = role * 4 + LZD_MIN(w->run, 3);
    uint32_t h[3] = {lzd_hash(8, lzd_last(tail, 1) | role << 8), lzd_hash(9, lzd_last(tail, 2)),
                     lzd_hash(10, lzd_last(tail, 3))};
    unsigned high = 0, low = 0;
#pragma GCC unroll 2
    for (unsigned stage = 0; stage < 2; stage++) {
        unsigned offset = stage ? 1 + high : 0;
        CONTEXTS(c);
        lzd_listed(&c, LZD_ROWS_ROLE + role * 17 + offset);
        lzd_listed(&c, LZD_ROWS_GUESS + (set * 2 + stage) * 17 +
                           (stage ? LZD_MIN(echo ^ high << 4, 16) : echo >> 4));
        lzd_hashed(w, &c, h[0], offset);
        lzd_hashed(w, &c, h[1], offset);
        if (way.full)
            lzd_hashed(w, &c, h[2], offset);
        if (stage)
            low = lzd_say(w, way, &c, byte & 15);
        else
            high = lzd_say(w, way, &c, byte >> 4);
    }
    return high << 4 | low;
}

LZD_INLINE uint32_t lzd_code_bits(struct lzd_walk *w, struct lzd_way way, uint32_t value,
                                  unsigned bits) {
    uint64_t unit = w->coder.range >> bits;
    if (way.decoding)
        value = lzd_coder_peek(&w->coder, unit, 1u << bits);
    lzd_coder_keep(&w->coder, way.decoding, unit, value, value + 1);
    return value;
}

LZD_INLINE uint64_t lzd_code_number(struct lzd_walk *w, struct lzd_way way, unsigned use,
                                    uint64_t number) {
    number += 8;
    unsigned extra = way.decoding ? 0 : lzd_top_bit(number) - 3;
    CONTEXTS(c);
    lzd_listed(&c, LZD_ROWS_NUMBER + use * 18);
    lzd_hashed(w, &c, lzd_hash(16 + use, lzd_last(w->tail, 1)), 0);
    unsigned a = lzd_say(w, way, &c, extra / 2);
    c.count = 0;
    lzd_listed(&c, LZD_ROWS_NUMBER + use * 18 + 1 + a);
    unsigned b = lzd_say(w, way, &c, extra % 2 * 8 + (unsigned)(number >> extra & 7));
    extra = a * 2 + b / 8;
    uint64_t top = 8 + b % 8;
    if (extra == 0)
        return top - 8;
    if (use == 0 && extra > 3)
        return (top << extra) +
               lzd_code_bits(w, way, (uint32_t)number & ((1u << extra) - 1), extra) - 8;
    if (extra > 4)
        top = top << (extra - 4) |
              lzd_code_bits(w, way, (uint32_t)(number >> 4) & ((1u << (extra - 4)) - 1), extra - 4);
    unsigned bits = LZD_MIN(extra, 4);
    c.count = c.listed = 0, c.allowed = (1u << (1u << bits)) - 1;
    lzd_hashed(w, &c, lzd_hash(20 + use, extra > 4 ? 256 + a : a * 16 + b), 0);
    return (top << bits) + lzd_say(w, way, &c, (unsigned)number & ((1u << bits) - 1)) - 8;
}

LZD_INLINE struct lzd_slot_group *lzd_group_of(const struct lzd_walk *w, uint32_t key) {
    return &w->groups[(uint16_t)(key * 40503u) >> w->group_shift];
}

LZD_INLINE uint32_t lzd_code_place(struct lzd_walk *w, struct lzd_way way, uint32_t key,
                                   uint32_t size, uint32_t rank) {
    unsigned last = LZD_MIN(lzd_top_bit(size), LZD_SYMBOLS - 1), band = 0;
    if (!way.decoding) {
        band = lzd_top_bit(size) - lzd_top_bit(rank);
        band = LZD_MIN(band - (rank > size >> band), last);
    }
    CONTEXTS(c);
    c.allowed = (2u << last) - 1;
    lzd_listed(&c, LZD_ROWS_BAND + lzd_top_bit(size));
    lzd_hashed(w, &c, lzd_hash(24, key), 0);
    band = lzd_say(w, way, &c, band);
    if (band > last) {
        w->coder.failed = true;
        return 1;
    }
    uint32_t lowest = band == last ? 1 : (size >> (band + 1)) + 1;
    return lowest +
           lzd_code_uniform(&w->coder, way.decoding, rank - lowest, (size >> band) - lowest + 1);
}

/* Three nibbles. */
LZD_INLINE unsigned lzd_spell_length(uint32_t length) {
    return length < 14    ? (length - 2) << 8
           : length < 46  ? 0xc00 + ((length - 14) << 4) + (length >= 30 ? 0 : 0)
           : length < 302 ? 0xe00 + length - 46
                          : 0xf00;
}

LZD_INLINE uint32_t lzd_code_length(struct lzd_walk *w, struct lzd_way way, unsigned token,
                                    uint32_t distance, uint32_t length) {
    unsigned guess[3], kind = token == LZD_TOKEN_GROUP   ? 0
                              : token == LZD_TOKEN_GAP   ? 1
                              : token < LZD_TOKEN_RECENT ? 2
                                                         : 3;
    uint64_t edges = 0;
    uint32_t start = 0;
    if (distance <= w->at - w->origin) {
        uint32_t from = w->at - distance - w->origin + 2;
        edges = lzd_load64(w->edges + from / 8) >> from % 8 & (((uint64_t)1 << 56) - 1);
    }
    if (distance <= w->at && distance > 1)
        start = lzd_load32(w->text + w->at - distance) & 0xffff;
    for (unsigned i = 0; i < 2; i++, edges &= edges - 1)
        guess[i] = lzd_spell_length(edges ? lzd_low_bit(edges) + 2 : 302);
    guess[2] =
        lzd_spell_length(w->length[token >= LZD_TOKEN_RECENT ? token - LZD_TOKEN_RECENT : 0]);
    unsigned spelt = way.decoding ? 0 : lzd_spell_length(length), said = 0;
    uint32_t h = lzd_hash(25, start | kind << 16);
    for (unsigned stage = 0;; stage++) {
        unsigned shift = 8 - 4 * stage, node = stage == 0 ? 0 : stage == 1 ? said - 11 : 4;
        CONTEXTS(c);
        lzd_listed(&c, LZD_ROWS_LENGTH + token * 8 + node);
#pragma GCC unroll 4
        for (unsigned i = 0; i < 3; i++)
            lzd_listed(&c, LZD_ROWS_GUESS + (32 + (kind * 3 + i) * 2 + (stage > 0)) * 17 +
                               LZD_MIN(guess[i] >> shift ^ said << 4, 16));
        if (way.full)
            lzd_hashed(w, &c, h, stage == 2 ? 4 + said % 16 : node);
        said = said << 4 | lzd_say(w, way, &c, spelt >> shift & 15);
        if (stage == 0 && said < 12)
            return said + 2;
        if (stage == 0 && said == 15)
            break;
        if (stage == 1 && said < 0xe0)
            return said - 0xc0 + 14;
        if (stage == 2)
            return said - 0xe00 + 46;
    }
    uint64_t rest = lzd_code_number(w, way, 3, length - 302);
    return 302 + (uint32_t)LZD_MIN(rest, LZD_FREE_MODEL_CHUNK);
}

/* Move past a slot whose text is in place. */
LZD_INLINE void lzd_pass_slot(struct lzd_walk *w, struct lzd_way way, unsigned token,
                              uint32_t length) {
    if (way.full && w->slots) {
        uint32_t before = w->ring[(w->slots - 1) & w->ring_mask];
        uint32_t place = lzd_slot_join(
            w->store, &w->stored, lzd_group_of(w, lzd_load32(w->text + before) & 0xffff), before);
        if (!way.decoding)
            w->places[w->slots - 1] = place;
    }
    w->ring[w->slots++ & w->ring_mask] = w->at;
    w->at += length;
    w->tokens = w->tokens << 4 | token;
}

LZD_INLINE void lzd_pass_literal(struct lzd_walk *w, struct lzd_way way, unsigned byte) {
    lzd_pass_slot(w, way, LZD_TOKEN_LITERAL, 1);
    w->tail = w->tail >> 8 | (uint64_t)byte << 56;
    w->run++;
}

LZD_INLINE uint64_t lzd_tail_at(const uint8_t *text, uint32_t at) {
    if (LZD_LIKELY(at >= LZD_WORD))
        return lzd_load64(text + at - LZD_WORD);
    uint64_t tail = 0;
    for (uint32_t i = 0; i < at; i++)
        tail = tail >> 8 | (uint64_t)text[i] << 56;
    return tail;
}

LZD_INLINE void lzd_pass_copy(struct lzd_walk *w, struct lzd_way way, unsigned token,
                              uint32_t distance, uint32_t length) {
    if (distance > w->at)
        w->far = distance;
    else {
        for (unsigned k = token >= LZD_TOKEN_RECENT ? token - LZD_TOKEN_RECENT : LZD_KEPT - 1;
             k > 0; k--)
            w->distance[k] = w->distance[k - 1], w->length[k] = w->length[k - 1];
        w->distance[0] = distance, w->length[0] = length;
    }
    uint32_t edge = w->at - w->origin;
    w->edges[edge / 8] |= (uint8_t)(1 << edge % 8);
    edge += length;
    w->edges[edge / 8] |= (uint8_t)(1 << edge % 8);
    lzd_pass_slot(w, way, token, length);
    w->tail = lzd_tail_at(w->text, w->at);
    w->run = 0;
}

#endif
