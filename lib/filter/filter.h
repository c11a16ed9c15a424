/* filter.h - reversible changes to a chunk's text that make it easier to code (FILTERS.md) */
#ifndef LZD_FILTER_FILTER_H
#define LZD_FILTER_FILTER_H

#include "base/fields.h"

/* The numbers are the format's. */
enum lzd_filter_kind {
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
    LZD_FILTER_RECORDS, /* This and the kinds after it need format version 2. */
    LZD_FILTER_RISCV,
    LZD_FILTER_SORTED,
    LZD_FILTER_COUNTERS,
    LZD_FILTER_ARM64_PAGES, /* LZD_FILTER_ARM64, and the addresses of data too */
    LZD_FILTERS
};

enum {
    LZD_VERSION_1_FILTERS = LZD_FILTER_RECORDS,
    LZD_MAX_FILTER_PARAMETERS = 10 /* bytes, at the start of a chunk's payload */
};

/* A zeroed struct is no filter. Most have nothing but a kind. */
struct lzd_filter {
    enum lzd_filter_kind kind;
    uint32_t parameter; /* for records (layout.c) and counters (lines.h) */
    uint32_t kept;      /* for records */
};

static inline bool lzd_is_same_filter(struct lzd_filter one, struct lzd_filter other) {
    return one.kind == other.kind && one.parameter == other.parameter && one.kept == other.kept;
}

/* Write the filter's parameters. Returns their size, which is 0 for most kinds. */
size_t lzd_filter_write(struct lzd_filter filter, uint8_t *out);

/*
 * Read the parameters of a filter of `kind`, which is below LZD_FILTERS. `in` holds the payload;
 * every fault is left in it as LZD_ERR_DAMAGED, and the result is then no filter.
 */
struct lzd_filter lzd_filter_read(enum lzd_filter_kind kind, struct lzd_fields *in);

/* In place, with `size` bytes of `scratch`. `offset` is where the text stands in its block. */
void lzd_filter_apply(struct lzd_filter filter, uint8_t *text, size_t size, uint32_t offset,
                      uint8_t *scratch);

/* From `coded` to `text`, which must not overlap. Neither call touches a byte past `size`. */
void lzd_filter_undo(struct lzd_filter filter, const uint8_t *coded, size_t size, uint32_t offset,
                     uint8_t *text);

#endif
