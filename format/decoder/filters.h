/* filters.h - FILTERS.md */
#ifndef FORMAT_FILTERS_H
#define FORMAT_FILTERS_H

#include "bits.h"

struct filter {
    unsigned number;
    uint32_t first, second; /* its parameters */
};

/* Take the filter's parameters off the front of the payload. */
struct filter read_filter(unsigned number, struct bits *payload);

/* `before` is the number of bytes of the block's text before these. */
void undo_filter(struct filter filter, uint8_t *text, size_t size, size_t before);

#endif
