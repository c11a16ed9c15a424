/* model.c */
#include "coding/free_model/half.h"

struct lzd_free_model *lzd_free_model_new(const struct lzd_allocator *allocator, enum lzd_cpu cpu) {
    struct lzd_free_model *model = lzd_allocate_zeroed(allocator, 1, sizeof *model);
    if (!model)
        return NULL;
    model->allocator = allocator;
    model->cpu = cpu;
    for (uint32_t age = 0; age < LZD_AGES; age++)
        model->step[age] = (TUNE(SA, 6000) / (age + TUNE(SB, 6)) + TUNE(SC, 30)) * 0x10001;
    return model;
}

void lzd_free_model_free(struct lzd_free_model *model) {
    if (!model)
        return;
    struct lzd_buffer *buffers[] = {&model->tables, &model->store, &model->edges, &model->starts,
                                    &model->places};
    for (size_t i = 0; i < LZD_COUNT(buffers); i++)
        lzd_buffer_release(model->allocator, buffers[i]);
    lzd_release(model->allocator, model);
}

void lzd_free_model_begin(struct lzd_free_model *model, uint32_t size, enum lzd_strength strength) {
    model->expected = size, model->strength = strength, model->started = model->priced = false;
    memset(&model->ledger, 0, sizeof model->ledger);
}

static bool start(struct lzd_free_model *model, unsigned scale, uint32_t at) {
    struct lzd_walk *w = &model->walk;
    unsigned row_bits = LZD_MIN(scale + 10, TUNE(RB, 16)), group_bits = LZD_MIN(scale + 8, 16),
             ring_bits = LZD_MIN(scale + 10, LZD_RING_BITS);
    size_t rows = LZD_LISTED_ROWS + ((size_t)1 << row_bits) + 32, groups = (size_t)1 << group_bits;
    if (!lzd_buffer_reserve(model->allocator, &model->tables,
                            rows * 34 + groups * 12 + ((size_t)4 << ring_bits), 0, 0))
        return false;
    *w = (struct lzd_walk){.coder = w->coder,
                           .row_shift = 32 - row_bits,
                           .group_shift = 16 - group_bits,
                           .ring_mask = (1u << ring_bits) - 1,
                           .at = at,
                           .origin = at};
    w->rows.row = model->tables.data, w->rows.step = model->step;
    w->rows.tag = (uint16_t *)(w->rows.row + rows);
    w->groups = (struct lzd_slot_group *)(w->rows.tag + rows);
    w->ring = (uint32_t *)(w->groups + groups);
    memset(w->rows.row, 0, LZD_LISTED_ROWS * 32);
    memset(w->rows.tag, 0, rows * 2 + groups * 12);
    for (unsigned k = 0; k < LZD_KEPT; k++)
        w->distance[k] = k + 1, w->length[k] = 2;
    return true;
}

static bool grow(struct lzd_free_model *model, struct lzd_buffer *buffer, size_t needed,
                 size_t kept) {
    return lzd_buffer_reserve(model->allocator, buffer, needed, 2 * needed, kept);
}

enum lzd_status lzd_open_walk(struct lzd_free_model *model, bool decoding, const uint8_t *text,
                              uint32_t at, uint32_t size) {
    struct lzd_walk *w = &model->walk;
    bool goes_on = model->started && w->slots + size <= LZD_MOST_SLOTS && at >= w->at;
    model->started = false;
    uint64_t unit = w->coder.range >> 8;
    bool fresh = decoding ? lzd_coder_peek(&w->coder, unit, 256) < 32 : !goes_on;
    if (fresh) {
        unsigned scale = LZD_MIN(lzd_top_bit(model->expected >> 9 | 1), 15);
        unsigned header = lzd_code_uniform(&w->coder, decoding, scale * 2 + model->strength, 256);
        model->strength = header % 2;
        if (!start(model, header / 2 % 16, at))
            return LZD_ERR_MEMORY;
    } else if (goes_on)
        lzd_coder_keep(&w->coder, decoding, unit, 32, 256);
    else
        return LZD_ERR_DAMAGED;
    size_t old = w->at - w->origin, end = at + size - w->origin;
    size_t edges = fresh ? 0 : old / 8 + 1, words = fresh ? 0 : old / 64 + 1,
           slots = w->slots + size;
    if (!grow(model, &model->edges, end / 8 + 16, edges) ||
        !grow(model, &model->store, (slots * 5 / 4 + 17 * LZD_MIN(slots, 65536) + 1) * 4,
              (size_t)w->stored * 4))
        return LZD_ERR_MEMORY;
    w->edges = model->edges.data, w->store = model->store.data;
    memset(w->edges + edges, 0, end / 8 + 16 - edges);
    if (!decoding) {
        if (!grow(model, &model->starts, (end / 64 + 2) * sizeof *w->starts,
                  words * sizeof *w->starts) ||
            !grow(model, &model->places, slots * 4, (size_t)w->slots * 4))
            return LZD_ERR_MEMORY;
        w->starts = model->starts.data, w->places = model->places.data;
        memset(w->starts + words, 0, (end / 64 + 2 - words) * sizeof *w->starts);
    }
    w->text = text, w->at = at, w->tail = lzd_tail_at(text, at);
    return LZD_OK;
}

uint64_t lzd_free_model_memory(uint32_t block_size, bool encoding) {
    return (8u << 20) + (uint64_t)LZD_MIN(block_size, LZD_MOST_SLOTS) * (encoding ? 9 : 5) +
           block_size / 2;
}
