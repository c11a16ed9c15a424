/* match_coder.h - a block's parsed text to payloads of the free parse, in coding 5 or 6 */
#ifndef LZD_BLOCK_MATCH_CODER_H
#define LZD_BLOCK_MATCH_CODER_H

#include "policy/levels.h"
#include "coding/matches/encoder.h"
#include "coding/match_model/model.h"

/* How one block is to be coded. */
struct lzd_match_setup {
    struct lzd_recipe recipe;
    void *state;        /* of the recipe's method; NULL to have the coder keep its own */
    uint32_t most_size; /* of the text */
    bool modelled;
    enum lzd_strength strength;
    const struct lzd_match_codes *codes; /* These two are as in struct lzd_match_style. */
    struct lzd_match_counts *counts;
};

/* The matches that are known before the parse, in order. The list may grow from chunk to chunk. */
struct lzd_far_matches {
    const struct lzd_far_match *list;
    size_t count;
};

/* The number of bytes from `start` to `end` that they cover. */
uint32_t lzd_far_cover(struct lzd_far_matches far, uint32_t start, uint32_t end);

/* It keeps its memory from block to block. */
struct lzd_match_coder {
    const struct lzd_allocator *allocator;
    struct lzd_match_setup setup;
    const struct lzd_method *own_method;
    void *own_state;
    struct lzd_matches matches;
    uint32_t counted, literals; /* So many of the chunk's matches have so many literals. */
    size_t next_far;
    struct lzd_buffer arrays;
    struct lzd_match_model *model; /* NULL until a block needs it */
    struct lzd_match_encoder encoder;
};

/* Allocates nothing. `allocator` must outlive it. */
void lzd_match_coder_init(struct lzd_match_coder *coder, const struct lzd_allocator *allocator,
                         enum lzd_cpu cpu);
void lzd_match_coder_release(struct lzd_match_coder *coder);

/* LZD_OK or LZD_ERR_MEMORY. */
enum lzd_status lzd_match_coder_begin(struct lzd_match_coder *coder, const uint8_t *text,
                                     const struct lzd_match_setup *setup);

/*
 * Parse the next chunk, which ends by position `end`; just there if `whole`, which is for at most
 * a segment. The text ahead stood `moved` bytes later in the block. Returns the chunk's size.
 */
uint32_t lzd_match_coder_parse(struct lzd_match_coder *coder, uint32_t end, bool whole,
                              struct lzd_far_matches far, uint32_t moved);

/* The room that the chunk's payload needs. */
size_t lzd_match_coder_bound(struct lzd_match_coder *coder);

/* LZD_ERR_OUTPUT_LIMIT if the model would make the text far larger. The coder cannot then go on. */
enum lzd_status lzd_match_coder_write(struct lzd_match_coder *coder, uint8_t *payload, size_t *size);

/* What a trial has come to so far. */
struct lzd_match_outcome {
    size_t size;           /* of the payloads */
    uint32_t recent_bytes; /* copied from the distance of one of the last few matches */
};

/* Code on to position `end`, into `scratch`, and add to *outcome. False if that fails. */
bool lzd_match_coder_try_on(struct lzd_match_coder *coder, uint32_t end, struct lzd_buffer *scratch,
                           struct lzd_match_outcome *outcome);

/* The size of a whole text's payloads, which are made in `scratch`. 0 if memory runs out. */
size_t lzd_match_coder_try(struct lzd_match_coder *coder, const uint8_t *text,
                          const struct lzd_match_setup *setup, struct lzd_buffer *scratch);

uint64_t lzd_match_coder_memory(const struct lzd_match_setup *setup);

#endif
