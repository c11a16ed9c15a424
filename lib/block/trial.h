/* trial.h - what a text really takes in a quick free parse */
#ifndef LZD_BLOCK_TRIAL_H
#define LZD_BLOCK_TRIAL_H

#include "block/free_coder.h"
#include "parse/free/probe.h"

struct lzd_trial {
    struct lzd_free_coder coder;
    struct lzd_buffer scratch;
};

static inline void lzd_trial_init(struct lzd_trial *trial, const struct lzd_allocator *allocator,
                                  enum lzd_cpu cpu) {
    lzd_free_coder_init(&trial->coder, allocator, cpu);
    trial->scratch = (struct lzd_buffer){0};
}

static inline void lzd_trial_release(struct lzd_trial *trial) {
    lzd_buffer_release(trial->coder.allocator, &trial->scratch);
    lzd_free_coder_release(&trial->coder);
}

/* The bytes of payload for a text that is not empty, or 0 if memory runs out. */
static inline size_t lzd_trial_size(struct lzd_trial *trial, const uint8_t *text, uint32_t size) {
    struct lzd_free_setup setup = {.recipe = {&lzd_probe_method, LZD_PROBE_TWICE, false, true},
                                   .most_size = size};
    return lzd_free_coder_try(&trial->coder, text, &setup, &trial->scratch);
}

#endif
