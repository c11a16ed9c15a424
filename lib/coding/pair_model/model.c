/*
 * model.c - a model's life: its starting scores, and tables that grow with the text
 *
 * Neither side knows how long a block will get, so the hashed tables start small and double. That
 * keeps a short block cheap, and adds O(1) amortised time a byte.
 */
#include "coding/pair_model/pass.h"

enum { FEWEST_TABLE_BITS = 10, MOST_TABLE_BITS = 14, TEXT_BITS_PER_ROW = 3 };

static const int8_t starting_scores[LZD_FIXED_ROWS * LZD_SYMBOLS] = {
#include "../../../format/model-scores.csv"
};

struct lzd_pair_model *lzd_pair_model_new(const struct lzd_allocator *allocator, enum lzd_cpu cpu) {
    struct lzd_pair_model *model = lzd_allocate_zeroed(allocator, 1, sizeof *model);
    if (!model)
        return NULL;
    model->allocator = *allocator;
    model->cpu = cpu;
    model->strength = LZD_MODEL_FULL;
    model->groups.allocator = &model->allocator;
    if (!lzd_buffer_reserve(allocator, &model->fixed, sizeof(struct lzd_fixed_rows), 0, 0)) {
        lzd_pair_model_free(model);
        return NULL;
    }
    lzd_pair_model_reset(model);
    return model;
}

void lzd_pair_model_free(struct lzd_pair_model *model) {
    if (!model)
        return;
    struct lzd_allocator allocator = model->allocator;
    lzd_groups_release(&model->groups);
    lzd_buffer_release(&allocator, &model->fixed);
    lzd_buffer_release(&allocator, &model->hashed);
    lzd_buffer_release(&allocator, &model->hints);
    lzd_buffer_release(&allocator, &model->firsts);
    lzd_buffer_release(&allocator, &model->places);
    lzd_release(&allocator, model);
}

void lzd_pair_model_reset(struct lzd_pair_model *model) {
    int16_t *scores = model->fixed.data;
    for (size_t i = 0; i < LZD_COUNT(starting_scores); i++)
        scores[i] = (int16_t)(starting_scores[i] * LZD_START_SCALE);
    model->pass = (struct lzd_pass){.fixed = model->fixed.data, .groups = &model->groups};
    model->recent = (struct lzd_half_tally){0};
    model->table_bits = 0;
    lzd_groups_clear(&model->groups);
}

void lzd_pair_model_set_strength(struct lzd_pair_model *model, enum lzd_strength strength) {
    model->strength = strength;
}

/* A table starts zeroed, and grows by repeating itself, so every context keeps what it learned. */
static bool grow_table(struct lzd_pair_model *model, struct lzd_buffer *table, size_t bytes_per_row,
                       unsigned bits) {
    size_t size = model->table_bits ? bytes_per_row << model->table_bits : 0;
    size_t new_size = bytes_per_row << bits;
    if (!lzd_buffer_reserve(&model->allocator, table, new_size, 0, size))
        return false;
    if (size == 0)
        memset(table->data, 0, new_size);
    for (; size > 0 && size < new_size; size *= 2)
        memcpy((uint8_t *)table->data + size, table->data, size);
    return true;
}

static bool grow_tables(struct lzd_pair_model *model, uint32_t text_size) {
    unsigned bits = lzd_top_bit(text_size >> TEXT_BITS_PER_ROW | 1u << FEWEST_TABLE_BITS);
    bits = LZD_MIN(bits, MOST_TABLE_BITS);
    if (bits <= model->table_bits)
        return true;
    if (!grow_table(model, &model->hashed, sizeof(struct lzd_row), bits) ||
        !grow_table(model, &model->hints, sizeof(struct lzd_hint) / 2, bits))
        return false;
    model->table_bits = bits;
    return true;
}

static bool grow_list(struct lzd_pair_model *model, struct lzd_buffer *list, size_t size,
                      size_t kept) {
    return lzd_buffer_reserve(&model->allocator, list, size, kept + kept / 2, kept);
}

bool lzd_open_pass(struct lzd_pair_model *model, bool decoding, uint32_t count,
                   uint32_t text_size) {
    struct lzd_pass *pass = &model->pass;
    size_t done = pass->context.half, halves = done + count;
    if (!grow_tables(model, text_size) ||
        !grow_list(model, &model->firsts, halves + LZD_WORD, done))
        return false;
    if (!decoding && !grow_list(model, &model->places, (halves / 2 + 1) * sizeof(uint32_t),
                                done / 2 * sizeof(uint32_t)))
        return false;
    pass->hashed = model->hashed.data;
    pass->hints = model->hints.data;
    pass->table_mask = ((uint32_t)1 << model->table_bits) - 1;
    pass->firsts = model->firsts.data;
    pass->places = model->places.data;
    memset(pass->firsts + done, 0, LZD_WORD);
    if (done == 0) {
        uint32_t strength =
            lzd_code_uniform(&pass->coder, decoding, model->strength, LZD_STRENGTHS);
        pass->second_mask = strength == LZD_MODEL_FULL ? UINT8_MAX : 0;
    }
    return true;
}

uint64_t lzd_pair_model_memory(uint32_t halves, bool encoding) {
    /* While a buffer grows, its old contents are held too. Only one grows at a time. */
    uint64_t tables = (sizeof(struct lzd_row) + sizeof(struct lzd_hint) / 2) << MOST_TABLE_BITS;
    uint64_t firsts = halves, places = encoding ? (uint64_t)halves / 2 * sizeof(uint32_t) : 0;
    uint64_t lists = (firsts + places) * 3 / 2 + LZD_MAX(firsts, places);
    return sizeof(struct lzd_pair_model) + sizeof(struct lzd_fixed_rows) + tables * 3 / 2 + lists +
           lzd_groups_memory(halves / 2);
}
