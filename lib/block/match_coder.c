/*
 * match_coder.c - runs a parser a stretch at a time, and cuts its matches into chunks
 *
 * Far matches are taken as they are, and the parser gets the gaps between them. A chunk ends when
 * it has enough matches to pay for new codes, or could not take another stretch.
 */
#include "block/match_coder.h"

enum {
    CHUNK_MATCHES = 10000,
    CHUNK_TEXT = 1 << 20,
    FIRST_MODELLED_TEXT = 4 << 10, /* Prices change only between chunks, so early ones are short. */
    ONE_MODELLED_CHUNK = 32 << 10, /* A text no longer than this gains more from a short frame. */
    LEAST_PARSED_GAP = 8
};
_Static_assert(CHUNK_MATCHES + LZD_STRETCH / LZD_MIN_LENGTH < LZD_MAX_MATCHES, "a stretch fits");
_Static_assert(LZD_SEGMENT / LZD_MIN_LENGTH <= LZD_MAX_MATCHES, "a segment fits");

void lzd_match_coder_release(struct lzd_match_coder *coder) {
    lzd_buffer_release(coder->allocator, &coder->state);
    lzd_buffer_release(coder->allocator, &coder->arrays);
    lzd_match_model_free(coder->model);
    coder->model = NULL;
    lzd_match_encoder_release(&coder->encoder);
}

static size_t array_entries(uint32_t text_size) {
    return LZD_MATCHES_BEFORE + LZD_MIN(text_size / LZD_MIN_LENGTH, LZD_MAX_MATCHES) +
           LZD_MATCHES_AFTER;
}

static struct lzd_parse_job job_of(const struct lzd_setup *setup, enum lzd_cpu cpu) {
    return (struct lzd_parse_job){setup->most_size, setup->recipe->effort, cpu, setup->dictionary,
                                  setup->history_size};
}

uint64_t lzd_match_coder_memory(const struct lzd_setup *setup) {
    struct lzd_parse_job job = job_of(setup, LZD_CPU_PORTABLE);
    return 3 * sizeof(uint32_t) * array_entries(job.size) + setup->recipe->method->memory(&job) +
           lzd_match_encoder_memory(job.size, setup->recipe->has_slots) +
           (setup->modelled ? lzd_match_model_memory(job.size, true) : 0);
}

static bool begin_parser(struct lzd_match_coder *coder) {
    const struct lzd_method *method = coder->setup.recipe->method;
    struct lzd_parse_job job = job_of(&coder->setup, coder->encoder.cpu);
    size_t size = method->memory(&job);
    if (coder->state.capacity < size)
        lzd_buffer_release(coder->allocator, &coder->state);
    if (!lzd_buffer_reserve(coder->allocator, &coder->state, size, 0, 0))
        return false;
    method->begin(coder->state.data, &job);
    return true;
}

static bool begin_coding(struct lzd_match_coder *coder) {
    const struct lzd_setup *setup = &coder->setup;
    if (!setup->modelled) {
        struct lzd_match_style style = {setup->recipe->has_slots, setup->recipe->may_split,
                                        setup->codes, setup->counts, setup->dictionary != NULL};
        lzd_match_encoder_begin(&coder->encoder, style, setup->most_size);
        return true;
    }
    if (!coder->model &&
        !(coder->model = lzd_match_model_new(coder->allocator, coder->encoder.cpu)))
        return false;
    lzd_match_model_begin(coder->model, setup->most_size, setup->strength);
    return true;
}

bool lzd_match_coder_begin(struct lzd_match_coder *coder, const uint8_t *text,
                           const struct lzd_setup *setup) {
    size_t entries = array_entries(setup->most_size);
    coder->setup = *setup;
    if (!lzd_buffer_reserve(coder->allocator, &coder->arrays, 3 * entries * sizeof(uint32_t), 0,
                            0) ||
        !begin_parser(coder) || !begin_coding(coder))
        return false;
    uint32_t *first = (uint32_t *)coder->arrays.data + LZD_MATCHES_BEFORE;
    for (size_t i = 0; i < 3; i++)
        memset(first + i * entries - LZD_MATCHES_BEFORE, 0, LZD_MATCHES_BEFORE * sizeof *first);
    coder->matches = (struct lzd_matches){.text = text,
                                          .recent = {1, 1, 1},
                                          .run = first,
                                          .length = first + entries,
                                          .distance = first + 2 * entries};
    coder->next_far = 0;
    return true;
}

/* ---- Parsing a chunk ---- */

/* At least the chunk's literals; exactly those once its text is long enough for that to matter. */
static uint32_t most_literals(struct lzd_match_coder *coder) {
    const struct lzd_matches *matches = &coder->matches;
    if (matches->at - matches->start <= LZD_MAX_LITERALS - LZD_STRETCH)
        return matches->at - matches->start;
    uint32_t literals = coder->literals;
    for (uint32_t i = coder->counted; i < matches->count; i++)
        literals += matches->run[i];
    coder->counted = matches->count;
    coder->literals = literals;
    return literals + (matches->at - matches->anchor);
}

static bool is_full(struct lzd_match_coder *coder, bool has_far_matches) {
    const struct lzd_matches *matches = &coder->matches;
    uint32_t size = matches->at - matches->start;
    return matches->count >= CHUNK_MATCHES || (size >= CHUNK_TEXT && !has_far_matches) ||
           most_literals(coder) > LZD_MAX_LITERALS - LZD_STRETCH ||
           (coder->setup.modelled && coder->setup.most_size > ONE_MODELLED_CHUNK &&
            size >= FIRST_MODELLED_TEXT + matches->start / 2);
}

uint32_t lzd_far_cover(struct lzd_far_matches far, uint32_t start, uint32_t end) {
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

/* The first far match that has something left to copy, or NULL. */
static const struct lzd_far_match *next_far(struct lzd_match_coder *coder,
                                            struct lzd_far_matches far, uint32_t moved) {
    for (; coder->next_far < far.count; coder->next_far++) {
        const struct lzd_far_match *match = &far.list[coder->next_far];
        if (match->at + match->length >= coder->matches.at + moved + LZD_MIN_LENGTH &&
            match->length >= LZD_MIN_LENGTH && match->back <= LZD_MAX_DISTANCE - match->at)
            return match;
    }
    return NULL;
}

/* Take what is left of a far match that has begun, as far as the chunk can. */
static void take_far(struct lzd_matches *matches, const struct lzd_far_match *far, uint32_t moved) {
    uint32_t start = far->at - moved, end = LZD_MIN(start + far->length, matches->size);
    if (end - matches->at >= LZD_MIN_LENGTH)
        lzd_matches_add(matches, matches->at, end - matches->at, start + far->back);
    matches->at = end;
}

uint32_t lzd_match_coder_parse(struct lzd_match_coder *coder, struct lzd_chunk_limits limits) {
    uint32_t end = limits.end, moved = limits.moved;
    struct lzd_matches *matches = &coder->matches;
    const struct lzd_setup *setup = &coder->setup;
    const struct lzd_prices *prices = setup->modelled ? lzd_match_model_prices(coder->model) : NULL;
    uint32_t stretch = LZD_STRETCH;
    matches->start = matches->anchor = matches->at;
    matches->count = coder->counted = coder->literals = 0;
    matches->size = end;
    if (setup->modelled) {
        matches->size = LZD_MIN(end, matches->start + LZD_MATCH_MODEL_CHUNK);
        stretch = LZD_MIN(stretch, FIRST_MODELLED_TEXT + matches->start / 2);
    }
    while (matches->at < matches->size &&
           (limits.is_exact || !is_full(coder, limits.far.count > 0))) {
        const struct lzd_far_match *match = next_far(coder, limits.far, moved);
        uint32_t gap_end = match ? LZD_MIN(match->at - moved, matches->size) : matches->size;
        if (match && gap_end <= matches->at)
            take_far(matches, match, moved);
        else if (match && gap_end - matches->at < LEAST_PARSED_GAP)
            matches->at = gap_end;
        else
            setup->recipe->method->parse(coder->state.data, matches,
                                         LZD_MIN(gap_end, matches->at + stretch), prices);
    }
    return matches->at - matches->start;
}

/* ---- Writing it ---- */

size_t lzd_match_coder_bound(struct lzd_match_coder *coder) {
    const struct lzd_matches *matches = &coder->matches;
    if (coder->setup.modelled)
        return 2 * (size_t)(matches->at - matches->start) + 64;
    return lzd_match_bound(matches->count, most_literals(coder));
}

enum lzd_status lzd_match_coder_write(struct lzd_match_coder *coder, uint8_t *payload,
                                      size_t *size) {
    if (coder->setup.modelled)
        return lzd_match_model_encode(coder->model, &coder->matches, payload,
                                      lzd_match_coder_bound(coder), size);
    *size = lzd_match_encode(&coder->encoder, &coder->matches, payload);
    return *size ? LZD_OK : LZD_ERR_MEMORY;
}
