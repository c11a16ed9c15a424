/* coder.h - a text to payloads, a chunk at a time, in any of the four codings that parse it */
#ifndef LZD_BLOCK_CODER_H
#define LZD_BLOCK_CODER_H

#include "block/match_coder.h"
#include "coding/pairs/encoder.h"

/*
 * It keeps its memory from text to text, and must not move. It can hold one text in pairs and one
 * in matches at once, so each call names its coding.
 */
struct lzd_chunk_coder {
    struct lzd_match_coder matches;
    struct lzd_parser parser; /* The rest is for pairs. */
    struct lzd_slot_encoder slots;
    struct lzd_pair_model *model; /* NULL until a text needs it */
    uint32_t first;               /* of the chunk's halves */
};

/* Allocates nothing. `allocator` must outlive it. */
void lzd_chunk_coder_init(struct lzd_chunk_coder *coder, const struct lzd_allocator *allocator);
void lzd_chunk_coder_release(struct lzd_chunk_coder *coder);

/* The most that it takes for this setup. */
uint64_t lzd_chunk_coder_memory(const struct lzd_setup *setup);

enum lzd_status lzd_chunk_coder_begin(struct lzd_chunk_coder *coder, const uint8_t *text,
                                      const struct lzd_setup *setup);

/* Parse the next chunk, and set its *size. Pairs use no far matches. */
enum lzd_status lzd_chunk_coder_parse(struct lzd_chunk_coder *coder, enum lzd_coding coding,
                                      struct lzd_chunk_limits limits, uint32_t *size);

/* The room that the chunk's payload needs. */
size_t lzd_chunk_coder_bound(struct lzd_chunk_coder *coder, enum lzd_coding coding);

/* LZD_ERR_OUTPUT_LIMIT if a model would make the text far larger. The coder cannot then go on. */
enum lzd_status lzd_chunk_coder_write(struct lzd_chunk_coder *coder, enum lzd_coding coding,
                                      uint8_t *payload, size_t *size);

/* What some chunks came to. */
struct lzd_coded {
    uint32_t text_size;
    size_t size;
};

/* Parse the next chunk, write it into `scratch`, and add it to *coded. */
enum lzd_status lzd_chunk_coder_rehearse(struct lzd_chunk_coder *coder, enum lzd_coding coding,
                                         uint32_t end, struct lzd_buffer *scratch,
                                         struct lzd_coded *coded);

#endif
