/*
 * chunk.h - the pieces of a coded block (format/FORMAT.md, section 3)
 *
 *     coding and filter | text size | payload size | payload | check
 */
#ifndef LZD_BLOCK_CHUNK_H
#define LZD_BLOCK_CHUNK_H

#include "base/crc.h"
#include "base/fields.h"
#include "block/descriptor.h"

#include <lzd/lzd.h>

enum {
    LZD_MAX_CHUNK_HEAD = 9,
    LZD_MAX_PAYLOAD = 1 << 20,
    LZD_MAX_PLAIN_TEXT = 1 << 16 /* in a chunk that has a filter or is not parsed */
};

struct lzd_chunk {
    enum lzd_coding coding;
    unsigned filter;
    uint32_t text_size;
    size_t payload_size;
};

/* A block's parsed chunks all have one coding, and only they can be copied from. */
static inline bool lzd_is_parsed(enum lzd_coding coding) { return coding >= LZD_CODING_SLOTS; }

static inline bool lzd_has_pairs(enum lzd_coding coding) {
    return coding == LZD_CODING_SLOTS || coding == LZD_CODING_MODEL;
}

static inline bool lzd_is_modelled(enum lzd_coding coding) {
    return coding == LZD_CODING_MODEL || coding == LZD_CODING_FREE_MODEL;
}

/* An encoder stops making pairs after so many halves in a block, unless pairs were asked for. */
static inline uint32_t lzd_enough_halves(uint32_t block_size) {
    enum { ALWAYS_ALLOWED = 1 << 20 };
    return LZD_MAX(block_size / 10 * 3, ALWAYS_ALLOWED);
}

/* Read the rest of a head whose first byte was `tag`. What is wrong with it is left in `in`. */
struct lzd_chunk lzd_chunk_read_head(struct lzd_fields *in, uint8_t tag);

/* Returns the head's size, at most LZD_MAX_CHUNK_HEAD. */
size_t lzd_chunk_write_head(const struct lzd_chunk *chunk, uint8_t *out);

#endif
