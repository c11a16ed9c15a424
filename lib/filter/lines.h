/* lines.h - the filters for lines of text: sorted lists, and tables with counters */
#ifndef LZD_FILTER_LINES_H
#define LZD_FILTER_LINES_H

#include "filter/filter.h"

enum { LZD_MAX_COUNTERS = 32 };

static inline bool lzd_is_for_lines(enum lzd_filter_kind kind) {
    return kind == LZD_FILTER_SORTED || kind == LZD_FILTER_COUNTERS;
}

static inline bool lzd_is_digit(uint8_t byte) { return (uint8_t)(byte - '0') < 10; }

/* Where the first line feed from `at` on stands, or `size`. */
size_t lzd_line_end(const uint8_t *text, size_t size, size_t at);

/* `text` holds a copy of `plain` at first. */
void lzd_sorted_apply(const uint8_t *plain, size_t size, uint8_t *text);
/* `text` holds a copy of `coded` at first. */
void lzd_sorted_undo(const uint8_t *coded, size_t size, uint8_t *text);

/* The same. Bit k of `counters` is set if number k of each line, from 0, is a counter. */
void lzd_counters_apply(uint32_t counters, const uint8_t *plain, size_t size, uint8_t *text);
void lzd_counters_undo(uint32_t counters, const uint8_t *coded, size_t size, uint8_t *text);

#endif
