/* rows.h - the model's vocabulary: its tokens, and which row of scores each context owns */
#ifndef LZD_CODING_MATCH_MODEL_ROWS_H
#define LZD_CODING_MATCH_MODEL_ROWS_H

#include "coding/entropy/aging_mixer.h"

enum { LZD_KEPT = 10 }; /* recent distances */

/* What fills a slot, and how a copy's source is named. */
enum lzd_token {
    LZD_TOKEN_LITERAL,
    LZD_TOKEN_GROUP,    /* a slot, by its first two bytes and its rank among such */
    LZD_TOKEN_GAP,      /* a slot, by counting back */
    LZD_TOKEN_DISTANCE, /* in bytes */
    LZD_TOKEN_HISTORY,  /* by how far it is before the block */
    LZD_TOKEN_SHIFT,    /* by the difference from the last distance into the history */
    LZD_TOKEN_RECENT    /* and the tokens above, by rank */
};
_Static_assert(LZD_TOKEN_RECENT + LZD_KEPT == LZD_SYMBOLS, "every symbol is a token");

/* What a byte is coded as. */
enum lzd_role { LZD_ROLE_LITERAL, LZD_ROLE_FIRST, LZD_ROLE_SECOND, LZD_ROLES };

/* What a number stands for. All but the last follow the order of their tokens. */
enum lzd_row_use {
    LZD_USE_GAP,
    LZD_USE_DISTANCE,
    LZD_USE_HISTORY,
    LZD_USE_SHIFT,
    LZD_USE_LENGTH,
    LZD_USES
};

enum {
    LZD_BRANCHES = 1 + LZD_SYMBOLS, /* the first of two symbols, and the second after each first */
    LZD_NO_GUESS = LZD_SYMBOLS,
    LZD_GUESS_ROWS = LZD_NO_GUESS + 1,
    LZD_ECHO_GRADES = 4,
    LZD_ECHOES = 2,
    LZD_COPY_KINDS = 4,
    LZD_LENGTH_NODES = 5,
    LZD_LENGTH_GUESSES = 3,
    LZD_GROUP_SIZES = 24
};

/* The contexts that are few enough to list. */
struct lzd_listed_rows {
    struct lzd_row tokens[LZD_SYMBOLS * LZD_SYMBOLS];
    struct lzd_row byte[LZD_ROLES][LZD_BRANCHES];
    struct lzd_row magnitude[LZD_USES];
    struct lzd_row length[LZD_COPY_KINDS][LZD_LENGTH_NODES];
    struct lzd_row band[LZD_GROUP_SIZES];
    struct lzd_row echoed[LZD_ECHOES][LZD_ROLES][LZD_ECHO_GRADES][2][LZD_GUESS_ROWS];
    struct lzd_row foreseen[LZD_LENGTH_GUESSES][LZD_COPY_KINDS][2][LZD_GUESS_ROWS];
    struct lzd_row mantissa[LZD_USES][LZD_SYMBOLS];
    struct lzd_row noise[LZD_BRANCHES];
};

#define LZD_ROW_OF(member) (offsetof(struct lzd_listed_rows, member) / sizeof(struct lzd_row))

enum { LZD_LISTED_ROWS = sizeof(struct lzd_listed_rows) / sizeof(struct lzd_row) };

/* Keeps the contexts of different questions apart in the hashed rows. */
enum lzd_topic {
    LZD_TOKEN_BY_BYTE = 1,
    LZD_TOKEN_BY_ECHO,
    LZD_TOKEN_BY_MATCH,
    LZD_BYTE_BY_ONE,
    LZD_BYTE_BY_TWO,
    LZD_MAGNITUDE_BY_BYTE,
    LZD_LOW_BITS,
    LZD_BAND_BY_KEY,
    LZD_LENGTH_BY_KEY,
    LZD_LENGTH_BY_LETTERS
};

/* `value` is below 2^24. */
LZD_INLINE uint32_t lzd_topic_hash(enum lzd_topic topic, uint32_t value) {
    return ((uint32_t)topic << 24 | value) * 0x9E3779B1U;
}

#endif
