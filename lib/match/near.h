/*
 * near.h - LZ77 matches close at hand, for the lazy matcher and as escapes from LZD
 *
 * Two small lossy tables, both by the next few bytes: the latest start of a slot, and the latest
 * position of any kind, modulo 2^16. With them go the recent distances, and the price of a literal,
 * which says how short a match can pay. O(1) time for a literal or a copy.
 */
#ifndef LZD_MATCH_NEAR_H
#define LZD_MATCH_NEAR_H

#include "match/literals.h"
#include "match/positions.h"

enum { LZD_NEAR_KEY = 4, LZD_NEAR_SLOT_BITS = 16, LZD_NEAR_POSITION_BITS = 14 };

struct lzd_near {
    struct lzd_positions slots;
    uint16_t *positions;
    uint32_t shift;
    uint32_t multiplier; /* A position's key is 4 bytes times this, which may shift the last out. */
    uint32_t literal_price; /* in bits times LZD_PRICE_ONE */
};

static inline size_t lzd_near_size(uint32_t size) {
    return (sizeof(uint32_t) << lzd_index_bits(size, 1, LZD_NEAR_SLOT_BITS)) +
           (sizeof(uint16_t) << lzd_index_bits(size, 0, LZD_NEAR_POSITION_BITS));
}

/* Make empty tables in `memory`, for a text of up to `size` bytes. */
static inline struct lzd_near lzd_near_begin(void *memory, uint32_t size) {
    unsigned slot_bits = lzd_index_bits(size, 1, LZD_NEAR_SLOT_BITS);
    uint32_t *slots = memset(memory, 0, lzd_near_size(size));
    return (struct lzd_near){.slots = {slots, 32 - slot_bits},
                             .positions = (uint16_t *)(slots + ((size_t)1 << slot_bits)),
                             .shift = 32 - lzd_index_bits(size, 0, LZD_NEAR_POSITION_BITS),
                             .literal_price = LZD_USUAL_LITERAL_PRICE};
}

/* Before each stretch. Where literals are dear, a match of 3 bytes is worth finding. */
static inline void lzd_near_price_literals(struct lzd_near *near, const struct lzd_matches *matches,
                                           uint32_t stop) {
    const uint32_t odd = 0x9E3779B1, dear = 6 * LZD_PRICE_ONE;
    near->literal_price = lzd_literal_price(matches, stop, near->literal_price);
    near->multiplier = near->literal_price >= dear ? odd << 8 : odd;
}

/* ---- Looking up. The answer is a distance if lzd_is_distance says so. ---- */

LZD_INLINE uint64_t lzd_near_slot_key(const uint8_t *text, uint32_t at) {
    return lzd_hash_word(lzd_load32(text + at), LZD_NEAR_KEY);
}

LZD_INLINE uint16_t *lzd_near_entry(const struct lzd_near *near, const uint8_t *text, size_t at) {
    return &near->positions[lzd_load32(text + at) * near->multiplier >> near->shift];
}

LZD_INLINE void lzd_near_prefetch_slot(const struct lzd_near *near, const uint8_t *text,
                                       uint32_t at) {
    lzd_prefetch(lzd_entry_of(near->slots, lzd_near_slot_key(text, at)));
}

LZD_INLINE uint32_t lzd_near_slot(const struct lzd_near *near, const uint8_t *text, uint32_t at) {
    return lzd_look_up(near->slots, lzd_near_slot_key(text, at), at);
}

LZD_INLINE uint32_t lzd_near_position(const struct lzd_near *near, const uint8_t *text,
                                      uint32_t at) {
    return (uint16_t)(at - *lzd_near_entry(near, text, at));
}

/* ---- Entering ---- */

LZD_INLINE void lzd_near_note_slot(const struct lzd_near *near, const uint8_t *text, uint32_t at) {
    lzd_enter(near->slots, lzd_near_slot_key(text, at), at);
}

LZD_INLINE void lzd_near_note_literal(const struct lzd_near *near, const uint8_t *text,
                                      uint32_t at) {
    lzd_near_note_slot(near, text, at);
    *lzd_near_entry(near, text, at) = (uint16_t)at;
}

/* Enter the last positions of text[at .. end), a copy; in whole steps, so some before it too. */
LZD_INLINE void lzd_near_note_copy(const struct lzd_near *near, const struct lzd_matches *matches,
                                   uint32_t at, uint32_t end) {
    enum { STEP = 8, MOST = 3 * STEP };
    uint32_t wanted = LZD_MIN(end - at + STEP - 1, MOST);
    end = LZD_MIN(end + LZD_NEAR_KEY - 1, matches->size) - LZD_MIN(LZD_NEAR_KEY - 1, matches->size);
    for (size_t i = end - LZD_MIN(wanted, end) / STEP * STEP; i < end; i += STEP)
#pragma GCC unroll 8
        for (size_t k = 0; k < STEP; k++)
            *lzd_near_entry(near, matches->text, i + k) = (uint16_t)(i + k);
}

/*
 * Append the copy of text[at .. end), which takes in the literals before it where it holds for
 * them too. Returns where it then starts.
 */
LZD_INLINE uint32_t lzd_near_take_copy(const struct lzd_near *near, struct lzd_matches *matches,
                                       uint32_t at, uint32_t end, uint32_t distance) {
    uint32_t *recent = matches->recent;
    at -= (uint32_t)lzd_measure_back(matches->text, at, distance, at - matches->anchor);
    lzd_matches_add(matches, at, end - at, distance);
    lzd_near_note_slot(near, matches->text, at);
    recent[2] = lzd_choose((distance == recent[0]) | (distance == recent[1]), recent[2], recent[1]);
    recent[1] = lzd_choose(distance == recent[0], recent[1], recent[0]);
    recent[0] = distance;
    return at;
}

#endif
