/*
 * model.c - a model's life: its tables, its starting scores, and arrays that grow with the text
 *
 * The first payload states a scale, from which both sides size the tables. Starting a block clears
 * the listed rows and under a tenth of the rest, so a short block is cheap. The slots are forgotten
 * before they could number more than LZD_MOST_SLOTS, which bounds the memory of a long one.
 */
#include "coding/match_model/match.h"

enum {
    SCALES = 12,
    LEAST_TEXT_BITS = 9, /* Scale 0 is for text of about 2 to this power, and so on up. */
    LEAST_ROW_BITS = 10,
    MOST_ROW_BITS = 17,
    MOST_LIGHT_ROW_BITS = 14,
    LEAST_GROUP_BITS = 7,
    LEAST_RING_BITS = LZD_MOST_RING_BITS - (SCALES - 1),
    SCORE_UNIT = 256, /* of the built-in scores */
    EDGE_SLACK = 2 * LZD_WORD + 1
};

/* A row's step is STEP_SUM / (STEP_DELAY + its age) + LEAST_STEP. Slow rows age faster. */
enum { STEP_SUM = 16000, STEP_DELAY = 24, LEAST_STEP = 32, SLOW_AGING = 4, LEAST_SLOW_STEP = 8 };

enum {
    WHOLE_ROWS = LZD_ROW_OF(echoed) - LZD_ROW_OF(byte),
    GUESS_SETS = (LZD_ROW_OF(mantissa) - LZD_ROW_OF(echoed)) / LZD_GUESS_ROWS
};

/* The rows of tokens by the last one, then whole rows, then a score for each set of guesses. */
static const int8_t starting_scores[(LZD_SYMBOLS + WHOLE_ROWS) * LZD_SYMBOLS + GUESS_SETS] = {
#include "../../../format/match-model-scores.csv"
};

struct lzd_match_model *lzd_match_model_new(const struct lzd_allocator *allocator,
                                            enum lzd_cpu cpu) {
    struct lzd_match_model *model = lzd_allocate_zeroed(allocator, 1, sizeof *model);
    if (!model)
        return NULL;
    model->allocator = allocator;
    model->cpu = cpu;
    for (uint32_t age = 0; age < LZD_AGES; age++) {
        int16_t step = (int16_t)(STEP_SUM / (STEP_DELAY + age) + LEAST_STEP);
        int16_t slow = (int16_t)(STEP_SUM / (STEP_DELAY + SLOW_AGING * age) + LEAST_SLOW_STEP);
        uint32_t next_age = LZD_MIN(age + 1, LZD_AGES - 1);
        model->pace[age] = (struct lzd_pace){{step, step}, next_age};
        model->pace[LZD_AGES + age] = (struct lzd_pace){{slow, slow}, next_age};
    }
    return model;
}

void lzd_match_model_free(struct lzd_match_model *model) {
    if (!model)
        return;
    lzd_buffer_release(model->allocator, &model->tables);
    lzd_buffer_release(model->allocator, &model->store);
    lzd_buffer_release(model->allocator, &model->edges);
    lzd_buffer_release(model->allocator, &model->starts);
    lzd_buffer_release(model->allocator, &model->places);
    lzd_release(model->allocator, model);
}

void lzd_match_model_begin(struct lzd_match_model *model, uint32_t size,
                           enum lzd_strength strength) {
    model->most_size = size;
    model->strength = strength;
    model->walk.at = 0;
    memset(&model->ledger, 0, sizeof model->ledger);
}

/* ---- The tables ---- */

/* In one buffer lie the rows, their tags, the groups and the ring. */
struct layout {
    unsigned row_bits, group_bits, ring_bits;
    size_t rows, groups, bytes;
};

static struct layout lay_out(unsigned scale, enum lzd_strength strength) {
    bool full = strength == LZD_MODEL_FULL;
    struct layout layout = {
        .row_bits = LZD_MIN(LEAST_ROW_BITS + scale, full ? MOST_ROW_BITS : MOST_LIGHT_ROW_BITS),
        .group_bits = LZD_MIN(LEAST_GROUP_BITS + scale, LZD_KEY_BITS),
        .ring_bits = LEAST_RING_BITS + scale};
    layout.rows = LZD_LISTED_ROWS + ((size_t)1 << layout.row_bits) + LZD_SYMBOLS;
    layout.rows += layout.rows % 2; /* aligns the groups */
    layout.groups = full ? (size_t)1 << layout.group_bits : 0;
    layout.bytes = layout.rows * (sizeof(struct lzd_row) + sizeof(uint16_t)) +
                   layout.groups * sizeof(struct lzd_slot_group) +
                   (sizeof(uint32_t) << layout.ring_bits);
    return layout;
}

static unsigned scale_for(uint32_t size) {
    return LZD_MIN(lzd_top_bit(size >> LEAST_TEXT_BITS | 1), SCALES - 1);
}

static void start_rows(struct lzd_rows rows, size_t count) {
    enum { TOKEN_ROWS = LZD_ROW_OF(byte), FIRST_GUESSES = LZD_ROW_OF(echoed) };
    size_t next = 0;
    memset(rows.row, 0, sizeof(struct lzd_listed_rows));
    memset(rows.tag, 0, count * sizeof *rows.tag);
    for (size_t i = 0; i < FIRST_GUESSES; i++) {
        if (i >= LZD_SYMBOLS && i < TOKEN_ROWS)
            rows.row[i] = rows.row[i % LZD_SYMBOLS];
        else
            for (size_t s = 0; s < LZD_SYMBOLS; s++)
                rows.row[i].score[s] = (int16_t)(starting_scores[next++] * SCORE_UNIT);
    }
    for (size_t set = 0; set < GUESS_SETS; set++, next++)
        for (size_t guess = 0; guess < LZD_SYMBOLS; guess++)
            rows.row[FIRST_GUESSES + set * LZD_GUESS_ROWS + guess].score[guess] =
                (int16_t)(starting_scores[next] * SCORE_UNIT);
}

static bool start_block(struct lzd_match_model *model, bool decoding) {
    struct lzd_walk *walk = &model->walk;
    uint32_t shape = scale_for(model->most_size) * LZD_STRENGTHS + model->strength;
    shape = lzd_code_uniform(&walk->coder, decoding, shape, SCALES * LZD_STRENGTHS);
    model->strength = (enum lzd_strength)(shape % LZD_STRENGTHS);
    struct layout layout = lay_out(shape / LZD_STRENGTHS, model->strength);
    if (!lzd_buffer_reserve(model->allocator, &model->tables, layout.bytes, 0, 0))
        return false;
    struct lzd_row *row = model->tables.data;
    uint16_t *tag = (uint16_t *)(row + layout.rows);
    struct lzd_slot_group *groups = (struct lzd_slot_group *)(tag + layout.rows);
    *walk = (struct lzd_walk){.coder = walk->coder,
                              .rows = {row, tag, model->pace},
                              .row_shift = 32 - layout.row_bits,
                              .recent = model->recent,
                              .endings = model->endings,
                              .slots = {.ring = (uint32_t *)(groups + layout.groups),
                                        .ring_mask = (1U << layout.ring_bits) - 1,
                                        .groups = groups,
                                        .group_shift = LZD_KEY_BITS - layout.group_bits}};
    start_rows(walk->rows, layout.rows);
    for (uint32_t rank = 0; rank < LZD_KEPT; rank++)
        model->recent[rank] = (struct lzd_copy){rank + 1, LZD_MIN_LENGTH};
    for (size_t byte = 0; byte < LZD_COUNT(model->endings); byte++)
        model->endings[byte] = LZD_FIRST_CHANCE;
    model->noisy_chance = LZD_FIRST_CHANCE;
    return true;
}

/* ---- The arrays that grow ---- */

/* Their sizes in bytes. */
struct needs {
    size_t store, edges, starts, places;
};

static struct needs needs_of(uint32_t text_size, uint32_t slots, bool encoding, bool full) {
    size_t grouped = full ? LZD_MIN(slots, LZD_MOST_SLOTS) : 0;
    return (struct needs){.store = lzd_store_words(grouped) * sizeof(uint32_t),
                          .edges = text_size / 8 + EDGE_SLACK,
                          .starts =
                              encoding ? (text_size / 64 + 2) * sizeof(struct lzd_slot_starts) : 0,
                          .places = encoding ? grouped * sizeof(uint32_t) : 0};
}

static bool grow(const struct lzd_match_model *model, struct lzd_buffer *array, size_t needed,
                 size_t most, size_t kept) {
    return lzd_buffer_reserve(model->allocator, array, needed, lzd_planned_capacity(needed, most),
                              kept);
}

/* What was not kept is zeroed. */
static bool grow_zeroed(const struct lzd_match_model *model, struct lzd_buffer *array,
                        size_t needed, size_t most, size_t kept) {
    if (!grow(model, array, needed, most, kept))
        return false;
    if (needed > kept)
        memset((uint8_t *)array->data + kept, 0, needed - kept);
    return true;
}

static void forget_slots(struct lzd_match_model *model) {
    struct lzd_slot_index *slots = &model->walk.slots;
    slots->origin = model->walk.at;
    slots->count = slots->stored = 0;
    memset(slots->groups, 0, (size_t)((uint8_t *)slots->ring - (uint8_t *)slots->groups));
}

bool lzd_open_walk(struct lzd_match_model *model, bool decoding, const uint8_t *text,
                   uint32_t size) {
    struct lzd_walk *walk = &model->walk;
    struct lzd_slot_index *slots = &walk->slots;
    if (walk->at == 0 && !start_block(model, decoding))
        return false;
    if (walk->at == 0 || slots->count + size > LZD_MOST_SLOTS)
        forget_slots(model);
    bool full = model->strength == LZD_MODEL_FULL;
    uint32_t done = walk->at - slots->origin;
    struct needs kept = done ? needs_of(done, slots->count, !decoding, full) : (struct needs){0};
    struct needs now = needs_of(done + size, slots->count + size, !decoding, full);
    struct needs most = needs_of(model->most_size, model->most_size, !decoding, full);
    if (!grow(model, &model->store, now.store, most.store, slots->stored * sizeof(uint32_t)) ||
        !grow(model, &model->places, now.places, most.places, kept.places) ||
        !grow_zeroed(model, &model->edges, now.edges, most.edges, kept.edges) ||
        !grow_zeroed(model, &model->starts, now.starts, most.starts, kept.starts))
        return false;
    slots->store = model->store.data;
    slots->edges = model->edges.data;
    walk->starts = model->starts.data;
    walk->places = model->places.data;
    walk->text = text;
    walk->is_noisy = lzd_code_flag(&walk->coder, decoding, &model->noisy_chance,
                                   model->ledger.noise.chunks_left > 0);
    return true;
}

uint64_t lzd_match_model_memory(uint32_t block_size, bool encoding) {
    enum { BUFFERS = 5 };
    struct needs most = needs_of(block_size, block_size, encoding, true);
    uint64_t arrays = (uint64_t)most.store + most.edges + most.starts + most.places;
    uint64_t outgrown = LZD_MAX(most.store, LZD_MAX(most.edges, most.starts)) / 4;
    unsigned scale = encoding ? scale_for(block_size) : SCALES - 1;
    return sizeof(struct lzd_match_model) + lay_out(scale, LZD_MODEL_FULL).bytes + arrays +
           outgrown + (size_t)(BUFFERS + 1) * LZD_CACHE_LINE;
}
