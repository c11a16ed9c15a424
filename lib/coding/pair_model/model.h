/*
 * model.h - coding 4: pairs to bits by an adaptive model and an arithmetic coder
 *
 * The modelled chunks of a block share one model, which learns as it goes, so they must be coded
 * in order and in one direction. Each is one payload. format/MODEL.md defines the bits.
 *
 * Time and touched memory are in proportion to the text coded since the last reset. After any
 * error the model must be reset before it is used again.
 */
#ifndef LZD_CODING_PAIR_MODEL_MODEL_H
#define LZD_CODING_PAIR_MODEL_MODEL_H

#include "base/cpu.h"
#include "coding/window.h"
#include "factorize/parser.h"

#include <lzd/base.h>

struct lzd_pair_model;

/* The full model also predicts a half's second byte: about 5% smaller, and 25% slower. */
enum lzd_strength { LZD_MODEL_LIGHT, LZD_MODEL_FULL, LZD_STRENGTHS };

/* A model that is ready for a block at full strength, or NULL if memory runs out. The allocator is
 * copied. */
struct lzd_pair_model *lzd_pair_model_new(const struct lzd_allocator *allocator, enum lzd_cpu cpu);
void lzd_pair_model_free(struct lzd_pair_model *model);

/* Forget everything, for a new block. */
void lzd_pair_model_reset(struct lzd_pair_model *model);

/* For an encoder's blocks that have no chunk yet. A decoder reads it from the first payload. */
void lzd_pair_model_set_strength(struct lzd_pair_model *model, enum lzd_strength strength);

/* A capacity that is enough for any `count` halves. Real ones take about 2 bytes each. */
static inline size_t lzd_pair_model_bound(uint32_t count) { return (size_t)count * 14 + 8; }

/*
 * Code the next `count` halves of `pairs`, at least one, and store the payload's size, at least 1.
 * Fails with LZD_ERR_MEMORY, or with LZD_ERR_OUTPUT_LIMIT if `capacity` is too small.
 */
enum lzd_status lzd_pair_model_encode(struct lzd_pair_model *model, const struct lzd_pairs *pairs,
                                      uint32_t count, uint8_t *out, size_t capacity, size_t *size);

/* Set the prices for the lookahead parse of the halves that will be encoded next. */
void lzd_pair_model_advise(struct lzd_pair_model *model, struct lzd_lookahead *lookahead);

/*
 * Append the halves of a payload, which spell `text_size` bytes, to a window that holds just the
 * halves decoded since the reset. Fails with LZD_ERR_MEMORY or LZD_ERR_DAMAGED.
 */
enum lzd_status lzd_pair_model_decode(struct lzd_pair_model *model, struct lzd_window *window,
                                      const uint8_t *payload, size_t payload_size,
                                      uint32_t text_size);

/*
 * The most that a model allocates for a block of so many halves. It is taken as they arrive; real
 * text has a half for every 4 to 40 bytes, and touches about half of this.
 */
uint64_t lzd_pair_model_memory(uint32_t halves, bool encoding);

#endif
