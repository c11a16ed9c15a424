/* lister.h - joins halves into factors for a caller's on_factor, across the ends of chunks */
#ifndef LZD_BLOCK_LISTER_H
#define LZD_BLOCK_LISTER_H

#include "base/bytes.h"

#include <lzd/lzd.h>

struct lzd_lister {
    lzd_factor_fn *on_factor; /* NULL if nobody listens */
    void *context;
    struct lzd_factor open; /* A left half waits here if the length is not 0. */
};

/* List a left half that still waits. */
static inline void lzd_lister_end_block(struct lzd_lister *lister) {
    if (lister->on_factor && lister->open.length > 0)
        lister->on_factor(lister->context, &lister->open);
    lister->open.length = 0;
}

/* Half i repeats phrase[i] and covers start[i] to start[i + 1]; the first is at `text_offset`. */
static inline void lzd_lister_add(struct lzd_lister *lister, uint64_t text_offset,
                                  const uint32_t *start, const uint32_t *phrase, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t length = start[i + 1] - start[i];
        if (lister->open.length == 0) {
            lister->open = (struct lzd_factor){text_offset + (start[i] - start[0]), length,
                                               phrase[i], LZD_NO_HALF};
        } else {
            lister->open.length += length;
            lister->open.right = phrase[i];
            lzd_lister_end_block(lister);
        }
    }
}

/* List the exact greedy parse of a whole block, which has LZD_TEXT_SLACK readable bytes after it.
 */
enum lzd_status lzd_lister_parse(struct lzd_lister *lister, const struct lzd_allocator *allocator,
                                 uint64_t text_offset, struct lzd_view text);

#endif
