/*
 * encoder.c - the cheapest way to name each half's source
 *
 * A first pass finds each half's best far symbol: its phrase's last use, or its definition, at the
 * prices of the previous chunk's code. Nothing there waits for the half before, so the cache misses
 * overlap. A second pass follows the cursors, and puts the first near symbol that fits in its
 * place; pricing those too gains only 0.15%. A code is then fitted to the chunk. O(1) time a half.
 */
#include "coding/pairs/encoder.h"

#include "coding/pairs/near.h"

enum {
    LOOKAHEAD = LZD_SPARE_HALVES,
    RAW_COUNT_BITS = 5,
    NEVER_USED = 0x40 /* in every byte: further away than any gap can reach */
};

/* By half of the chunk. */
struct choices {
    uint32_t count;
    uint32_t *source; /* and later the cursor; those of the chunk before stand in front */
    uint32_t *raw;    /* raw bits << RAW_COUNT_BITS | their number */
    uint16_t *symbol;
};

void lzd_slot_encoder_reset(struct lzd_slot_encoder *encoder) {
    enum { BYTE_GUESS = 8, OTHER_GUESS = 6 };
    memset(encoder->cursor, 0, sizeof encoder->cursor);
    memset(encoder->length, OTHER_GUESS, sizeof encoder->length);
    memset(encoder->length, BYTE_GUESS, LZD_BYTE_SLOTS);
    encoder->has_code = false;
}

void lzd_slot_encoder_release(struct lzd_slot_encoder *encoder,
                              const struct lzd_allocator *allocator) {
    lzd_buffer_release(allocator, &encoder->last_use);
    lzd_buffer_release(allocator, &encoder->chunk);
}

/* ---- Choosing ---- */

/* What a gap costs, by its top bit. The two buckets that share one are priced as the cheaper. */
static void price_gaps(const uint8_t *length, uint8_t price[32]) {
    memset(price, UINT8_MAX, 32);
    for (unsigned raw_bits = 0; raw_bits < LZD_GAP_BUCKETS / 2 - 1; raw_bits++) {
        const uint8_t *buckets = length + 2 * raw_bits + 2;
        price[raw_bits + 1] = (uint8_t)(raw_bits + LZD_MIN(buckets[0], buckets[1]));
    }
    price[0] = LZD_MIN(length[0], length[1]);
}

/* Find each half's cheapest far source: its cursor * 2, plus 1 if it is a pair. */
LZD_INLINE void choose_far(struct lzd_slot_encoder *encoder, const struct lzd_pairs *pairs,
                           uint32_t first, struct choices choices) {
    uint8_t use_price[32], definition_price[32];
    price_gaps(encoder->length + LZD_FIRST_USE, use_price);
    price_gaps(encoder->length + LZD_FIRST_DEFINITION, definition_price);
    uint32_t *last_use = encoder->last_use.data;
    const uint32_t *phrases = pairs->phrase + first;
    for (uint32_t i = 0, slot = LZD_BYTE_SLOTS + first; i < choices.count; i++, slot++) {
        lzd_prefetch(&last_use[phrases[(size_t)i + LOOKAHEAD]]);
        uint32_t phrase = phrases[i], after_use = last_use[phrase];
        last_use[phrase] = slot + 1;
        uint32_t source = 2 * (phrase + 1), price;
        if (LZD_LIKELY(phrase >= LZD_FIRST_FACTOR)) {
            uint32_t past = lzd_definition_slot(phrase) + 2;
            source = 2 * past + 1;
            price = definition_price[lzd_top_bit((slot - past) / 2 | 1)];
        } else {
            price = encoder->length[phrase];
        }
        choices.source[i] =
            use_price[lzd_top_bit((slot - after_use) | 1)] < price ? 2 * after_use : source;
    }
}

/* The first near symbol among `fits` whose source is in the past, or 0. Sets its cursor. */
LZD_INLINE uint32_t first_near(uint32_t fits, const uint32_t *own_cursor, uint32_t slot,
                               uint32_t phrase, uint32_t *past) {
    for (; fits; fits &= fits - 1) {
        uint32_t age = lzd_low_bit(fits) / LZD_NEAR_BITS, step = lzd_low_bit(fits) % LZD_NEAR_BITS;
        uint32_t after_slot = *(own_cursor - 1 - age) + step + 1;
        uint32_t after_pair =
            phrase >= LZD_FIRST_FACTOR ? lzd_definition_slot(phrase) + 2 : UINT32_MAX;
        *past = step < LZD_NEAR_SLOTS ? after_slot : after_pair;
        if (LZD_LIKELY(*past <= slot))
            return LZD_FIRST_NEAR + age * LZD_NEAR_PER_CURSOR + step;
    }
    return 0;
}

/* Turn each source into a cursor and a symbol, a near one where one fits. */
LZD_INLINE void choose_symbols(struct lzd_slot_encoder *encoder, const struct lzd_pairs *pairs,
                               uint32_t first, struct choices choices, lzd_near_fn *find_near) {
    const uint32_t *by_slot = pairs->phrase - LZD_BYTE_SLOTS;
    uint32_t *cursor = choices.source;
    memcpy(cursor - LZD_CURSORS, encoder->cursor, sizeof encoder->cursor);
    for (uint32_t i = 0, slot = LZD_BYTE_SLOTS + first; i < choices.count; i++, slot++, cursor++) {
        lzd_prefetch(by_slot + cursor[LOOKAHEAD] / 2);
        uint32_t phrase = by_slot[slot], past, raw = 0;
        uint32_t symbol =
            first_near(find_near(by_slot, cursor, phrase), cursor, slot, phrase, &past);
        if (!symbol) {
            uint32_t is_pair = *cursor % 2;
            past = *cursor / 2;
            symbol = phrase;
            if (LZD_LIKELY(past > LZD_BYTE_SLOTS)) {
                uint32_t gap = (slot - past) >> is_pair, raw_bits = lzd_gap_raw_bits(gap);
                symbol = LZD_FIRST_USE + is_pair * LZD_GAP_BUCKETS + lzd_gap_bucket(gap);
                raw = (gap & ((1U << raw_bits) - 1)) << RAW_COUNT_BITS | raw_bits;
            }
        }
        *cursor = past;
        choices.symbol[i] = (uint16_t)symbol;
        choices.raw[i] = raw;
    }
    memcpy(encoder->cursor, cursor - LZD_CURSORS, sizeof encoder->cursor);
}

static void choose_portable(struct lzd_slot_encoder *encoder, const struct lzd_pairs *pairs,
                            uint32_t first, struct choices choices) {
    choose_far(encoder, pairs, first, choices);
    choose_symbols(encoder, pairs, first, choices, lzd_near_portable);
}

#ifdef __x86_64__
LZD_TARGET_AVX2 __attribute__((flatten)) static void choose_avx2(struct lzd_slot_encoder *encoder,
                                                                 const struct lzd_pairs *pairs,
                                                                 uint32_t first,
                                                                 struct choices choices) {
    choose_far(encoder, pairs, first, choices);
    choose_symbols(encoder, pairs, first, choices, lzd_near_avx2);
}
#endif

static void choose(struct lzd_slot_encoder *encoder, const struct lzd_pairs *pairs, uint32_t first,
                   struct choices choices) {
#ifdef __x86_64__
    if (encoder->cpu >= LZD_CPU_AVX2) {
        choose_avx2(encoder, pairs, first, choices);
        return;
    }
#endif
    choose_portable(encoder, pairs, first, choices);
}

/* ---- Writing ---- */

/* Fit a code to the chunk. Returns false if the previous chunk's does as well, and keeps that. */
static bool renew_code(struct lzd_slot_encoder *encoder, const struct lzd_stream_counts *counts) {
    uint32_t frequency[LZD_MAX_SYMBOLS];
    uint8_t length[LZD_SLOT_SYMBOLS];
    lzd_streams_sum(counts, 0, 1, frequency);
    lzd_huffman_choose(frequency, LZD_SLOT_SYMBOLS, length);
    bool can_keep = encoder->has_code;
    for (unsigned symbol = 0; symbol < LZD_SLOT_SYMBOLS && can_keep; symbol++)
        can_keep = !frequency[symbol] || encoder->length[symbol] != LZD_NO_CODE;
    if (can_keep && lzd_huffman_bits(frequency, encoder->length, LZD_SLOT_SYMBOLS) <=
                        lzd_huffman_bits(frequency, length, LZD_SLOT_SYMBOLS) +
                            lzd_huffman_lengths_bits(length, LZD_SLOT_SYMBOLS))
        return false;
    memcpy(encoder->length, length, sizeof length);
    return encoder->has_code = true;
}

static uint8_t *put_raw_bits(uint8_t *next, struct choices choices) {
    enum { COUNT_MASK = (1 << RAW_COUNT_BITS) - 1 };
    struct lzd_bit_writer out = {0};
    out.next = next;
    choices.raw[choices.count] = 0;
    for (const uint32_t *raw = choices.raw; raw < choices.raw + choices.count; raw += 2) {
        lzd_bits_add(&out, raw[0] >> RAW_COUNT_BITS, raw[0] & COUNT_MASK);
        lzd_bits_put(&out, raw[1] >> RAW_COUNT_BITS, raw[1] & COUNT_MASK);
    }
    return lzd_bits_finish(&out);
}

static size_t put_chunk(struct lzd_slot_encoder *encoder, struct choices choices, uint8_t *bytes) {
    struct lzd_stream_counts counts;
    lzd_streams_count(choices.symbol, choices.count, &counts);
    bool is_new = renew_code(encoder, &counts);
    const uint8_t *length = encoder->length;
    const uint8_t *const lengths[LZD_STREAMS] = {length, length, length, length};

    struct lzd_bit_writer out = {0};
    out.next = bytes;
    lzd_bits_put_gamma(&out, choices.count - 1);
    lzd_bits_put(&out, is_new, 1);
    if (is_new)
        lzd_huffman_put_lengths(&out, length, LZD_SLOT_SYMBOLS);
    lzd_streams_put(&out, choices.symbol, choices.count, &counts, lengths, LZD_SLOT_SYMBOLS);
    return (size_t)(put_raw_bits(out.next, choices) - bytes);
}

/* Make room for the phrases that the chunk adds, and mark them unused. */
static bool add_phrases(struct lzd_slot_encoder *encoder, const struct lzd_allocator *allocator,
                        const struct lzd_pairs *pairs, uint32_t first) {
    size_t known = (first ? LZD_FIRST_FACTOR + first / 2 : 0) * sizeof(uint32_t);
    size_t needed = (LZD_FIRST_FACTOR + (size_t)pairs->halves / 2) * sizeof(uint32_t);
    if (!lzd_buffer_reserve(allocator, &encoder->last_use, needed, LZD_MAX(2 * needed, pairs->size),
                            known))
        return false;
    memset((uint8_t *)encoder->last_use.data + known, NEVER_USED, needed - known);
    return true;
}

enum lzd_status lzd_slots_encode(struct lzd_slot_encoder *encoder,
                                 const struct lzd_allocator *allocator,
                                 const struct lzd_pairs *pairs, uint32_t first, uint8_t *out,
                                 size_t *size) {
    struct choices choices = {.count = pairs->halves - first};
    size_t room = LZD_CURSORS + choices.count + LOOKAHEAD;
    size_t bytes = room * (sizeof *choices.source + sizeof *choices.raw + sizeof *choices.symbol);
    if (!add_phrases(encoder, allocator, pairs, first) ||
        !lzd_buffer_reserve(allocator, &encoder->chunk, bytes, 2 * bytes, 0))
        return LZD_ERR_MEMORY;
    choices.raw = encoder->chunk.data;
    choices.source = choices.raw + room + LZD_CURSORS;
    choices.symbol = (uint16_t *)(choices.raw + 2 * room);
    memset(choices.source + choices.count, 0, LOOKAHEAD * sizeof *choices.source);
    choose(encoder, pairs, first, choices);
    *size = put_chunk(encoder, choices, out);
    return LZD_OK;
}
