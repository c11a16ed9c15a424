/* overlay.h - a seekable archive, with patches over the damage that a reader has run into */
#ifndef LZD_PROTECT_OVERLAY_H
#define LZD_PROTECT_OVERLAY_H

#include "base/bytes.h"

#include <lzd/lzd.h>

struct lzd_overlay {
    const struct lzd_decoder_options *options; /* settled */
    lzd_read_at_fn *read_at;
    void *context;
    uint64_t file_size;
    uint64_t size;   /* It is larger where a cut end has been mended. */
    uint64_t healed; /* bytes that the patches change or add */
    struct lzd_bytes patches, patch_bytes, examined;
};

/* Set the first five fields, and zero the rest. */
void lzd_overlay_release(struct lzd_overlay *overlay);

/* An lzd_read_at_fn, whose context is the overlay. */
bool lzd_overlay_read_at(void *context, uint64_t offset, void *buffer, size_t size);

/*
 * Mend what can be mended for a long way around `offset`, unless that has been tried. Returns
 * LZD_OK if there are new patches, LZD_DONE if there are none, LZD_ERR_IO or LZD_ERR_MEMORY.
 */
enum lzd_status lzd_overlay_examine(struct lzd_overlay *overlay, uint64_t offset);

#endif
