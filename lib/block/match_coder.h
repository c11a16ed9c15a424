/* match_coder.h - the side of coder.h for literals and matches, in coding 5 or 6 */
#ifndef LZD_BLOCK_MATCH_CODER_H
#define LZD_BLOCK_MATCH_CODER_H

#include "block/decision.h"
#include "coding/match_model/model.h"
#include "coding/matches/encoder.h"

/* The matches that are known before the parse, in order. The list may grow from chunk to chunk. */
struct lzd_far_matches {
    const struct lzd_far_match *list;
    size_t count;
};

/* The number of bytes from `start` to `end` that they cover. */
uint32_t lzd_far_cover(struct lzd_far_matches far, uint32_t start, uint32_t end);

struct lzd_chunk_limits {
    uint32_t end;  /* The chunk ends by this position, */
    bool is_exact; /* or just there, which is for at most a segment. */
    struct lzd_far_matches far;
    uint32_t moved; /* The text ahead stood so many bytes later in the block. */
};

struct lzd_match_coder {
    const struct lzd_allocator *allocator;
    struct lzd_setup setup;
    struct lzd_buffer state; /* of the parser */
    struct lzd_matches matches;
    uint32_t counted, literals; /* So many of the chunk's matches have so many literals. */
    size_t next_far;
    struct lzd_buffer arrays;
    struct lzd_match_model *model; /* NULL until a text needs it */
    struct lzd_match_encoder encoder;
};

void lzd_match_coder_release(struct lzd_match_coder *coder);
uint64_t lzd_match_coder_memory(const struct lzd_setup *setup);

/* False if memory runs out. */
bool lzd_match_coder_begin(struct lzd_match_coder *coder, const uint8_t *text,
                           const struct lzd_setup *setup);

/* Returns the chunk's size. */
uint32_t lzd_match_coder_parse(struct lzd_match_coder *coder, struct lzd_chunk_limits limits);
size_t lzd_match_coder_bound(struct lzd_match_coder *coder);
enum lzd_status lzd_match_coder_write(struct lzd_match_coder *coder, uint8_t *payload,
                                      size_t *size);

#endif
