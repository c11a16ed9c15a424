/* filter.h - reversible changes to a chunk's text that make it easier to code */
#ifndef LZD_FILTER_FILTER_H
#define LZD_FILTER_FILTER_H

#include <lzd/base.h>

/* The numbers are the format's. */
enum lzd_filter {
    LZD_FILTER_NONE,
    LZD_FILTER_X86,
    LZD_FILTER_ARM64,
    LZD_FILTER_DELTA_1, /* bytes, by the distance between a channel's samples */
    LZD_FILTER_DELTA_2,
    LZD_FILTER_DELTA_3,
    LZD_FILTER_DELTA_4,
    LZD_FILTER_DELTA_16LE,
    LZD_FILTER_DELTA_16LE_STEREO,
    LZD_FILTER_DELTA_16BE,
    LZD_FILTERS
};

/* Both work in place. `offset` is where the text stands in its block. */
void lzd_filter_apply(enum lzd_filter filter, uint8_t *text, size_t size, uint32_t offset);
void lzd_filter_undo(enum lzd_filter filter, uint8_t *text, size_t size, uint32_t offset);

/* How many addresses a filter for machine code would change. */
size_t lzd_filter_count_addresses(enum lzd_filter filter, const uint8_t *text, size_t size);

#endif
