/* model.c - a model's life, and the loops that take it over a chunk in either direction */
#include "coding/model/half.h"
#include "coding/model/mixer_avx2.h"

enum { FEWEST_TABLE_BITS = 10, MOST_TABLE_BITS = 15, COPY_STEP = 32, PREFETCH_DISTANCE = 8 };

struct lzd_model *lzd_model_new(const struct lzd_allocator *allocator, enum lzd_cpu cpu) {
    struct lzd_model *model = lzd_allocate_zeroed(allocator, 1, sizeof *model);
    if (!model)
        return NULL;
    model->allocator = *allocator;
    model->cpu = cpu;
    model->groups.allocator = &model->allocator;
    if (!lzd_buffer_reserve(allocator, &model->fixed, sizeof(struct lzd_fixed_rows), 0, 0)) {
        lzd_model_free(model);
        return NULL;
    }
    lzd_model_reset(model);
    return model;
}

void lzd_model_free(struct lzd_model *model) {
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

void lzd_model_reset(struct lzd_model *model) {
    model->context = (struct lzd_context){0};
    model->table_bits = 0;
    memset(model->fixed.data, 0, sizeof(struct lzd_fixed_rows));
    lzd_groups_clear(&model->groups);
}

/* A table starts zeroed, and grows by repeating itself, so every context keeps what it learned. */
static bool grow_table(struct lzd_model *model, struct lzd_buffer *table, size_t item_size,
                       unsigned bits) {
    size_t size = model->table_bits ? item_size << model->table_bits : 0;
    size_t new_size = item_size << bits;
    if (!lzd_buffer_reserve(&model->allocator, table, new_size, 0, size))
        return false;
    if (size == 0)
        memset(table->data, 0, new_size);
    for (; size > 0 && size < new_size; size *= 2)
        memcpy((uint8_t *)table->data + size, table->data, size);
    return true;
}

static bool grow_list(struct lzd_model *model, struct lzd_buffer *list, size_t size, size_t kept) {
    return lzd_buffer_reserve(&model->allocator, list, size, 2 * kept, kept);
}

/* Make room for up to `count` more halves, after which the block has `text_size` bytes. */
static bool prepare(struct lzd_model *model, uint32_t count, uint32_t text_size) {
    unsigned bits =
        LZD_MIN(LZD_MAX(lzd_top_bit(text_size | 1), FEWEST_TABLE_BITS + 1) - 1, MOST_TABLE_BITS);
    if (bits > model->table_bits) {
        if (!grow_table(model, &model->hashed, sizeof(struct lzd_row), bits) ||
            !grow_table(model, &model->hints, sizeof(struct lzd_hint) >> 1, bits))
            return false;
        model->table_bits = bits;
    }
    size_t halves = model->context.half;
    if (!grow_list(model, &model->firsts, halves + count + LZD_SCAN, halves))
        return false;
    memset((uint8_t *)model->firsts.data + halves, 0, LZD_SCAN);
    return true;
}

LZD_INLINE struct lzd_pass start_pass(struct lzd_model *model, struct lzd_coder coder,
                                      const uint8_t *text, const uint32_t *offset) {
    uint32_t mask = ((uint32_t)1 << model->table_bits) - 1;
    return (struct lzd_pass){.coder = coder,
                             .context = model->context,
                             .fixed = model->fixed.data,
                             .hashed = model->hashed.data,
                             .hints = model->hints.data,
                             .row_mask = mask,
                             .hint_mask = mask >> 1,
                             .firsts = model->firsts.data,
                             .places = model->places.data,
                             .groups = &model->groups,
                             .text = text,
                             .offset = offset,
                             .step = 160};
}

LZD_INLINE enum lzd_status encode_halves(struct lzd_model *model, lzd_mixer *mix,
                                         const struct lzd_pairs *pairs, uint32_t count,
                                         struct lzd_coder *coder) {
    const struct lzd_mode mode = {false, mix};
    struct lzd_pass pass = start_pass(model, *coder, pairs->text, pairs->offset);
    pass.phrase = pairs->phrase;
    for (uint32_t j = pass.context.half, end = j + count; j < end; j++) {
        uint32_t ahead = pass.phrase[LZD_MIN(j + PREFETCH_DISTANCE, end - 1)];
        lzd_prefetch(pass.places + (LZD_MAX(ahead, LZD_FIRST_FACTOR) - LZD_FIRST_FACTOR));
        const uint8_t *bytes = pass.text + pass.offset[j];
        struct lzd_half half = {.phrase = pass.phrase[j],
                                .length = pass.offset[j + 1] - pass.offset[j],
                                .first = bytes[0],
                                .second = bytes[1]};
        lzd_code_half(&pass, mode, &half);
        if (!lzd_learn_half(&pass, mode, bytes, half.length))
            return LZD_ERR_MEMORY;
    }
    model->context = pass.context;
    *coder = pass.coder;
    return LZD_OK;
}

/* The source ends at or before `to`. Up to COPY_STEP bytes after the copy are overwritten. */
LZD_INLINE void copy_phrase(uint8_t *to, const uint8_t *from, uint32_t length) {
    for (uint32_t done = 0; done < length; done += COPY_STEP) {
        uint8_t piece[COPY_STEP];
        memcpy(piece, from + done, COPY_STEP);
        memcpy(to + done, piece, COPY_STEP);
    }
}

LZD_INLINE enum lzd_status decode_halves(struct lzd_model *model, lzd_mixer *mix,
                                         struct lzd_window *window, uint32_t text_size,
                                         struct lzd_coder *coder) {
    const struct lzd_mode mode = {true, mix};
    uint8_t *text = window->text;
    uint32_t *offset = window->start + LZD_BYTE_SLOTS;
    uint32_t *phrase = window->phrase ? window->phrase + LZD_BYTE_SLOTS : NULL;
    struct lzd_pass pass = start_pass(model, *coder, text, offset);
    for (uint32_t at = offset[pass.context.half], end = at + text_size; at < end;) {
        struct lzd_half half = {0};
        lzd_code_half(&pass, mode, &half);
        bool byte = half.route == LZD_ROUTE_BYTE;
        const uint8_t *bytes = text + (byte ? half.first : half.from);
        uint32_t length = byte ? 1 : lzd_source_length(&pass, half.source);
        if (length > end - at || pass.coder.failed)
            return LZD_ERR_DAMAGED;
        copy_phrase(text + at, bytes, length);
        offset[pass.context.half + 1] = at += length;
        if (phrase)
            phrase[pass.context.half] = byte ? half.first : lzd_source_phrase(phrase, half.source);
        if (!lzd_learn_half(&pass, mode, bytes, length))
            return LZD_ERR_MEMORY;
    }
    model->context = pass.context;
    window->slots = LZD_BYTE_SLOTS + pass.context.half;
    return pass.coder.position < pass.coder.size ? LZD_ERR_DAMAGED : LZD_OK;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static enum lzd_status encode_avx2(struct lzd_model *model,
                                                   const struct lzd_pairs *pairs, uint32_t count,
                                                   struct lzd_coder *coder) {
    return encode_halves(model, lzd_mix_avx2, pairs, count, coder);
}

LZD_TARGET_AVX2 static enum lzd_status decode_avx2(struct lzd_model *model,
                                                   struct lzd_window *window, uint32_t text_size,
                                                   struct lzd_coder *coder) {
    return decode_halves(model, lzd_mix_avx2, window, text_size, coder);
}
#endif

static enum lzd_status encode_any(struct lzd_model *model, const struct lzd_pairs *pairs,
                                  uint32_t count, struct lzd_coder *coder) {
#ifdef LZD_TARGET_AVX2
    if (model->cpu >= LZD_CPU_AVX2)
        return encode_avx2(model, pairs, count, coder);
#endif
    return encode_halves(model, lzd_mix_portable, pairs, count, coder);
}

enum lzd_status lzd_model_encode(struct lzd_model *model, const struct lzd_pairs *pairs,
                                 uint32_t count, uint8_t *out, size_t capacity, size_t *size) {
    uint32_t done = model->context.half;
    if (!prepare(model, count, pairs->offset[done + count] - pairs->offset[0]) ||
        !grow_list(model, &model->places, ((done + count) / 2 + 1) * sizeof(uint32_t),
                   done / 2 * sizeof(uint32_t)))
        return LZD_ERR_MEMORY;
    struct lzd_coder coder = lzd_coder_writing(out, capacity);
    enum lzd_status status = encode_any(model, pairs, count, &coder);
    if (status != LZD_OK)
        return status;
    *size = lzd_coder_finish(&coder);
    return coder.failed ? LZD_ERR_OUTPUT_LIMIT : LZD_OK;
}

enum lzd_status lzd_model_decode(struct lzd_model *model, struct lzd_window *window,
                                 const uint8_t *payload, size_t payload_size, uint32_t text_size) {
    if (!prepare(model, text_size, window->start[window->slots] - LZD_BYTE_SLOTS + text_size))
        return LZD_ERR_MEMORY;
    struct lzd_coder coder = lzd_coder_reading(payload, payload_size);
#ifdef LZD_TARGET_AVX2
    if (model->cpu >= LZD_CPU_AVX2)
        return decode_avx2(model, window, text_size, &coder);
#endif
    return decode_halves(model, lzd_mix_portable, window, text_size, &coder);
}

uint64_t lzd_model_memory(uint32_t block_size) {
    /* While a buffer grows, its old contents are held too. */
    uint64_t tables = (sizeof(struct lzd_row) + sizeof(struct lzd_hint)) << MOST_TABLE_BITS;
    return sizeof(struct lzd_model) + sizeof(struct lzd_fixed_rows) + 2 * tables +
           3 * (uint64_t)block_size + lzd_groups_memory(block_size / 2);
}
