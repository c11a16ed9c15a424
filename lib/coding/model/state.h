/* state.h - what the model remembers of a block, and which rows its contexts own */
#ifndef LZD_CODING_MODEL_STATE_H
#define LZD_CODING_MODEL_STATE_H

#include "coding/model/groups.h"
#include "coding/model/mixer.h"
#include "coding/model/model.h"

enum {
    LZD_KINDS = 4,   /* of halves, as the history records them */
    LZD_TRUSTS = 4,  /* degrees to which the text before a hint agrees with ours */
    LZD_SIZES = 4,   /* classes of a half's length */
    LZD_SKIPS = 4,   /* classes of the distance from a cursor to its offer */
    LZD_GUESSES = 17 /* a nibble, or none */
};

/* The rows with contexts few enough to list. They start from built-in scores. */
struct lzd_fixed_rows {
    struct lzd_byte_rows {
        struct lzd_row after[UINT8_MAX + 1];
        struct lzd_row hinted[LZD_GUESSES][LZD_TRUSTS];
    } first[2], second[2]; /* high nibble, low nibble */
    struct lzd_row followed[2][LZD_GUESSES][LZD_KINDS][2];
    struct lzd_row history[LZD_KINDS * LZD_KINDS * LZD_KINDS][2];
    struct lzd_row offered[3][LZD_SKIPS + 1][LZD_SIZES][3];
    struct lzd_row ranked[LZD_TIERS][LZD_SYMBOLS];
};

/* The last half that came after some three bytes. */
struct lzd_hint {
    uint64_t tail;
    uint32_t half; /* 0 if there is none */
    uint8_t first, second;
};

/* The part of the state that changes with every half. */
struct lzd_context {
    uint64_t tail;    /* the last 8 bytes of text, the latest highest */
    uint32_t half;    /* the number of the next one */
    uint32_t cursor;  /* the half after the last source */
    uint32_t spare;   /* a cursor that was being followed until it failed */
    unsigned history; /* the kinds of the last halves, the latest lowest */
    bool following;   /* The last source was an offer. */
};

struct lzd_model {
    struct lzd_context context;
    struct lzd_allocator allocator;
    enum lzd_cpu cpu;
    unsigned table_bits;      /* of `hashed` and `hints`; 0 before a block's first chunk */
    struct lzd_buffer fixed;  /* struct lzd_fixed_rows */
    struct lzd_buffer hashed; /* struct lzd_row, shared by all other contexts */
    struct lzd_buffer hints;  /* struct lzd_hint */
    struct lzd_buffer firsts; /* uint8_t by half: its first byte */
    struct lzd_buffer places; /* uint32_t by factor: its place in its group; encoders only */
    struct lzd_groups groups;
};

#endif
