/* state.h */
#ifndef LZD_CODING_FREE_MODEL_STATE_H
#define LZD_CODING_FREE_MODEL_STATE_H

#include "coding/free_model/free_model.h"
#include "coding/free_model/mixer.h"
#include "coding/free_model/slots.h"

enum { LZD_KEPT = 8, LZD_RING_BITS = 20 };

enum lzd_token {
    LZD_TOKEN_LITERAL,
    LZD_TOKEN_GROUP,
    LZD_TOKEN_GAP,
    LZD_TOKEN_DISTANCE,
    LZD_TOKEN_HISTORY,
    LZD_TOKEN_HISTORY_AGAIN,
    LZD_TOKEN_RECENT,
    LZD_TOKENS = LZD_TOKEN_RECENT + LZD_KEPT
};

enum {
    LZD_ROWS_TOKEN = 0,
    LZD_ROWS_TOKEN2 = LZD_ROWS_TOKEN + 256,
    LZD_ROWS_ROLE = LZD_ROWS_TOKEN2 + 256,
    LZD_ROWS_NUMBER = LZD_ROWS_ROLE + 4 * 17,
    LZD_ROWS_BAND = LZD_ROWS_NUMBER + 4 * 18,
    LZD_ROWS_LENGTH = LZD_ROWS_BAND + 32,
    LZD_ROWS_GUESS = LZD_ROWS_LENGTH + 16 * 8,
    LZD_LISTED_ROWS = LZD_ROWS_GUESS + 17 * 128
};

struct lzd_slot_starts {
    uint64_t bits;
    uint32_t before;
};

struct lzd_walk {
    struct lzd_coder coder;
    struct lzd_rows rows;
    unsigned row_shift, group_shift;
    uint32_t ring_mask;
    const uint8_t *text;
    uint64_t tail;
    uint32_t at, origin, slots, tokens, run, far, stored;
    uint32_t distance[LZD_KEPT], length[LZD_KEPT];
    uint32_t *ring, *store, *places, *hints;
    uint8_t *edges;
    struct lzd_slot_group *groups;
    struct lzd_slot_starts *starts;
};

struct lzd_spent {
    uint32_t count, cost;
};

struct lzd_ledger {
    struct lzd_spent source[LZD_RUN_CLASSES][LZD_NAMINGS][LZD_PRICED_BUCKETS];
    struct lzd_spent recent[LZD_RUN_CLASSES][LZD_PRICED_RECENT][2];
    struct lzd_spent run[LZD_PRICED_RUNS];
    struct lzd_spent length[2][LZD_PRICED_LENGTHS];
    struct lzd_spent literal[256];
};

struct lzd_free_model {
    struct lzd_walk walk;
    const struct lzd_allocator *allocator;
    enum lzd_cpu cpu;
    enum lzd_strength strength;
    uint32_t expected;
    bool started;
    struct lzd_buffer tables, store, edges, starts, places;
    uint32_t step[LZD_AGES];
    struct lzd_ledger ledger;
    struct lzd_prices prices;
    bool priced;
};

enum lzd_status lzd_open_walk(struct lzd_free_model *model, bool decoding, const uint8_t *text,
                              uint32_t at, uint32_t size);

#endif
