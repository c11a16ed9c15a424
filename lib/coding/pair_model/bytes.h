/*
 * bytes.h - predict and code the first two bytes of a half, a nibble at a time
 *
 * Three things speak for a byte: the two bytes before it; the hint, which is the half that last
 * came after the same three bytes; and the echo, a place in the earlier text that moves along with
 * ours for as long as it is alike. The hint knows words, and the echo knows records and copies with
 * small edits. Each guess picks a row by its nibble, so a row can also learn "one more than last
 * time". O(1) a half.
 */
#ifndef LZD_CODING_PAIR_MODEL_BYTES_H
#define LZD_CODING_PAIR_MODEL_BYTES_H

#include "coding/pair_model/state.h"

#define LZD_EVERY_BYTE UINT64_C(0x0101010101010101)

enum { LZD_ECHO_MARGIN = 2 }; /* by which a new place must be more alike, to become the echo */

/* What is known before a byte. */
struct lzd_evidence {
    struct lzd_nibble_rows *rows; /* two */
    unsigned before;
    uint32_t near_hash, far_hash;
    unsigned hinted, trust;
    unsigned echoed;
};

LZD_INLINE struct lzd_hint *lzd_hint_place(const struct lzd_pass *pass) {
    return pass->hints +
           (lzd_context_hash(LZD_TAG_HINT, lzd_last_bytes(pass, 3)) & pass->table_mask / 2);
}

/* A grade for the number of bytes before the hint that agree with ours. 0 is no trust. */
LZD_INLINE unsigned lzd_trust(const struct lzd_pass *pass, const struct lzd_hint *hint) {
    static const uint8_t by_highest_difference[LZD_WORD] = {3, 2, 2, 2, 1, 0, 0, 0};
    return by_highest_difference[lzd_top_bit((hint->tail ^ pass->context.tail) | 1) / 8];
}

/* Without branches: LZD_NO_BYTE is just above a byte's bits. */
LZD_INLINE unsigned lzd_guess_if(bool valid, unsigned guess) {
    return LZD_NO_BYTE ^ ((guess ^ LZD_NO_BYTE) & (0u - valid));
}

LZD_INLINE unsigned lzd_echo_grade(const struct lzd_pass *pass) {
    return (pass->context.likeness - (pass->context.likeness > 0)) / 2;
}

LZD_INLINE unsigned lzd_code_high(struct lzd_pass *pass, struct lzd_mode mode,
                                  const struct lzd_evidence *known, unsigned rows, unsigned allowed,
                                  unsigned byte) {
    struct lzd_nibble_rows *fixed = &known->rows[0];
    struct lzd_question question = {
        {&fixed->after[known->before], &fixed->hinted[known->hinted / LZD_NIBBLES][known->trust],
         &fixed->echoed[known->echoed / LZD_NIBBLES][lzd_echo_grade(pass)],
         lzd_hashed_row(pass, known->far_hash), lzd_hashed_row(pass, known->near_hash)},
        rows,
        allowed,
        LZD_STEP};
    return lzd_ask(pass, mode, &question, byte / LZD_NIBBLES);
}

/* A guess with another high nibble is no guess. Returns the whole byte. */
LZD_INLINE unsigned lzd_code_low(struct lzd_pass *pass, struct lzd_mode mode,
                                 const struct lzd_evidence *known, unsigned high, unsigned allowed,
                                 unsigned byte) {
    struct lzd_nibble_rows *fixed = &known->rows[1];
    unsigned top = high * LZD_NIBBLES;
    struct lzd_question question = {
        {&fixed->after[known->before / LZD_NIBBLES * LZD_NIBBLES + high],
         &fixed->hinted[LZD_MIN(known->hinted ^ top, LZD_NIBBLES)][known->trust],
         &fixed->echoed[LZD_MIN(known->echoed ^ top, LZD_NIBBLES)][lzd_echo_grade(pass)],
         lzd_hashed_row(pass, known->far_hash + 1 + high),
         lzd_hashed_row(pass, known->near_hash + 1 + high)},
        5,
        allowed,
        LZD_STEP};
    return top + lzd_ask(pass, mode, &question, byte % LZD_NIBBLES);
}

LZD_INLINE unsigned lzd_echoed(const struct lzd_pass *pass, unsigned ahead) {
    return pass->context.echo ? pass->text[pass->context.echo + ahead] : LZD_NO_BYTE;
}

LZD_INLINE unsigned lzd_code_first(struct lzd_pass *pass, struct lzd_mode mode,
                                   const struct lzd_hint *hint, unsigned trust, unsigned first) {
    struct lzd_evidence known = {
        .rows = pass->fixed->first,
        .before = lzd_last_bytes(pass, 1),
        .near_hash = lzd_context_hash(LZD_TAG_FIRST_NEAR, lzd_last_bytes(pass, 1)),
        .far_hash = lzd_context_hash(LZD_TAG_FIRST_FAR, lzd_last_bytes(pass, 2)),
        .hinted = lzd_guess_if(trust > 0, hint->first),
        .trust = trust,
        .echoed = lzd_echoed(pass, 0)};
    /* For the high nibble, the near hash would only repeat the row for the byte before. */
    unsigned high = lzd_code_high(pass, mode, &known, 4, LZD_ALL_SYMBOLS, first);
    return lzd_code_low(pass, mode, &known, high, LZD_ALL_SYMBOLS, first);
}

/* Only bytes that lead to a factor of the tier can come. `trust` is 0 if the hint has failed. */
LZD_INLINE unsigned lzd_code_second(struct lzd_pass *pass, struct lzd_mode mode,
                                    const struct lzd_hint *hint, unsigned trust, unsigned tier,
                                    unsigned first, unsigned second) {
    struct lzd_evidence known = {
        .rows = pass->fixed->second,
        .before = first,
        .near_hash = lzd_context_hash(LZD_TAG_SECOND_NEAR, first * LZD_TIERS + tier),
        .far_hash = lzd_context_hash(LZD_TAG_SECOND_FAR, first << 8 | lzd_last_bytes(pass, 1)),
        .hinted = lzd_guess_if(trust > 0, hint->second),
        .trust = trust,
        .echoed = lzd_echoed(pass, 1)};
    unsigned high =
        lzd_code_high(pass, mode, &known, 5, pass->groups->by_first[first].nibbles[tier], second);
    return lzd_code_low(pass, mode, &known, high,
                        lzd_groups_branch(pass->groups, first, high)->nibbles[tier], second);
}

/* How many of the 8 bytes before `offset` equal the tail's. */
LZD_INLINE unsigned lzd_likeness(const struct lzd_pass *pass, uint32_t offset) {
    const uint64_t low_bits = LZD_EVERY_BYTE * INT8_MAX;
    uint64_t differences = pass->context.tail ^ lzd_load64(pass->text + offset - LZD_WORD);
    uint64_t equal = ~(((differences & low_bits) + low_bits) | differences) >> 7 & LZD_EVERY_BYTE;
    return (unsigned)(equal * LZD_EVERY_BYTE >> 56);
}

/* Move the hint, the tail and the echo past a half. */
LZD_INLINE void lzd_pass_bytes(struct lzd_pass *pass, const uint8_t *bytes, uint32_t length) {
    struct lzd_context *context = &pass->context;
    *lzd_hint_place(pass) =
        (struct lzd_hint){context->tail, context->half, bytes[0], bytes[length > 1]};
    unsigned fresh = LZD_MIN(length, LZD_WORD);
    uint64_t last = lzd_load64(bytes + length - fresh);
    context->tail = context->tail >> 1 >> (8 * fresh - 1) | last << (64 - 8 * fresh);
    if (context->echo) {
        context->echo += length;
        context->likeness = lzd_likeness(pass, context->echo);
    }
}

/* The end of the last half's source may make a better echo. It is two bytes back, or more. */
LZD_INLINE void lzd_challenge_echo(struct lzd_pass *pass, uint32_t offset) {
    struct lzd_context *context = &pass->context;
    if (LZD_UNLIKELY(offset - pass->offset[0] < LZD_WORD))
        return;
    unsigned likeness = lzd_likeness(pass, offset);
    bool better = likeness >= context->likeness + LZD_ECHO_MARGIN;
    context->echo = better ? offset : context->echo;
    context->likeness = better ? likeness : context->likeness;
}

#endif
