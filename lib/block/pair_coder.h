/* pair_coder.h - a block's parsed text to payloads of exact pairs, in coding 3 or 4 */
#ifndef LZD_BLOCK_PAIR_CODER_H
#define LZD_BLOCK_PAIR_CODER_H

#include "policy/levels.h"
#include "coding/pairs/encoder.h"

/* It keeps its memory from block to block, and must not move. */
struct lzd_pair_coder {
    const struct lzd_allocator *allocator;
    const struct lzd_block_settings *settings;
    struct lzd_parser parser;
    struct lzd_slot_encoder slots;
    struct lzd_pair_model *model; /* NULL until a block needs it */
    bool modelled;
    uint32_t first; /* of the chunk's halves */
};

/* Allocates nothing. `allocator` and `settings` must outlive it. */
void lzd_pair_coder_init(struct lzd_pair_coder *coder, const struct lzd_allocator *allocator,
                          const struct lzd_block_settings *settings);
void lzd_pair_coder_release(struct lzd_pair_coder *coder);

enum lzd_status lzd_pair_coder_begin(struct lzd_pair_coder *coder, const uint8_t *text,
                                      uint32_t expected_size, bool modelled);

/* Parse the next chunk, which ends by position `end`; just there if `whole`. Sets its *size. */
enum lzd_status lzd_pair_coder_parse(struct lzd_pair_coder *coder, uint32_t end, bool whole,
                                      uint32_t *size);

/* The room that the chunk's payload needs; and the payload. */
size_t lzd_pair_coder_bound(const struct lzd_pair_coder *coder);
enum lzd_status lzd_pair_coder_write(struct lzd_pair_coder *coder, uint8_t *payload,
                                      size_t *size);

uint64_t lzd_pair_coder_memory(const struct lzd_block_settings *settings);

#endif
