/*
 * numbers.h - code the numbers of a copy: its gap, distance or rank, and its length
 *
 * A length is spelt in up to three nibbles, so that guesses can pick rows as they do for a byte.
 * The guesses are the first two edges in the source, which are the lengths that exact LZD would
 * take, and the length that last went with the distance. The source's letters say where words end.
 *
 *     length    2 ... 13    14 ... 45    46 ... 301    302 and more
 *     nibbles   0 ... B     C0 ... DF    E00 ... EFF   F, and a number
 *
 * Each function takes the true value, which a decoder ignores, and returns the coded one. O(1).
 */
#ifndef LZD_CODING_MATCH_MODEL_NUMBERS_H
#define LZD_CODING_MATCH_MODEL_NUMBERS_H

#include "coding/match_model/state.h"

enum {
    LZD_MANTISSA_BITS = 3,
    LZD_MANTISSAS = 1 << LZD_MANTISSA_BITS,
    LZD_MODELLED_LOW_BITS = 4,
    LZD_LETTERS = 12,
    LZD_TWO_NIBBLES = 14, /* the least length that is spelt so */
    LZD_THREE_NIBBLES = 46,
    LZD_UNSPELT = 302
};

/* The lowest `bits` of `value`, at most 31, all equally likely. */
LZD_INLINE uint32_t lzd_code_bits(struct lzd_walk *walk, struct lzd_way way, uint64_t value,
                                  unsigned bits) {
    uint64_t unit = walk->coder.range >> bits;
    uint32_t count = 1U << bits;
    uint32_t low =
        way.decoding ? lzd_coder_peek(&walk->coder, unit, count) : (uint32_t)value & (count - 1);
    lzd_coder_keep(&walk->coder, way.decoding, unit, low, low + 1);
    return low;
}

/* A number plus 8 is a 1, three bits of mantissa and `extra` more bits. Its last nibble is
 * modelled. */
LZD_INLINE uint64_t lzd_code_number(struct lzd_walk *walk, struct lzd_way way, enum lzd_row_use use,
                                    uint64_t number) {
    uint64_t value = number + LZD_MANTISSAS;
    unsigned extra = lzd_top_bit(value) - LZD_MANTISSA_BITS;
    uint32_t before = use << 8 | lzd_byte_back(walk, walk->at, 1);
    struct lzd_contexts contexts;
    lzd_start_contexts(&contexts, LZD_ROW_OF(magnitude) + use);
    lzd_add_hashed(walk, &contexts, lzd_topic_hash(LZD_MAGNITUDE_BY_BYTE, before), 0);
    unsigned magnitude = lzd_say(walk, way, &contexts, extra / 2);
    lzd_start_contexts(&contexts, LZD_ROW_OF(mantissa) + (size_t)use * LZD_SYMBOLS + magnitude);
    unsigned next = lzd_say(walk, way, &contexts,
                            extra % 2 * LZD_MANTISSAS + (unsigned)(value >> extra) % LZD_MANTISSAS);
    extra = 2 * magnitude + next / LZD_MANTISSAS;
    unsigned low_bits = use == LZD_USE_GAP ? 0 : LZD_MIN(extra, LZD_MODELLED_LOW_BITS);
    uint64_t coded = (uint64_t)(LZD_MANTISSAS + next % LZD_MANTISSAS) << extra;
    coded += (uint64_t)lzd_code_bits(walk, way, value >> low_bits, extra - low_bits) << low_bits;
    if (low_bits > 0) {
        uint32_t top =
            (use * LZD_SYMBOLS + magnitude) * LZD_SYMBOLS + (extra == low_bits ? next : 0);
        unsigned last = (1U << low_bits) - 1;
        contexts.listed = contexts.count = 0;
        lzd_add_hashed(walk, &contexts, lzd_topic_hash(LZD_LOW_BITS, top), 0);
        coded += lzd_say_up_to(walk, way, &contexts, last, (unsigned)value & last);
    }
    return coded - LZD_MANTISSAS;
}

/* A rank counts from 1, the newest of `size`. Band 0 is the older half, 1 half of the rest, ... */
LZD_INLINE uint32_t lzd_code_group_rank(struct lzd_walk *walk, struct lzd_way way, uint32_t key,
                                        uint32_t size, uint32_t rank) {
    unsigned last = LZD_MIN(lzd_top_bit(size), LZD_SYMBOLS - 1), band = 0;
    if (!way.decoding) {
        band = lzd_top_bit(size) - lzd_top_bit(rank);
        band = LZD_MIN(band - (rank > size >> band), last);
    }
    struct lzd_contexts contexts;
    lzd_start_contexts(&contexts, LZD_ROW_OF(band) + lzd_top_bit(size));
    lzd_add_hashed(walk, &contexts, lzd_topic_hash(LZD_BAND_BY_KEY, key), 0);
    band = lzd_say_up_to(walk, way, &contexts, last, band);
    uint32_t lowest = band == last ? 1 : (size >> (band + 1)) + 1;
    return lowest +
           lzd_code_uniform(&walk->coder, way.decoding, rank - lowest, (size >> band) - lowest + 1);
}

/* A length's nibbles, filled up to three with zeros. */
LZD_INLINE unsigned lzd_spell_length(uint32_t length) {
    uint32_t one = (length - LZD_MIN_LENGTH) << 8, two = 0xC00 + ((length - LZD_TWO_NIBBLES) << 4);
    uint32_t three = 0xE00 + LZD_MIN(length, LZD_UNSPELT) - LZD_THREE_NIBBLES;
    return length < LZD_TWO_NIBBLES ? one : length < LZD_THREE_NIBBLES ? two : three;
}

/* A bit for each of so many bytes of the source, from the last of a copy of length `least` on. */
LZD_INLINE uint32_t lzd_letters(const struct lzd_walk *walk, uint32_t distance, uint32_t least) {
    if (distance > walk->at || distance < least - 1 + LZD_LETTERS)
        return 0;
    const uint8_t *bytes = walk->text + (walk->at - distance + least - 1);
    uint32_t letters = 0;
    for (size_t i = 0; i < 2; i++) {
        uint64_t word = i == 0 ? lzd_load64(bytes) : lzd_load32(bytes + LZD_WORD);
        uint64_t above_63 = (word >> 6 | word >> 7) & UINT64_C(0x0101010101010101);
        letters |= (uint32_t)(above_63 * UINT64_C(0x0102040810204080) >> 56) << i * LZD_WORD;
    }
    return letters % (1 << LZD_LETTERS);
}

/* What is known before a length. */
struct lzd_length_clues {
    uint32_t kind, distance, by_key;
    unsigned guess[LZD_LENGTH_GUESSES]; /* spelt */
};

LZD_INLINE struct lzd_length_clues lzd_length_clues(const struct lzd_walk *walk, unsigned token,
                                                    uint32_t distance) {
    bool is_recent = token >= LZD_TOKEN_RECENT;
    uint32_t kind = is_recent ? LZD_COPY_KINDS - 1 : LZD_MIN(token, LZD_TOKEN_DISTANCE) - 1;
    uint32_t edge[2] = {LZD_EDGE_REACH, LZD_EDGE_REACH}, key = 0;
    if (distance <= walk->at - walk->slots.origin)
        lzd_find_edges(&walk->slots, walk->at - distance + LZD_MIN_LENGTH, edge);
    if (distance <= walk->at && distance > 1)
        key = lzd_key_at(walk->text + (walk->at - distance));
    return (struct lzd_length_clues){
        kind,
        distance,
        lzd_topic_hash(LZD_LENGTH_BY_KEY, kind << LZD_KEY_BITS | key),
        {lzd_spell_length(edge[0] + LZD_MIN_LENGTH), lzd_spell_length(edge[1] + LZD_MIN_LENGTH),
         lzd_spell_length(walk->recent[is_recent ? token - LZD_TOKEN_RECENT : 0].length)}};
}

/* Append nibble number `stage` of a spelling to those `said`, which leave lengths from `least`. */
LZD_INLINE unsigned lzd_code_length_nibble(struct lzd_walk *walk, struct lzd_way way,
                                           const struct lzd_length_clues *clues, unsigned stage,
                                           unsigned said, uint32_t least, unsigned spelt) {
    unsigned shift = 8 - 4 * stage, node = stage == 0   ? 0
                                           : stage == 1 ? said - 0xB
                                                        : LZD_LENGTH_NODES - 1;
    struct lzd_contexts contexts;
    lzd_start_contexts(&contexts,
                       LZD_ROW_OF(length) + (size_t)clues->kind * LZD_LENGTH_NODES + node);
#pragma GCC unroll 4
    for (size_t i = 0; i < LZD_LENGTH_GUESSES; i++) {
        size_t set = (i * LZD_COPY_KINDS + clues->kind) * 2 + (stage > 0);
        lzd_add_listed(&contexts, LZD_ROW_OF(foreseen) + set * LZD_GUESS_ROWS +
                                      lzd_guess_row(clues->guess[i] >> shift, said));
    }
    if (way.full) {
        uint32_t letters = lzd_letters(walk, clues->distance, least) | node << LZD_LETTERS;
        lzd_add_hashed(walk, &contexts, clues->by_key, node);
        lzd_add_hashed(walk, &contexts, lzd_topic_hash(LZD_LENGTH_BY_LETTERS, letters), 0);
    }
    return said * LZD_SYMBOLS + lzd_say(walk, way, &contexts, (spelt >> shift) % LZD_SYMBOLS);
}

LZD_INLINE uint64_t lzd_code_length(struct lzd_walk *walk, struct lzd_way way, unsigned token,
                                    struct lzd_copy copy) {
    struct lzd_length_clues clues = lzd_length_clues(walk, token, copy.distance);
    unsigned spelt = lzd_spell_length(copy.length);
    unsigned said = lzd_code_length_nibble(walk, way, &clues, 0, 0, LZD_MIN_LENGTH, spelt);
    if (said < 0xC)
        return LZD_MIN_LENGTH + said;
    if (said == 0xF)
        return LZD_UNSPELT + lzd_code_number(walk, way, LZD_USE_LENGTH,
                                             way.decoding ? 0 : copy.length - LZD_UNSPELT);
    uint32_t least = LZD_TWO_NIBBLES + (said - 0xC) * LZD_SYMBOLS;
    said = lzd_code_length_nibble(walk, way, &clues, 1, said, least, spelt);
    if (said < 0xE0)
        return least + said % LZD_SYMBOLS;
    least += said % LZD_SYMBOLS * LZD_SYMBOLS;
    return least + lzd_code_length_nibble(walk, way, &clues, 2, said, least, spelt) % LZD_SYMBOLS;
}

#endif
