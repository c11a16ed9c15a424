/*
 * greedy.h - the exact greedy LZD parse, over any dictionary
 *
 * A factor is two halves, each the longest earlier factor or single byte that starts the rest of
 * the text. It joins the dictionary once both are chosen. That is two searches and one insert a
 * factor, and the dictionary decides what they cost.
 *
 * The loop is inlined into each caller, with the dictionary's two functions as constants.
 */
#ifndef LZD_FACTORIZE_GREEDY_H
#define LZD_FACTORIZE_GREEDY_H

#include "base/word.h"
#include "factorize/pairs.h"

#include <lzd/base.h>

enum lzd_side { LZD_LEFT, LZD_RIGHT };

/*
 * Return the length of the longest phrase that starts text[start .. size), the oldest if several
 * spell it, and see that its number gets into phrase[half].
 */
typedef uint32_t lzd_longest_fn(void *dictionary, const struct lzd_pairs *pairs, uint32_t half,
                                uint32_t start, enum lzd_side side);

/* Insert and mark a factor. If `left_is_fresh`, the latest left search was this factor's. */
typedef enum lzd_status lzd_insert_fn(void *dictionary, const struct lzd_pairs *pairs,
                                      uint32_t factor, bool left_is_fresh);

/* Add halves until there are `goal` or the text is covered. There is room for them. */
LZD_INLINE enum lzd_status lzd_parse_greedy(struct lzd_pairs *pairs, uint32_t goal,
                                            void *dictionary, lzd_longest_fn *longest,
                                            lzd_insert_fn *insert) {
    uint32_t half = pairs->halves, at = pairs->offset[half], size = pairs->size;
    enum lzd_status status = LZD_OK;
    while (half < goal && at < size && status == LZD_OK) {
        bool left_is_fresh = half % 2 == 0;
        if (LZD_LIKELY(left_is_fresh)) {
            at += longest(dictionary, pairs, half, at, LZD_LEFT);
            pairs->offset[++half] = at;
            if (half == goal || at == size)
                break;
        }
        at += longest(dictionary, pairs, half, at, LZD_RIGHT);
        pairs->offset[++half] = at;
        status = insert(dictionary, pairs, half / 2 - 1, left_is_fresh);
    }
    pairs->halves = half;
    return status;
}

#endif
