/*
 * model.h - coding 6: literals and matches to bits, by an adaptive model and an arithmetic coder
 *
 * The chunks of a block share one model, which learns as it goes, so they must be coded in order
 * and in one direction. Each chunk is one payload, under a byte longer than its information.
 * format/MATCH-MODEL.md defines the bits. After any error, a block must be begun anew.
 */
#ifndef LZD_CODING_MATCH_MODEL_MODEL_H
#define LZD_CODING_MATCH_MODEL_MODEL_H

#include "base/cpu.h"
#include "coding/pair_model/model.h"
#include "match/matches.h"
#include "match/prices.h"

#include <lzd/base.h>

enum { LZD_MATCH_MODEL_CHUNK = 256 << 10 }; /* the most text in a chunk */

struct lzd_match_model;

/* NULL if memory runs out. `allocator` must outlive it. Its tables wait for the text. */
struct lzd_match_model *lzd_match_model_new(const struct lzd_allocator *allocator,
                                            enum lzd_cpu cpu);
void lzd_match_model_free(struct lzd_match_model *model);

/*
 * Start a block of at most `size` bytes, in constant time. An encoder sizes its tables for so
 * many. A decoder reads the strength and the size of the tables from the first payload.
 */
void lzd_match_model_begin(struct lzd_match_model *model, uint32_t size,
                           enum lzd_strength strength);

/*
 * Code text[matches->start .. matches->at), which is not empty: the matches, then the literals that
 * wait. Stores the payload's size, at least 1. Fails with LZD_ERR_MEMORY, or LZD_ERR_OUTPUT_LIMIT
 * if `capacity` is too small.
 */
enum lzd_status lzd_match_model_encode(struct lzd_match_model *model,
                                       const struct lzd_matches *matches, uint8_t *out,
                                       size_t capacity, size_t *size);

/* The prices for parsing the next chunk, or NULL while there is too little to go by. */
const struct lzd_prices *lzd_match_model_prices(struct lzd_match_model *model);

/*
 * Decode a payload into text[at .. at + size), after the block's earlier text. LZD_TEXT_SLACK bytes
 * after that may be overwritten. `history` may be NULL. Fails with LZD_ERR_MEMORY or
 * LZD_ERR_DAMAGED.
 */
enum lzd_status lzd_match_model_decode(struct lzd_match_model *model, struct lzd_view payload,
                                       const struct lzd_history *history, uint8_t *text,
                                       uint32_t at, uint32_t size);

/* The most that a model allocates for any block of up to `block_size` bytes. */
uint64_t lzd_match_model_memory(uint32_t block_size, bool encoding);

#endif
