/* guide.h - tells each block of an encoder what it inherits from the history */
#ifndef LZD_HISTORY_GUIDE_H
#define LZD_HISTORY_GUIDE_H

#include "block/encoder.h"
#include "history/far.h"

struct lzd_history_settings {
    const struct lzd_dictionary *dictionary; /* or NULL */
    uint32_t window, block_size;
    int level;
};

/* False if an option that concerns the history is out of range. `block` gives up its pairs. */
bool lzd_history_settings_from(const struct lzd_encoder_options *options,
                               const struct lzd_block_settings *block,
                               struct lzd_history_settings *settings);

/* It keeps its memory from frame to frame. */
struct lzd_guide {
    struct lzd_history_settings settings;
    struct lzd_needs needs;
    bool is_one_block, has_begun; /* The finder begins only when it is needed. */
    struct lzd_far_finder finder;
    unsigned workers;
    void **parsers; /* for each worker, the state of the dictionary's parser, or NULL */
};

/* What is kept with each block in work. Its owner zeroes it once, and releases `far`. */
struct lzd_guidance {
    struct lzd_bytes far;
    uint32_t history_size;
};

/* False if memory runs out. Either way it can be released, as can a zeroed one. */
bool lzd_guide_init(struct lzd_guide *guide, const struct lzd_allocator *allocator,
                    const struct lzd_history_settings *settings, unsigned workers);
void lzd_guide_release(struct lzd_guide *guide);

/* Returns what the frame's header must state. */
struct lzd_needs lzd_guide_begin_frame(struct lzd_guide *guide, bool is_one_block);

/* Whether a whole text of this size is too short for a model to catch up with trained codes. */
bool lzd_guide_has_better_codes(const struct lzd_guide *guide, size_t size);

/*
 * Set the inheritance of a block for its text up to `size`. Every piece of the frame comes here, in
 * order and before it is encoded. False if memory runs out.
 */
bool lzd_guide_piece(struct lzd_guide *guide, struct lzd_guidance *guidance,
                     struct lzd_block *block, uint32_t size);

/* From the worker that is about to encode the piece. False if memory runs out. */
bool lzd_guide_lend_parser(const struct lzd_guide *guide, const struct lzd_guidance *guidance,
                           struct lzd_block *block, unsigned worker);

uint64_t lzd_guide_memory(const struct lzd_history_settings *settings);

#endif
