/* records.h - the filters for numbers: samples, pixels, arrays and tables */
#ifndef LZD_FILTER_RECORDS_H
#define LZD_FILTER_RECORDS_H

#include "filter/filter.h"

enum {
    LZD_MAX_SKIP = 7,
    LZD_MAX_COLUMNS = 1 << 9,
    LZD_MAX_ROW = (1 << 15) - 1,
    LZD_KEPT_BITS = 32
};

/* After `skip` bytes, the text is records of `columns` numbers of `width` bytes. */
struct lzd_layout {
    uint32_t skip, columns;
    uint32_t width; /* 1, 2, 4 or 8 */
    uint32_t row;   /* If not 0, take from each number the one so many numbers before. */
    uint32_t kept;  /* Column c is not made differences if bit c % LZD_KEPT_BITS is set. */
    bool big_endian;
    bool across; /* Take from each number the one before it in its record. */
    bool planes; /* Put the first bytes of all records first, then the second bytes, and so on. */
};

static inline bool lzd_is_for_numbers(enum lzd_filter_kind kind) {
    return kind >= LZD_FILTER_DELTA_1 && kind <= LZD_FILTER_RECORDS;
}

/* False if the filter is not for numbers. */
bool lzd_layout_of(struct lzd_filter filter, struct lzd_layout *layout);

/* The filter for a layout: a kind without parameters, if there is one. */
struct lzd_filter lzd_filter_for(const struct lzd_layout *layout);

/* The same filter for a text that starts `distance` bytes further on in the same table. */
struct lzd_filter lzd_filter_moved(struct lzd_filter filter, uint32_t distance);

/* As lzd_filter_apply and lzd_filter_undo. */
void lzd_records_apply(const struct lzd_layout *layout, uint8_t *text, size_t size,
                       uint8_t *scratch);
void lzd_records_undo(const struct lzd_layout *layout, const uint8_t *coded, size_t size,
                      uint8_t *text);

#endif
