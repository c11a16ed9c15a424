/* decoder.h - a payload of coding 5 to text */
#ifndef LZD_CODING_MATCHES_DECODER_H
#define LZD_CODING_MATCHES_DECODER_H

#include "base/cpu.h"
#include "coding/matches/codes.h"

#include <lzd/base.h>

struct lzd_match_decoder;

/* NULL if memory runs out. `allocator` must outlive it. It keeps its memory from block to block. */
struct lzd_match_decoder *lzd_match_decoder_new(const struct lzd_allocator *allocator,
                                                enum lzd_cpu cpu);
void lzd_match_decoder_free(struct lzd_match_decoder *decoder);

/* Start a block of at most `most_size` bytes. `codes` is NULL for the built-in ones. */
void lzd_match_decoder_begin(struct lzd_match_decoder *decoder, const struct lzd_match_codes *codes,
                             uint32_t most_size);

/*
 * Append `size` bytes to the block's `text`, which holds those of its earlier chunks and has room
 * for LZD_TEXT_SLACK more. LZD_WORD bytes past the payload are read. Returns LZD_OK,
 * LZD_ERR_DAMAGED or LZD_ERR_MEMORY; after an error the block cannot go on.
 */
enum lzd_status lzd_match_decode(struct lzd_match_decoder *decoder, struct lzd_view payload,
                                 const struct lzd_history *history, uint8_t *text, uint32_t size);

/* The most that any block of this size can make it take. */
uint64_t lzd_match_decoder_memory(uint32_t block_size);

#endif
