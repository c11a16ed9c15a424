/* state.h - what the model remembers of a block, and how its parts put a question to the mixer */
#ifndef LZD_CODING_MATCH_MODEL_STATE_H
#define LZD_CODING_MATCH_MODEL_STATE_H

#include "coding/match_model/ledger.h"
#include "coding/match_model/model.h"
#include "coding/match_model/rows.h"
#include "coding/match_model/slots.h"

enum { LZD_HASTY_RUN = 8 }; /* Literals after so many are coded in haste, and join no group. */

struct lzd_copy {
    uint32_t distance, length;
};

/* For an encoder: which of 64 positions start a slot, and the number of the first such slot. */
struct lzd_slot_starts {
    uint64_t bits;
    uint32_t first;
};

/* All that coding a chunk needs, gathered so that the compiler can keep it apart from the text. */
struct lzd_walk {
    struct lzd_coder coder;
    struct lzd_rows rows;
    unsigned row_shift;
    const uint8_t *text;
    uint32_t at;
    uint32_t run;          /* literals since the last copy */
    uint32_t tokens;       /* the last ones, a nibble each, the latest lowest */
    uint32_t copy_token;   /* that of the last copy */
    uint32_t far_distance; /* that of the last copy from the history */
    bool is_noisy;         /* The chunk codes the literals of long runs without contexts. */
    struct lzd_copy *recent;
    uint16_t *endings; /* by the byte before: the chance that a long run ends */
    struct lzd_slot_index slots;
    struct lzd_slot_starts *starts; /* encoders only */
    uint32_t *places;               /* encoders only: by slot, its place in its group */
};

enum { LZD_NO_PLACE = LZD_MOST_SLOTS };

struct lzd_match_model {
    struct lzd_walk walk;
    const struct lzd_allocator *allocator;
    enum lzd_cpu cpu;
    enum lzd_strength strength;
    uint32_t most_size;
    struct lzd_buffer tables, store, edges, starts, places;
    struct lzd_copy recent[LZD_KEPT];
    uint16_t endings[UINT8_MAX + 1], noisy_chance;
    struct lzd_pace pace[2 * LZD_AGES]; /* the usual ones, then the slow ones */
    struct lzd_ledger ledger;
};

/*
 * Make model->walk, whose coder is set, ready for `size` more bytes of `text`. The block's first
 * chunk starts by saying what model it has. Returns false if memory runs out.
 */
bool lzd_open_walk(struct lzd_match_model *model, bool decoding, const uint8_t *text,
                   uint32_t size);

/* What a walk is compiled for. The members are constants wherever speed matters. */
struct lzd_way {
    bool decoding, full;
    lzd_aging_mixer *mix;
};

/* The byte `distance` before `position`; zeros stand before the block. */
LZD_INLINE uint32_t lzd_byte_back(const struct lzd_walk *walk, uint32_t position,
                                  uint32_t distance) {
    return LZD_LIKELY(distance <= position) ? walk->text[position - distance] : 0;
}

LZD_INLINE void lzd_add_listed(struct lzd_contexts *contexts, size_t row) {
    contexts->row[contexts->count] = row;
    contexts->check[contexts->count] = 0;
    contexts->listed = ++contexts->count;
}

/* Start a question with its first listed row. */
LZD_INLINE void lzd_start_contexts(struct lzd_contexts *contexts, size_t row) {
    contexts->count = 0;
    contexts->allowed = LZD_ALL_SYMBOLS;
    lzd_add_listed(contexts, row);
}

LZD_INLINE size_t lzd_hashed_place(const struct lzd_walk *walk, uint32_t hash) {
    return LZD_LISTED_ROWS + (size_t)(hash >> walk->row_shift);
}

/* The symbols of one context take neighbouring rows: `branch` is below LZD_BRANCHES. */
LZD_INLINE void lzd_add_hashed(const struct lzd_walk *walk, struct lzd_contexts *contexts,
                               uint32_t hash, unsigned branch) {
    contexts->row[contexts->count] = lzd_hashed_place(walk, hash) + branch;
    contexts->check[contexts->count++] = (hash & 0x7F00) | 0x8000;
}

/* Code a symbol and return it. A decoder ignores `symbol`. */
LZD_INLINE unsigned lzd_say(struct lzd_walk *walk, struct lzd_way way,
                            const struct lzd_contexts *contexts, unsigned symbol) {
    return way.mix(&walk->coder, way.decoding, walk->rows, contexts, symbol);
}

/* Likewise, of the symbols up to `last`. Even from a damaged payload, it is one of those. */
LZD_INLINE unsigned lzd_say_up_to(struct lzd_walk *walk, struct lzd_way way,
                                  struct lzd_contexts *contexts, unsigned last, unsigned symbol) {
    contexts->allowed = (2U << last) - 1;
    symbol = lzd_say(walk, way, contexts, symbol);
    walk->coder.failed |= symbol > last;
    return LZD_MIN(symbol, last);
}

/* Which row a guess picks: its next nibble, if the nibbles before that are those `said`. */
LZD_INLINE unsigned lzd_guess_row(unsigned guess, unsigned said) {
    return LZD_MIN(guess ^ said * LZD_SYMBOLS, LZD_NO_GUESS);
}

#endif
