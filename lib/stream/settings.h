/* settings.h - what a caller's options come to */
#ifndef LZD_STREAM_SETTINGS_H
#define LZD_STREAM_SETTINGS_H

#include "coding/model/model.h"
#include "frame/record.h"
#include "parse/parser.h"

struct lzd_settings {
    uint32_t block_size;
    enum lzd_coding pair_coding;
    enum lzd_strength strength; /* wherever the model is used */
    uint32_t short_text;        /* A block flushed, or an input ended, this soon is modelled. */
    unsigned threads;
    bool in_haste; /* for the survey */
    bool rsyncable, live;
    struct lzd_parse_options parse;
};

/* False if an option is out of range. */
bool lzd_settings_from(const struct lzd_encoder_options *options, struct lzd_settings *settings);

/* Fill in the defaults. `options` may be NULL. False if an option is out of range. */
bool lzd_settle_decoder_options(const struct lzd_decoder_options *options,
                                struct lzd_decoder_options *settled);

#endif
