/* finder.h - finding the places in a text where a match may be */
#ifndef LZDGREP_FINDER_H
#define LZDGREP_FINDER_H

#include "patterns.h"

/* So many bytes after a text are read, though they do not count. */
enum { FINDER_OVERRUN = 64 };

struct finder {
    struct term *strings;
    size_t count;
    uint8_t fold; /* the bit of each byte that is ignored */

    /* For many strings */
    uint8_t *grams; /* a bitmap */
    uint64_t gram_mask;
    size_t stride;
    unsigned shift;
};

/* False if memory ran out, or it would stop at most lines. Either way, call finder_free. */
bool finder_init(struct finder *finder, const struct term *formula, bool ignores_case);
void finder_free(struct finder *finder);

/* A place in or before the first of the formula's chosen strings in the text; `end` if none. */
const uint8_t *finder_next(const struct finder *finder, const uint8_t *at, const uint8_t *end);

uint64_t count_newlines(const uint8_t *at, const uint8_t *end);

#endif
