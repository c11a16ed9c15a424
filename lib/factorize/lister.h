/* lister.h - hands a text's exact greedy factors to a caller's on_factor */
#ifndef LZD_FACTORIZE_LISTER_H
#define LZD_FACTORIZE_LISTER_H

#include "base/bytes.h"

#include <lzd/lzd.h>

struct lzd_lister {
    lzd_factor_fn *on_factor; /* NULL if nobody listens */
    void *context;
    enum lzd_engine engine;
};

/* The text stands at `offset`, and has LZD_TEXT_SLACK readable bytes after it. */
enum lzd_status lzd_list_factors(struct lzd_lister lister, const struct lzd_allocator *allocator,
                                 uint64_t offset, struct lzd_view text);

#endif
