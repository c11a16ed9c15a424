/* settings.h - what a caller's options come to */
#ifndef LZD_STREAM_SETTINGS_H
#define LZD_STREAM_SETTINGS_H

#include "factorize/lister.h"
#include "policy/policy.h"

struct lzd_settings {
    struct lzd_policy policy;
    struct lzd_lister lister;
    lzd_block_fn *on_block; /* with the lister's context */
    unsigned threads;
    bool rsyncable, index;
};

/* False if an option is out of range. */
bool lzd_settings_from(const struct lzd_encoder_options *options, struct lzd_settings *settings);

/* Fill in the defaults. `options` may be NULL. False if an option is out of range. */
bool lzd_settle_decoder_options(const struct lzd_decoder_options *options,
                                struct lzd_decoder_options *settled);

#endif
