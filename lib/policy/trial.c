/* trial.c - codes a copy of some text with the real coders, and keeps only the sizes */
#include "policy/trial.h"

#include "coding/plain/plain.h"
#include "policy/levels.h"

void lzd_trial_init(struct lzd_trial *trial, const struct lzd_allocator *allocator,
                    struct lzd_chunk_coder *coder) {
    trial->allocator = allocator, trial->coder = coder;
    trial->sample = trial->payload = (struct lzd_buffer){0};
    lzd_chunk_coder_init(&trial->quick, allocator);
}

void lzd_trial_release(struct lzd_trial *trial) {
    lzd_buffer_release(trial->allocator, &trial->sample);
    lzd_buffer_release(trial->allocator, &trial->payload);
    lzd_chunk_coder_release(&trial->quick);
}

/* For a filter; and for a Huffman coding, with its symbols. */
static size_t scratch_size(uint32_t size) {
    return 3 * ((size_t)LZD_MIN(size, LZD_SEGMENT) + LZD_TEXT_SLACK) + LZD_PLAIN_MARGIN;
}

/* A buffer that grows is held twice for a moment. */
uint64_t lzd_trial_memory(uint32_t size) {
    return 2 * (lzd_chunk_coder_memory(&(struct lzd_setup){&lzd_keen_recipe, .most_size = size}) +
                size + scratch_size(size) + 2 * lzd_match_bound(size / 4, size));
}

bool lzd_trial_begin(struct lzd_trial *trial, uint32_t size) {
    trial->size = 0;
    return lzd_buffer_reserve(trial->allocator, &trial->sample, size + LZD_TEXT_SLACK, 0, 0) &&
           lzd_buffer_reserve(trial->allocator, &trial->payload, scratch_size(size), 0, 0);
}

void lzd_trial_add(struct lzd_trial *trial, const uint8_t *text, uint32_t size) {
    uint8_t *end = memcpy((uint8_t *)trial->sample.data + trial->size, text, size);
    memset(end + size, 0, LZD_TEXT_SLACK);
    trial->size += size;
}

void lzd_trial_filter(struct lzd_trial *trial, struct lzd_filter filter, uint32_t size,
                      uint32_t offset) {
    lzd_filter_apply(filter, (uint8_t *)trial->sample.data + trial->size - size, size, offset,
                     trial->payload.data);
}

static uint32_t count_recent(const struct lzd_matches *matches) {
    uint32_t bytes = 0;
    for (uint32_t i = LZD_RECENT; i < matches->count; i++) {
        uint32_t is_recent = 0;
        for (uint32_t back = 1; back <= LZD_RECENT; back++)
            is_recent |= matches->distance[i - back] == matches->distance[i];
        bytes += is_recent * matches->length[i];
    }
    return bytes;
}

static bool code_to(struct lzd_trial *trial, struct lzd_chunk_coder *coder, struct lzd_setup setup,
                    uint32_t end, struct lzd_outcome *outcome) {
    struct lzd_coded *coded = &outcome->coded;
    enum lzd_status status = LZD_OK;
    setup.most_size = trial->size;
    if (coded->text_size == 0)
        status = lzd_chunk_coder_begin(coder, trial->sample.data, &setup);
    while (status == LZD_OK && coded->text_size < end) {
        status =
            lzd_chunk_coder_rehearse(coder, lzd_coding_of(&setup), end, &trial->payload, coded);
        if (coder == trial->coder && setup.recipe->method)
            outcome->recent_bytes += count_recent(&coder->matches.matches);
    }
    if (status == LZD_ERR_OUTPUT_LIMIT) /* A model has lost by far, and cannot go on. */
        *coded = (struct lzd_coded){trial->size, 2 * (size_t)trial->size};
    return status != LZD_ERR_MEMORY;
}

bool lzd_trial_code_to(struct lzd_trial *trial, const struct lzd_setup *setup, uint32_t end,
                       struct lzd_outcome *outcome) {
    return code_to(trial, trial->coder, *setup, end, outcome);
}

size_t lzd_trial_size(struct lzd_trial *trial, const struct lzd_setup *setup) {
    struct lzd_outcome outcome = {0};
    return lzd_trial_code_to(trial, setup, trial->size, &outcome) ? outcome.coded.size : 0;
}

size_t lzd_trial_quick_size(struct lzd_trial *trial, const struct lzd_recipe *recipe) {
    struct lzd_outcome outcome = {0};
    return code_to(trial, &trial->quick, (struct lzd_setup){.recipe = recipe}, trial->size,
                   &outcome)
               ? outcome.coded.size
               : 0;
}

size_t lzd_trial_plain_size(struct lzd_trial *trial) {
    uint16_t *symbols = trial->payload.data;
    size_t size = lzd_plain_encode(trial->sample.data, trial->size, symbols,
                                   (uint8_t *)(symbols + trial->size + LZD_TEXT_SLACK));
    return size ? size : trial->size;
}
