/* filters.h - FORMAT.md, section 8 */
#ifndef FORMAT_FILTERS_H
#define FORMAT_FILTERS_H

#include "basics.h"

enum { FILTER_NONE, FILTER_X86, FILTER_ARM64, FIRST_DIFFERENCE_FILTER, LAST_FILTER = 9 };

/* `before` is the number of bytes of the block's text before these. */
void undo_filter(unsigned filter, uint8_t *text, size_t size, size_t before);

#endif
