/* range.h - reading an archive by its index, and --range wherever that cannot be done */
#ifndef LZDC_RANGE_H
#define LZDC_RANGE_H

#include "transfer.h"

enum result restore_range(struct transfer *transfer);

/* Whether the input can seek and sound indexes tell the size of its text. */
bool indexed_text_size(struct transfer *transfer, uint64_t *text_size);

#endif
