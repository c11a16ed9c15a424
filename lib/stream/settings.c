/* settings.c - checks a caller's options, and fills in the defaults */
#include "stream/settings.h"

bool lzd_settings_from(const struct lzd_encoder_options *options, struct lzd_settings *settings) {
    settings->threads = options->on_factor ? 1 : LZD_MAX(options->threads, 1);
    settings->lister = (struct lzd_lister){options->on_factor, options->context, options->engine};
    settings->on_block = options->on_block;
    settings->rsyncable = options->rsyncable;
    settings->index = options->index;
    return options->threads <= LZD_MAX_THREADS && options->protection <= LZD_MAX_PROTECTION &&
           lzd_policy_from(options, &settings->policy);
}

bool lzd_settle_decoder_options(const struct lzd_decoder_options *options,
                                struct lzd_decoder_options *settled) {
    *settled = options ? *options : (struct lzd_decoder_options){0};
    bool is_valid =
        settled->threads <= LZD_MAX_THREADS &&
        (settled->flags &
         ~(uint64_t)(LZD_ONE_FRAME | LZD_GO_ON | LZD_LIMIT_BY_TEXT | LZD_HASH_SHORT_FRAME |
                     LZD_CHECK_NOTES | LZD_NO_HEALING | LZD_SEEK_PARITY | LZD_HEAL_ALL)) == 0;
    settled->allocator = lzd_allocator_or_default(&settled->allocator);
    settled->threads = settled->on_factor ? 1 : LZD_MAX(settled->threads, 1);
    return is_valid;
}
