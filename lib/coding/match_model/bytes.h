/*
 * bytes.h - predict and code a slot's token and its bytes, a nibble at a time
 *
 * Two things speak for a byte: those before it, which know words; and the echoes, the bytes at the
 * two latest distances, which know records and copies with small edits. An echo picks a row by its
 * nibble, so a row can also learn "not that one" or "one more than last time".
 *
 * In a long run a plain flag says that another literal comes, at a fifth of a token's time.
 * Each function takes the true value, which a decoder ignores, and returns the coded one. O(1).
 */
#ifndef LZD_CODING_MATCH_MODEL_BYTES_H
#define LZD_CODING_MATCH_MODEL_BYTES_H

#include "coding/match_model/state.h"

enum { LZD_FIRST_CHANCE = 1 << 13, LZD_FLAG_PACE = 5 };

/* `*chance` is that of true, in LZD_SHARE_BITS bits. It never reaches 0 or 1. */
LZD_INLINE bool lzd_code_flag(struct lzd_coder *coder, bool decoding, uint16_t *chance, bool flag) {
    enum { WHOLE = 1 << LZD_SHARE_BITS };
    uint64_t unit = coder->range >> LZD_SHARE_BITS;
    uint32_t share = *chance;
    if (decoding)
        flag = lzd_peek_share(coder) < share;
    lzd_coder_keep(coder, decoding, unit, flag ? 0 : share, flag ? share : WHOLE);
    *chance = (uint16_t)(flag ? share + ((WHOLE - share) >> LZD_FLAG_PACE)
                              : share - (share >> LZD_FLAG_PACE));
    return flag;
}

LZD_INLINE unsigned lzd_code_token(struct lzd_walk *walk, struct lzd_way way, unsigned token) {
    uint32_t before = lzd_byte_back(walk, walk->at, 1), run = LZD_MIN(walk->run, LZD_HASTY_RUN);
    if (run == LZD_HASTY_RUN && !lzd_code_flag(&walk->coder, way.decoding, &walk->endings[before],
                                               token != LZD_TOKEN_LITERAL))
        return LZD_TOKEN_LITERAL;
    struct lzd_copy last = walk->recent[0];
    uint32_t echo = lzd_byte_back(walk, walk->at, last.distance);
    struct lzd_contexts contexts;
    lzd_start_contexts(&contexts, LZD_ROW_OF(tokens) + (uint8_t)walk->tokens);
    lzd_add_hashed(walk, &contexts, lzd_topic_hash(LZD_TOKEN_BY_ECHO, run << 8 | echo), 0);
    if (way.full) {
        uint32_t match = walk->copy_token << 16 | run << 8 | LZD_MIN(last.length, UINT8_MAX);
        lzd_add_hashed(walk, &contexts, lzd_topic_hash(LZD_TOKEN_BY_BYTE, run << 8 | before), 0);
        lzd_add_hashed(walk, &contexts, lzd_topic_hash(LZD_TOKEN_BY_MATCH, match), 0);
    }
    return lzd_say(walk, way, &contexts, token);
}

/* What is known before a byte. */
struct lzd_byte_clues {
    size_t own_rows, echo_rows[LZD_ECHOES];
    uint32_t echo[LZD_ECHOES];
    uint32_t by_one, by_two;
};

LZD_INLINE uint32_t lzd_hash_of_two(const struct lzd_walk *walk, uint32_t position) {
    return lzd_topic_hash(LZD_BYTE_BY_TWO,
                          lzd_byte_back(walk, position, 2) << 8 | lzd_byte_back(walk, position, 1));
}

/* `high` is the high nibble if `is_low`, and otherwise 0. */
LZD_INLINE unsigned lzd_code_nibble(struct lzd_walk *walk, struct lzd_way way,
                                    const struct lzd_byte_clues *clues, bool is_low, unsigned high,
                                    unsigned nibble) {
    unsigned branch = is_low + high, shift = is_low ? 0 : 4, set = is_low ? LZD_GUESS_ROWS : 0;
    struct lzd_contexts contexts;
    lzd_start_contexts(&contexts, clues->own_rows + branch);
    lzd_add_listed(&contexts,
                   set + clues->echo_rows[0] + lzd_guess_row(clues->echo[0] >> shift, high));
    if (way.full)
        lzd_add_listed(&contexts,
                       set + clues->echo_rows[1] + lzd_guess_row(clues->echo[1] >> shift, high));
    lzd_add_hashed(walk, &contexts, clues->by_one, branch);
    if (way.full)
        lzd_add_hashed(walk, &contexts, clues->by_two, branch);
    return lzd_say(walk, way, &contexts, nibble);
}

/* Code the byte at `position`. The text before it is in place. */
LZD_INLINE unsigned lzd_code_byte(struct lzd_walk *walk, struct lzd_way way, enum lzd_role role,
                                  uint32_t position, unsigned byte) {
    size_t by_run = (size_t)role * LZD_ECHO_GRADES + LZD_MIN(walk->run, LZD_ECHO_GRADES - 1);
    size_t by_position = (size_t)role * LZD_ECHO_GRADES + position % LZD_ECHO_GRADES;
    struct lzd_byte_clues clues = {
        .own_rows = LZD_ROW_OF(byte) + (size_t)role * LZD_BRANCHES,
        .echo_rows = {LZD_ROW_OF(echoed[0]) + by_run * 2 * LZD_GUESS_ROWS,
                      LZD_ROW_OF(echoed[1]) + by_position * 2 * LZD_GUESS_ROWS},
        .echo = {lzd_byte_back(walk, position, walk->recent[0].distance),
                 lzd_byte_back(walk, position, walk->recent[1].distance)},
        .by_one = lzd_topic_hash(LZD_BYTE_BY_ONE, role << 8 | lzd_byte_back(walk, position, 1)),
        .by_two = lzd_hash_of_two(walk, position)};
    unsigned high = lzd_code_nibble(walk, way, &clues, false, 0, byte / LZD_SYMBOLS);
    return high * LZD_SYMBOLS + lzd_code_nibble(walk, way, &clues, true, high, byte % LZD_SYMBOLS);
}

/* Contexts only blur bytes that owe nothing to their neighbours. Those get one slow row. */
LZD_INLINE unsigned lzd_code_noise(struct lzd_walk *walk, struct lzd_way way, unsigned byte) {
    struct lzd_rows slow = {walk->rows.row, walk->rows.tag, walk->rows.pace + LZD_AGES};
    struct lzd_contexts contexts;
    lzd_start_contexts(&contexts, LZD_ROW_OF(noise));
    unsigned high = way.mix(&walk->coder, way.decoding, slow, &contexts, byte / LZD_SYMBOLS);
    lzd_start_contexts(&contexts, LZD_ROW_OF(noise) + 1 + high);
    return high * LZD_SYMBOLS +
           way.mix(&walk->coder, way.decoding, slow, &contexts, byte % LZD_SYMBOLS);
}

LZD_INLINE unsigned lzd_code_literal(struct lzd_walk *walk, struct lzd_way way, unsigned byte) {
    if (walk->is_noisy && walk->run >= LZD_HASTY_RUN)
        return lzd_code_noise(walk, way, byte);
    return lzd_code_byte(walk, way, LZD_ROLE_LITERAL, walk->at, byte);
}

#endif
