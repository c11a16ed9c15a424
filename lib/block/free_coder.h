/* free_coder.h - a block's parsed text to payloads of the free parse, in coding 5 or 6 */
#ifndef LZD_BLOCK_FREE_CODER_H
#define LZD_BLOCK_FREE_CODER_H

#include "block/levels.h"
#include "coding/free/encoder.h"
#include "coding/free_model/free_model.h"

/* How one block is to be coded. */
struct lzd_free_setup {
    struct lzd_recipe recipe;
    void *state;        /* of the recipe's method; NULL to have the coder keep its own */
    uint32_t most_size; /* of the text */
    bool modelled;
    enum lzd_strength strength;
    const struct lzd_free_codes *codes; /* These two are as in struct lzd_free_style. */
    struct lzd_free_counts *counts;
};

/* The halves that are known before the parse, in order. The list may grow from chunk to chunk. */
struct lzd_far_halves {
    const struct lzd_far_half *list;
    size_t count;
};

/* The number of bytes from `start` to `end` that they cover. */
uint32_t lzd_far_cover(struct lzd_far_halves far, uint32_t start, uint32_t end);

/* It keeps its memory from block to block. */
struct lzd_free_coder {
    const struct lzd_allocator *allocator;
    struct lzd_free_setup setup;
    const struct lzd_method *own_method;
    void *own_state;
    struct lzd_halves halves;
    uint32_t counted, literals; /* So many of the chunk's halves have so many literals. */
    size_t next_far;
    struct lzd_buffer arrays;
    struct lzd_free_model *model; /* NULL until a block needs it */
    struct lzd_free_encoder encoder;
};

/* Allocates nothing. `allocator` must outlive it. */
void lzd_free_coder_init(struct lzd_free_coder *coder, const struct lzd_allocator *allocator,
                         enum lzd_cpu cpu);
void lzd_free_coder_release(struct lzd_free_coder *coder);

/* LZD_OK or LZD_ERR_MEMORY. */
enum lzd_status lzd_free_coder_begin(struct lzd_free_coder *coder, const uint8_t *text,
                                     const struct lzd_free_setup *setup);

/*
 * Parse the next chunk, which ends by position `end`; just there if `whole`, which is for at most
 * a segment. The text ahead stood `moved` bytes later in the block. Returns the chunk's size.
 */
uint32_t lzd_free_coder_parse(struct lzd_free_coder *coder, uint32_t end, bool whole,
                              struct lzd_far_halves far, uint32_t moved);

/* The room that the chunk's payload needs. */
size_t lzd_free_coder_bound(struct lzd_free_coder *coder);

/* LZD_ERR_OUTPUT_LIMIT if the model would make the text far larger. The coder cannot then go on. */
enum lzd_status lzd_free_coder_write(struct lzd_free_coder *coder, uint8_t *payload, size_t *size);

/* What a trial has come to so far. */
struct lzd_free_outcome {
    size_t size;           /* of the payloads */
    uint32_t recent_bytes; /* copied from the distance of one of the last few halves */
};

/* Code on to position `end`, into `scratch`, and add to *outcome. False if that fails. */
bool lzd_free_coder_try_on(struct lzd_free_coder *coder, uint32_t end, struct lzd_buffer *scratch,
                           struct lzd_free_outcome *outcome);

/* The size of a whole text's payloads, which are made in `scratch`. 0 if memory runs out. */
size_t lzd_free_coder_try(struct lzd_free_coder *coder, const uint8_t *text,
                          const struct lzd_free_setup *setup, struct lzd_buffer *scratch);

uint64_t lzd_free_coder_memory(const struct lzd_free_setup *setup);

#endif
