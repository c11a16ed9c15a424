/*
 * encoder.c - the cheapest way to name each half's source
 *
 * A first pass finds each half's best far symbol: its phrase's last use, or its definition, at the
 * prices of the previous chunk's code. Nothing there waits for the half before, so the cache misses
 * overlap. A second pass follows the cursors, and puts the first near symbol that fits in its
 * place; pricing those too gains only 0.15%. A code is then fitted to the chunk. O(1) time a half.
 */
#include "coding/slots/encoder.h"

#include "coding/slots/near.h"

enum { LOOKAHEAD = 16, RAW_COUNT_BITS = 5 };

/* By half of the chunk. */
struct choices {
    uint32_t count;
    uint32_t *cursor; /* that the far symbol leaves */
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

/* All of `one` if the condition holds, else `other`, without a branch to mispredict. */
LZD_INLINE uint32_t pick(bool condition, uint32_t one, uint32_t other) {
    return other ^ ((one ^ other) & -(uint32_t)condition);
}

LZD_INLINE void choose_far(struct lzd_slot_encoder *encoder, const struct lzd_pairs *pairs,
                           uint32_t first, struct choices choices) {
    uint32_t *last_use = encoder->last_use.data;
    const uint32_t *phrases = pairs->phrase + first;
    const uint8_t *length = encoder->length;
    for (uint32_t i = 0, slot = LZD_BYTE_SLOTS + first; i < choices.count; i++, slot++) {
        lzd_prefetch(&last_use[phrases[LZD_MIN(i + LOOKAHEAD, choices.count)]]);
        uint32_t phrase = phrases[i], use = last_use[phrase];
        last_use[phrase] = slot;
        bool is_factor = phrase >= LZD_FIRST_FACTOR;
        uint32_t definition = lzd_definition_slot(phrase);
        uint32_t gap = pick(is_factor, (slot - definition) / 2 - 1, 0), use_gap = slot - use - 1;
        uint32_t symbol = pick(is_factor, LZD_FIRST_DEFINITION + lzd_gap_bucket(gap), phrase);
        uint32_t use_symbol = LZD_FIRST_USE + lzd_gap_bucket(use_gap);
        bool is_use = (use != 0) & (length[use_symbol] + lzd_gap_raw_bits(use_gap) <
                                    length[symbol] + lzd_gap_raw_bits(gap));
        gap = pick(is_use, use_gap, gap);
        unsigned raw_bits = lzd_gap_raw_bits(gap);
        choices.symbol[i] = (uint16_t)pick(is_use, use_symbol, symbol);
        choices.raw[i] = (gap & ((1U << raw_bits) - 1)) << RAW_COUNT_BITS | raw_bits;
        choices.cursor[i] = pick(is_use, use, pick(is_factor, definition + 1, phrase)) + 1;
    }
}

LZD_INLINE void choose_near(struct lzd_slot_encoder *encoder, const struct lzd_pairs *pairs,
                            uint32_t first, struct choices choices, lzd_near_fn *find_near) {
    const uint32_t *by_slot = pairs->phrase - LZD_BYTE_SLOTS;
    uint32_t cursor[LZD_CURSORS];
    memcpy(cursor, encoder->cursor, sizeof cursor);
    for (uint32_t i = 0, slot = LZD_BYTE_SLOTS + first; i < choices.count; i++, slot++) {
        lzd_prefetch(by_slot + choices.cursor[i + LOOKAHEAD]);
        uint32_t phrase = by_slot[slot], next = choices.cursor[i];
        uint32_t fits = find_near(by_slot, cursor, slot);
        uint32_t bit = lzd_low_bit(fits | 1U << 31), age = bit / LZD_NEAR_BITS,
                 step = bit % LZD_NEAR_BITS;
        uint32_t from = pick(age < 2, pick(age == 0, cursor[0], cursor[1]),
                             pick(age == 2, cursor[2], cursor[3]));
        uint32_t past =
            pick(step < LZD_NEAR_SLOTS, from + step + 1, lzd_definition_slot(phrase) + 2);
        next = pick(fits, past, next);
        choices.symbol[i] = (uint16_t)pick(fits, LZD_FIRST_NEAR + age * LZD_NEAR_PER_CURSOR + step,
                                           choices.symbol[i]);
        choices.raw[i] = pick(fits, 0, choices.raw[i]);
#pragma GCC unroll 4
        for (unsigned age = LZD_CURSORS - 1; age > 0; age--)
            cursor[age] = cursor[age - 1];
        cursor[0] = next;
    }
    memcpy(encoder->cursor, cursor, sizeof cursor);
}

static void choose_portable(struct lzd_slot_encoder *encoder, const struct lzd_pairs *pairs,
                            uint32_t first, struct choices choices) {
    choose_far(encoder, pairs, first, choices);
    choose_near(encoder, pairs, first, choices, lzd_near_portable);
}

#ifdef __x86_64__
LZD_TARGET_AVX2 __attribute__((flatten)) static void choose_avx2(struct lzd_slot_encoder *encoder,
                                                                 const struct lzd_pairs *pairs,
                                                                 uint32_t first,
                                                                 struct choices choices) {
    choose_far(encoder, pairs, first, choices);
    choose_near(encoder, pairs, first, choices, lzd_near_avx2);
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
    memset((uint8_t *)encoder->last_use.data + known, 0, needed - known);
    return true;
}

enum lzd_status lzd_slots_encode(struct lzd_slot_encoder *encoder,
                                 const struct lzd_allocator *allocator,
                                 const struct lzd_pairs *pairs, uint32_t first, uint8_t *out,
                                 size_t *size) {
    struct choices choices = {.count = pairs->halves - first};
    size_t room = choices.count + LOOKAHEAD;
    size_t bytes = room * (sizeof *choices.cursor + sizeof *choices.raw + sizeof *choices.symbol);
    if (!add_phrases(encoder, allocator, pairs, first) ||
        !lzd_buffer_reserve(allocator, &encoder->chunk, bytes, 2 * bytes, 0))
        return LZD_ERR_MEMORY;
    choices.cursor = encoder->chunk.data;
    choices.raw = choices.cursor + room;
    choices.symbol = (uint16_t *)(choices.raw + room);
    memset(choices.cursor + choices.count, 0, LOOKAHEAD * sizeof *choices.cursor);
    choose(encoder, pairs, first, choices);
    *size = put_chunk(encoder, choices, out);
    return LZD_OK;
}
