/* settings.c - checks a caller's options, and fills in the defaults */
#include "stream/settings.h"

static bool is_zero(const uint64_t reserved[4]) {
    return (reserved[0] | reserved[1] | reserved[2] | reserved[3]) == 0;
}

bool lzd_settings_from(const struct lzd_encoder_options *options, struct lzd_settings *settings) {
    settings->threads = options->on_factor ? 1 : LZD_MAX(options->threads, 1);
    settings->rsyncable = options->rsyncable;
    return options->threads <= LZD_MAX_THREADS && is_zero(options->reserved) &&
           lzd_block_settings_from(options, &settings->block);
}

bool lzd_settle_decoder_options(const struct lzd_decoder_options *options,
                                struct lzd_decoder_options *settled) {
    *settled = options ? *options : (struct lzd_decoder_options){0};
    bool is_valid = settled->threads <= LZD_MAX_THREADS && is_zero(settled->reserved);
    settled->allocator = lzd_allocator_or_default(&settled->allocator);
    settled->threads = settled->on_factor ? 1 : LZD_MAX(settled->threads, 1);
    return is_valid;
}
