/* needs.h - the fields in which a frame states its window and dictionary (format/HISTORY.md) */
#ifndef LZD_FRAME_NEEDS_H
#define LZD_FRAME_NEEDS_H

#include "base/fields.h"
#include "block/descriptor.h"

enum { LZD_MAX_NEEDS_SIZE = 11 };

static inline bool lzd_needs_any(struct lzd_needs needs) {
    return needs.kind != LZD_NO_DICTIONARY || needs.window > 0;
}

static inline bool lzd_needs_equal(struct lzd_needs a, struct lzd_needs b) {
    return a.kind == b.kind && a.id == b.id && a.window == b.window;
}

/* `id_high` is the upper half of an id of 64 bits, or NULL where the id has 32. */

/* There must be some, and the window is a multiple of its unit. Returns the number of bytes. */
size_t lzd_needs_write(struct lzd_needs needs, const uint32_t *id_high,
                       uint8_t out[LZD_MAX_NEEDS_SIZE]);

/* Errors are left in `in`. */
struct lzd_needs lzd_needs_read(struct lzd_fields *in, uint32_t *id_high);

#endif
