/*
 * free_model.h - coding 6: a free parse to bits, by an adaptive model and an arithmetic coder
 *
 * The chunks of a block share one model, which learns as it goes, so they must be coded in order
 * and in one direction. Each chunk is one payload, under a byte longer than its information.
 * format/FREE-MODEL.md defines the bits. After any error, a block must be begun anew.
 */
#ifndef LZD_CODING_FREE_MODEL_FREE_MODEL_H
#define LZD_CODING_FREE_MODEL_FREE_MODEL_H

#include "base/cpu.h"
#include "coding/model/model.h"
#include "parse/free/halves.h"
#include "parse/paths/prices.h"

#include <lzd/base.h>

enum { LZD_FREE_MODEL_CHUNK = 256 << 10 }; /* the most text in a chunk */

struct lzd_free_model;

/* NULL if memory runs out. `allocator` must outlive it. Its tables wait for the text. */
struct lzd_free_model *lzd_free_model_new(const struct lzd_allocator *allocator, enum lzd_cpu cpu);
void lzd_free_model_free(struct lzd_free_model *model);

/*
 * Start a block of at most `size` bytes, in constant time. An encoder sizes its tables for so
 * many. A decoder reads the strength and the size of the tables from the first payload.
 */
void lzd_free_model_begin(struct lzd_free_model *model, uint32_t size, enum lzd_strength strength);

/*
 * Code text[halves->start .. halves->at), which is not empty: the halves, then the literals that
 * wait. Stores the payload's size, at least 1. Fails with LZD_ERR_MEMORY, or LZD_ERR_OUTPUT_LIMIT
 * if `capacity` is too small.
 */
enum lzd_status lzd_free_model_encode(struct lzd_free_model *model, const struct lzd_halves *halves,
                                      uint8_t *out, size_t capacity, size_t *size);

/* The prices for parsing the next chunk, or NULL while there is too little to go by. */
const struct lzd_prices *lzd_free_model_prices(struct lzd_free_model *model);

/*
 * Decode a payload into text[at .. at + size), after the block's earlier text. LZD_TEXT_SLACK bytes
 * after that may be overwritten. `history` may be NULL. Fails with LZD_ERR_MEMORY or
 * LZD_ERR_DAMAGED.
 */
enum lzd_status lzd_free_model_decode(struct lzd_free_model *model, struct lzd_view payload,
                                      const struct lzd_history *history, uint8_t *text, uint32_t at,
                                      uint32_t size);

/* The most that a model allocates for any block of up to `block_size` bytes. */
uint64_t lzd_free_model_memory(uint32_t block_size, bool encoding);

#endif
