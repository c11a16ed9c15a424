/* trial.h - what a text really takes in a quick free parse */
#ifndef LZD_POLICY_TRIAL_H
#define LZD_POLICY_TRIAL_H

#include "block/match_coder.h"
#include "match/probe.h"

struct lzd_trial {
    struct lzd_match_coder coder;
    struct lzd_buffer scratch;
};

/* A coder that is idle, and how the block will use it: the last word where a trial is in doubt. */
struct lzd_referee {
    struct lzd_match_coder *coder;
    struct lzd_match_setup setup;
};

static inline void lzd_trial_init(struct lzd_trial *trial, const struct lzd_allocator *allocator,
                                  enum lzd_cpu cpu) {
    lzd_match_coder_init(&trial->coder, allocator, cpu);
    trial->scratch = (struct lzd_buffer){0};
}

static inline void lzd_trial_release(struct lzd_trial *trial) {
    lzd_buffer_release(trial->coder.allocator, &trial->scratch);
    lzd_match_coder_release(&trial->coder);
}

static inline struct lzd_match_setup lzd_trial_setup(uint32_t size) {
    return (struct lzd_match_setup){.recipe = {&lzd_probe_method, LZD_PROBE_TWICE, false, true},
                                   .most_size = size};
}

/* For texts of up to `size` bytes. A buffer that grows is held twice for a moment. */
static inline uint64_t lzd_trial_memory(uint32_t size) {
    struct lzd_match_setup setup = lzd_trial_setup(size);
    return 2 * (lzd_match_coder_memory(&setup) + 2 * lzd_match_bound(size / 4, size));
}

/* The bytes of payload for a text that is not empty, or 0 if memory runs out. */
static inline size_t lzd_trial_size(struct lzd_trial *trial, const uint8_t *text, uint32_t size) {
    struct lzd_match_setup setup = lzd_trial_setup(size);
    return lzd_match_coder_try(&trial->coder, text, &setup, &trial->scratch);
}

/* The same, as the referee would code it. */
static inline size_t lzd_refereed_size(struct lzd_trial *trial, const struct lzd_referee *referee,
                                       const uint8_t *text, uint32_t size) {
    struct lzd_match_setup setup = referee->setup;
    setup.most_size = size;
    return lzd_match_coder_try(referee->coder, text, &setup, &trial->scratch);
}

#endif
