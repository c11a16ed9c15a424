/* levels.h - what a caller's options mean for the coding of a block */
#ifndef LZD_BLOCK_LEVELS_H
#define LZD_BLOCK_LEVELS_H

#include "coding/model/model.h"
#include "parse/parser.h"

struct lzd_block_settings {
    uint32_t block_size;
    enum lzd_coding pair_coding;
    enum lzd_strength strength; /* wherever the model is used */
    uint32_t short_text;        /* A block flushed, or an input ended, this soon is modelled. */
    bool in_haste;              /* for the estimate */
    bool live;
    struct lzd_parse_options parse;
};

/* False if an option that concerns blocks is out of range. */
bool lzd_block_settings_from(const struct lzd_encoder_options *options,
                             struct lzd_block_settings *settings);

/* What ends a piece of a block. */
enum lzd_piece_end { LZD_BLOCK_IS_FULL, LZD_FLUSHED, LZD_END_OF_TEXT, LZD_END_OF_ONLY_BLOCK };

/* Whether a block whose first piece is like this would use the model. */
bool lzd_block_wants_model(const struct lzd_block_settings *settings, size_t size,
                           enum lzd_piece_end end);

#endif
