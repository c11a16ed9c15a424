/* trial.h - take a sample of a text, and see what it really comes to in some way of coding it */
#ifndef LZD_POLICY_TRIAL_H
#define LZD_POLICY_TRIAL_H

#include "block/coder.h"

/* It keeps its memory from sample to sample, and must not move. */
struct lzd_trial {
    const struct lzd_allocator *allocator;
    struct lzd_chunk_coder *coder; /* the block's, for the level's own parsers */
    struct lzd_chunk_coder quick;  /* for the trial's, which may run in the middle of a block */
    struct lzd_buffer sample, payload;
    uint32_t size; /* of the sample */
};

void lzd_trial_init(struct lzd_trial *trial, const struct lzd_allocator *allocator,
                    struct lzd_chunk_coder *coder);
void lzd_trial_release(struct lzd_trial *trial);

/* The most that quick trials take, on samples of up to `size` bytes. */
uint64_t lzd_trial_memory(uint32_t size);

/* ---- The sample ---- */

/* Start an empty one, with room for `size` bytes. False if memory runs out. */
bool lzd_trial_begin(struct lzd_trial *trial, uint32_t size);
void lzd_trial_add(struct lzd_trial *trial, const uint8_t *text, uint32_t size);

/* Filter its last `size` bytes, at most a segment, as if they stood at `offset` in a block. */
void lzd_trial_filter(struct lzd_trial *trial, struct lzd_filter filter, uint32_t size,
                      uint32_t offset);

/* ---- Trying it. A setup's `most_size` is ignored. ---- */

/* Zeroed, it stands at the sample's start. */
struct lzd_outcome {
    struct lzd_coded coded;
    uint32_t recent_bytes; /* copied from the distance of one of the last few matches */
};

/* Code on to position `end`, with the block's coder. False if memory runs out. */
bool lzd_trial_code_to(struct lzd_trial *trial, const struct lzd_setup *setup, uint32_t end,
                       struct lzd_outcome *outcome);

/* The size of all its payloads; 0 if memory runs out. */
size_t lzd_trial_size(struct lzd_trial *trial, const struct lzd_setup *setup);

/* The same in Huffman codes, with the trial's own coder. */
size_t lzd_trial_quick_size(struct lzd_trial *trial, const struct lzd_recipe *recipe);

/* The same in a Huffman code, for at most a segment. */
size_t lzd_trial_plain_size(struct lzd_trial *trial);

#endif
