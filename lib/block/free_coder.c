/*
 * free_coder.c - runs a free parser a stretch at a time, and cuts its halves into chunks
 *
 * Far halves are taken as they are, and the parser gets the gaps between them. A chunk ends when
 * it has enough halves to pay for new codes, or could not take another stretch.
 */
#include "block/free_coder.h"

enum {
    CHUNK_HALVES = 10000,
    CHUNK_TEXT = 1 << 20,
    FIRST_MODELLED_TEXT = 4 << 10, /* Prices change only between chunks, so early ones are short. */
    LEAST_PARSED_GAP = 8
};
_Static_assert(CHUNK_HALVES + LZD_STRETCH / LZD_MIN_LENGTH < LZD_MAX_FREE_HALVES, "a stretch fits");
_Static_assert(LZD_SEGMENT / LZD_MIN_LENGTH <= LZD_MAX_FREE_HALVES, "a segment fits");

void lzd_free_coder_init(struct lzd_free_coder *coder, const struct lzd_allocator *allocator,
                         enum lzd_cpu cpu) {
    *coder = (struct lzd_free_coder){.allocator = allocator,
                                     .encoder = {.allocator = allocator, .cpu = cpu}};
}

static void release_method(struct lzd_free_coder *coder) {
    if (coder->own_state)
        coder->own_method->destroy(coder->own_state);
    coder->own_state = NULL;
}

void lzd_free_coder_release(struct lzd_free_coder *coder) {
    release_method(coder);
    lzd_buffer_release(coder->allocator, &coder->arrays);
    lzd_free_model_free(coder->model);
    coder->model = NULL;
    lzd_free_encoder_release(&coder->encoder);
}

static size_t array_entries(uint32_t text_size) {
    return LZD_HALVES_BEFORE + LZD_MIN(text_size / LZD_MIN_LENGTH, LZD_MAX_FREE_HALVES) +
           LZD_HALVES_AFTER;
}

uint64_t lzd_free_coder_memory(const struct lzd_free_setup *setup) {
    const struct lzd_recipe *recipe = &setup->recipe;
    return 3 * sizeof(uint32_t) * array_entries(setup->most_size) +
           recipe->method->memory(setup->most_size, recipe->effort) +
           (setup->modelled ? lzd_free_model_memory(setup->most_size, true)
                            : lzd_free_encoder_memory(setup->most_size, recipe->has_slots));
}

static bool begin_method(struct lzd_free_coder *coder) {
    struct lzd_free_setup *setup = &coder->setup;
    const struct lzd_method *method = setup->recipe.method;
    if (!setup->state) {
        if (coder->own_method != method)
            release_method(coder);
        coder->own_method = method;
        if (!coder->own_state)
            coder->own_state = method->create(coder->allocator, coder->encoder.cpu);
        setup->state = coder->own_state;
    }
    return setup->state && method->begin(setup->state, setup->most_size, setup->recipe.effort);
}

static bool begin_coding(struct lzd_free_coder *coder) {
    const struct lzd_free_setup *setup = &coder->setup;
    if (!setup->modelled) {
        struct lzd_free_style style = {setup->recipe.has_slots, setup->recipe.may_split,
                                       setup->codes, setup->counts};
        lzd_free_encoder_begin(&coder->encoder, style, setup->most_size);
        return true;
    }
    if (!coder->model && !(coder->model = lzd_free_model_new(coder->allocator, coder->encoder.cpu)))
        return false;
    lzd_free_model_begin(coder->model, setup->most_size, setup->strength);
    return true;
}

enum lzd_status lzd_free_coder_begin(struct lzd_free_coder *coder, const uint8_t *text,
                                     const struct lzd_free_setup *setup) {
    size_t entries = array_entries(setup->most_size);
    coder->setup = *setup;
    if (!lzd_buffer_reserve(coder->allocator, &coder->arrays, 3 * entries * sizeof(uint32_t), 0,
                            0) ||
        !begin_method(coder) || !begin_coding(coder))
        return LZD_ERR_MEMORY;
    uint32_t *first = (uint32_t *)coder->arrays.data + LZD_HALVES_BEFORE;
    for (size_t i = 0; i < 3; i++)
        memset(first + i * entries - LZD_HALVES_BEFORE, 0, LZD_HALVES_BEFORE * sizeof *first);
    coder->halves = (struct lzd_halves){.text = text,
                                        .recent = {1, 1, 1},
                                        .run = first,
                                        .length = first + entries,
                                        .distance = first + 2 * entries};
    coder->next_far = 0;
    return LZD_OK;
}

/* ---- Parsing a chunk ---- */

/* At least the chunk's literals; exactly those once its text is long enough for that to matter. */
static uint32_t most_literals(struct lzd_free_coder *coder) {
    const struct lzd_halves *halves = &coder->halves;
    if (halves->at - halves->start <= LZD_MAX_FREE_LITERALS - LZD_STRETCH)
        return halves->at - halves->start;
    uint32_t literals = coder->literals;
    for (uint32_t i = coder->counted; i < halves->count; i++)
        literals += halves->run[i];
    coder->counted = halves->count;
    coder->literals = literals;
    return literals + (halves->at - halves->anchor);
}

static bool is_full(struct lzd_free_coder *coder, bool has_far_halves) {
    const struct lzd_halves *halves = &coder->halves;
    uint32_t size = halves->at - halves->start;
    return halves->count >= CHUNK_HALVES || (size >= CHUNK_TEXT && !has_far_halves) ||
           most_literals(coder) > LZD_MAX_FREE_LITERALS - LZD_STRETCH ||
           (coder->setup.modelled && size >= FIRST_MODELLED_TEXT + halves->start / 2);
}

uint32_t lzd_far_cover(struct lzd_far_halves far, uint32_t start, uint32_t end) {
    size_t first = 0;
    for (size_t past = far.count; first < past;) {
        size_t middle = first + (past - first) / 2;
        if (far.list[middle].at + far.list[middle].length <= start)
            first = middle + 1;
        else
            past = middle;
    }
    uint32_t covered = 0;
    for (size_t i = first; i < far.count && far.list[i].at < end; i++)
        covered +=
            LZD_MIN(far.list[i].at + far.list[i].length, end) - LZD_MAX(far.list[i].at, start);
    return covered;
}

/* The first far half that has something left to copy, or NULL. */
static const struct lzd_far_half *next_far(struct lzd_free_coder *coder, struct lzd_far_halves far,
                                           uint32_t moved) {
    for (; coder->next_far < far.count; coder->next_far++) {
        const struct lzd_far_half *half = &far.list[coder->next_far];
        if (half->at + half->length >= coder->halves.at + moved + LZD_MIN_LENGTH &&
            half->length >= LZD_MIN_LENGTH && half->back <= LZD_MAX_DISTANCE - half->at)
            return half;
    }
    return NULL;
}

/* Take what is left of a far half that has begun, as far as the chunk can. */
static void take_far(struct lzd_halves *halves, const struct lzd_far_half *far, uint32_t moved) {
    uint32_t start = far->at - moved, end = LZD_MIN(start + far->length, halves->size);
    if (end - halves->at >= LZD_MIN_LENGTH)
        lzd_halves_add(halves, halves->at, end - halves->at, start + far->back);
    halves->at = end;
}

uint32_t lzd_free_coder_parse(struct lzd_free_coder *coder, uint32_t end, bool whole,
                              struct lzd_far_halves far, uint32_t moved) {
    struct lzd_halves *halves = &coder->halves;
    const struct lzd_free_setup *setup = &coder->setup;
    const struct lzd_prices *prices = setup->modelled ? lzd_free_model_prices(coder->model) : NULL;
    uint32_t stretch = LZD_STRETCH;
    halves->start = halves->anchor = halves->at;
    halves->count = coder->counted = coder->literals = 0;
    halves->size = end;
    if (setup->modelled) {
        halves->size = LZD_MIN(end, halves->start + LZD_FREE_MODEL_CHUNK);
        stretch = LZD_MIN(stretch, FIRST_MODELLED_TEXT + halves->start / 2);
    }
    while (halves->at < halves->size && (whole || !is_full(coder, far.count > 0))) {
        const struct lzd_far_half *half = next_far(coder, far, moved);
        uint32_t gap_end = half ? LZD_MIN(half->at - moved, halves->size) : halves->size;
        if (half && gap_end <= halves->at)
            take_far(halves, half, moved);
        else if (half && gap_end - halves->at < LEAST_PARSED_GAP)
            halves->at = gap_end;
        else
            setup->recipe.method->parse(setup->state, halves,
                                        LZD_MIN(gap_end, halves->at + stretch), prices);
    }
    return halves->at - halves->start;
}

/* ---- Writing it ---- */

size_t lzd_free_coder_bound(struct lzd_free_coder *coder) {
    const struct lzd_halves *halves = &coder->halves;
    if (coder->setup.modelled)
        return 2 * (size_t)(halves->at - halves->start) + 64;
    return lzd_free_bound(halves->count, most_literals(coder));
}

enum lzd_status lzd_free_coder_write(struct lzd_free_coder *coder, uint8_t *payload, size_t *size) {
    if (coder->setup.modelled)
        return lzd_free_model_encode(coder->model, &coder->halves, payload,
                                     lzd_free_coder_bound(coder), size);
    *size = lzd_free_encode(&coder->encoder, &coder->halves, payload);
    return *size ? LZD_OK : LZD_ERR_MEMORY;
}

/* ---- Trials ---- */

static bool try_chunk(struct lzd_free_coder *coder, uint32_t end, struct lzd_buffer *scratch,
                      size_t *total) {
    lzd_free_coder_parse(coder, end, false, (struct lzd_far_halves){0}, 0);
    size_t size = 0, bound = lzd_free_coder_bound(coder);
    bool ok = lzd_buffer_reserve(coder->allocator, scratch, bound, bound + bound / 2, 0) &&
              lzd_free_coder_write(coder, scratch->data, &size) == LZD_OK;
    *total += size;
    return ok;
}

bool lzd_free_coder_try_on(struct lzd_free_coder *coder, uint32_t end, struct lzd_buffer *scratch,
                           struct lzd_free_outcome *outcome) {
    const struct lzd_halves *halves = &coder->halves;
    while (halves->at < end) {
        if (!try_chunk(coder, end, scratch, &outcome->size))
            return false;
        for (uint32_t i = LZD_RECENT; i < halves->count; i++) {
            uint32_t is_recent = 0;
            for (uint32_t back = 1; back <= LZD_RECENT; back++)
                is_recent |= halves->distance[i - back] == halves->distance[i];
            outcome->recent_bytes += is_recent * halves->length[i];
        }
    }
    return true;
}

size_t lzd_free_coder_try(struct lzd_free_coder *coder, const uint8_t *text,
                          const struct lzd_free_setup *setup, struct lzd_buffer *scratch) {
    size_t total = 0;
    bool ok = lzd_free_coder_begin(coder, text, setup) == LZD_OK;
    while (ok && coder->halves.at < setup->most_size)
        ok = try_chunk(coder, setup->most_size, scratch, &total);
    return ok ? total : 0;
}
