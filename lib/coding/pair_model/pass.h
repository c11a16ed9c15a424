/* pass.h - opening and closing a chunk, which both directions do alike */
#ifndef LZD_CODING_PAIR_MODEL_PASS_H
#define LZD_CODING_PAIR_MODEL_PASS_H

#include "coding/pair_model/state.h"

/* Built-in scores are stored in steps of this size. */
enum { LZD_START_SCALE = 256 };

/*
 * Make model->pass ready for up to `count` more halves, after which the block has `text_size`
 * bytes. Its coder, text and offsets must be set. Returns false if memory runs out.
 */
bool lzd_open_pass(struct lzd_pair_model *model, bool decoding, uint32_t count, uint32_t text_size);

#endif
