/* far.h - finds the long repeats that a block has of its history */
#ifndef LZD_HISTORY_FAR_H
#define LZD_HISTORY_FAR_H

#include "history/anchors.h"
#include "history/buffer.h"

enum { LZD_WINDOW_TABLES = 2 };

/* Zeroed but for `buffer.allocator`, it is ready to begin. It keeps its memory between frames. */
struct lzd_far_finder {
    struct lzd_history_buffer buffer;
    const struct lzd_anchor_table *dictionary_table; /* or NULL */
    struct lzd_anchor_table window_tables[LZD_WINDOW_TABLES];
    struct lzd_anchor_scan *scan;
    struct lzd_bytes repeats; /* of the piece in hand */

    /* Of the open block: */
    struct lzd_history history;
    uint64_t history_size, block_offset;
};

/* Start on a frame. False if memory runs out. */
bool lzd_far_begin(struct lzd_far_finder *finder, struct lzd_needs needs,
                   const struct lzd_dictionary *dictionary, uint32_t block_size);
void lzd_far_release(struct lzd_far_finder *finder);

/* The next text starts a block, and gets its history. False if memory runs out. */
bool lzd_far_open_block(struct lzd_far_finder *finder);

/*
 * Take the open block's text from where the last call stopped up to `size`, and append its far
 * matches to `matches`. Returns false if memory runs out.
 */
bool lzd_far_find(struct lzd_far_finder *finder, const uint8_t *text, uint32_t size,
                  struct lzd_bytes *matches);

uint64_t lzd_far_memory(uint32_t window, uint32_t block_size);

#endif
