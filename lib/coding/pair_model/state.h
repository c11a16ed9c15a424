/* state.h - what the model remembers of a block, and the context hash that all its parts use */
#ifndef LZD_CODING_PAIR_MODEL_STATE_H
#define LZD_CODING_PAIR_MODEL_STATE_H

#include "coding/entropy/mixer.h"
#include "coding/pair_model/groups.h"
#include "coding/pair_model/model.h"

/* How a half was named, as the history records it. */
enum lzd_half_kind {
    LZD_KIND_BYTE,
    LZD_KIND_RANKED,
    LZD_KIND_JUMPED,
    LZD_KIND_FOLLOWED,
    LZD_KINDS
};

/* The three earlier halves that may be offered as the source of the next. */
enum lzd_lead { LZD_BY_CURSOR, LZD_BY_HINT, LZD_BY_SPARE, LZD_LEADS };

enum {
    LZD_NO_BYTE = UINT8_MAX + 1,
    LZD_GUESSES = LZD_NIBBLES + 1, /* a nibble, or none */
    LZD_GRADES = 4,                /* Lengths, distances and trust are all put on this scale. */
    LZD_HISTORIES = LZD_KINDS * LZD_KINDS,
    LZD_STEP = 128,
    LZD_ROUTE_STEP = 64
};

/* The rows of the contexts that are few enough to list. They start from built-in scores. */
struct lzd_fixed_rows {
    struct lzd_nibble_rows {
        struct lzd_row after[UINT8_MAX + 1];
        struct lzd_row hinted[LZD_GUESSES][LZD_GRADES];
        struct lzd_row echoed[LZD_GUESSES][LZD_GRADES];
    } first[2], second[2]; /* the high nibble's, the low nibble's */
    struct lzd_row offered[LZD_LEADS][LZD_GRADES][LZD_GRADES][4];
    struct lzd_row history[LZD_HISTORIES][2];
    struct lzd_row ranked[LZD_TIERS][LZD_SYMBOLS];
};

enum { LZD_FIXED_ROWS = sizeof(struct lzd_fixed_rows) / sizeof(struct lzd_row) };

/* The last half that came after three bytes with some hash. */
struct lzd_hint {
    uint64_t tail; /* as it was then */
    uint32_t half;
    uint8_t first, second;
};

/* The part of the state that changes with every half. */
struct lzd_context {
    uint64_t tail;     /* the last 8 bytes of text, the latest highest */
    uint32_t half;     /* the number of the next one */
    uint32_t cursor;   /* the half after the last source */
    uint32_t spare;    /* the cursor when it was last given up */
    uint32_t echo;     /* an offset whose text has been like ours, and moves with it; 0 for none */
    unsigned likeness; /* how many of the 8 bytes before the echo equal the tail's */
    unsigned history;  /* the kinds of the last halves, the latest lowest */
    bool following;    /* The last source was an offer. */
};

/* All that coding a chunk needs, gathered so that the compiler can keep it in registers. */
struct lzd_pass {
    struct lzd_coder coder;
    struct lzd_context context;
    struct lzd_fixed_rows *fixed;
    struct lzd_row *hashed;
    struct lzd_hint *hints;
    uint32_t table_mask;
    unsigned second_mask; /* the part of a factor's second byte that picks its group */
    struct lzd_groups *groups;
    uint8_t *firsts;
    const uint8_t *text;
    const uint32_t *offset; /* by half */
    const uint32_t *phrase; /* by half; encoders only */
    uint32_t *places;       /* encoders only */
};

/* What a pass is compiled for. Both members are constants wherever the model is inlined. */
struct lzd_mode {
    bool decoding;
    lzd_mixer *mix;
};

/* What an encoder's chunks came to, each older one counted half as much. */
struct lzd_half_tally {
    uint64_t bytes, halves, bits;
};

struct lzd_pair_model {
    struct lzd_pass pass;
    struct lzd_half_tally recent;
    struct lzd_allocator allocator;
    enum lzd_cpu cpu;
    enum lzd_strength strength;
    unsigned table_bits;      /* of `hashed`; 0 before a block's first chunk */
    struct lzd_buffer fixed;  /* struct lzd_fixed_rows */
    struct lzd_buffer hashed; /* struct lzd_row, shared unchecked by all other contexts */
    struct lzd_buffer hints;  /* struct lzd_hint, half as many */
    struct lzd_buffer firsts; /* uint8_t by half: its first byte */
    struct lzd_buffer places; /* uint32_t by factor: its place in its group */
    struct lzd_groups groups;
};

/* Keeps the contexts of different questions apart in the hashed rows. */
enum lzd_tag {
    LZD_TAG_HINT,
    LZD_TAG_FIRST_NEAR,
    LZD_TAG_FIRST_FAR,
    LZD_TAG_SECOND_NEAR,
    LZD_TAG_SECOND_FAR,
    LZD_TAG_ROUTE,
    LZD_TAG_BAND,
    LZD_TAGS = 8
};

LZD_INLINE uint32_t lzd_context_hash(enum lzd_tag tag, uint32_t value) {
    return (uint32_t)((value * LZD_TAGS + tag) * 0x9E3779B1u) >> 16;
}

LZD_INLINE struct lzd_row *lzd_hashed_row(const struct lzd_pass *pass, uint32_t hash) {
    return pass->hashed + (hash & pass->table_mask);
}

/* The last 1 to 4 bytes of the text. */
LZD_INLINE uint32_t lzd_last_bytes(const struct lzd_pass *pass, unsigned count) {
    return (uint32_t)(pass->context.tail >> (64 - 8 * count));
}

/* Code a symbol and return it. Even from a damaged payload, it is one of those allowed. */
LZD_INLINE unsigned lzd_ask(struct lzd_pass *pass, struct lzd_mode mode,
                            const struct lzd_question *question, unsigned symbol) {
    unsigned allowed = question->allowed;
    if ((allowed & (allowed - 1)) == 0)
        return lzd_low_bit(allowed);
    symbol = mode.mix(&pass->coder, mode.decoding, question, symbol);
    if (!mode.decoding || allowed == LZD_ALL_SYMBOLS || LZD_LIKELY(allowed >> symbol & 1))
        return symbol;
    pass->coder.failed = true;
    return lzd_low_bit(allowed);
}

#endif
