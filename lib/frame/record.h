/*
 * record.h - the five kinds of record that make an archive (format/FORMAT.md)
 *
 *     frame header | chunks | block header | chunks | ... | index | end
 *
 * The frame header stands for the first block's header, and only a frame of several blocks has an
 * index. This file knows each record alone; frame.h knows how they follow one another.
 */
#ifndef LZD_FRAME_RECORD_H
#define LZD_FRAME_RECORD_H

#include "block/chunk.h"

enum {
    LZD_FORMAT_VERSION = 2, /* that is written; the earlier one is read too */
    LZD_MAGIC_SIZE = 4,
    LZD_FRAME_HEADER_SIZE = 6,
    LZD_MAX_VARINT = 9,
    LZD_MAX_HEAD = 40, /* the longest part of any record that lzd_record_read needs to see */
    LZD_MAX_BODY = LZD_MAX_PAYLOAD,
    LZD_MAX_RECORD = LZD_MAX_HEAD + LZD_MAX_BODY + LZD_CHECK_SIZE,
    LZD_MIN_BLOCK_LOG = 16,
    LZD_MAX_BLOCK_LOG = 28
};

extern const uint8_t lzd_magic[LZD_MAGIC_SIZE];

enum lzd_record_kind {
    LZD_RECORD_FRAME,
    LZD_RECORD_BLOCK,
    LZD_RECORD_CHUNK,
    LZD_RECORD_INDEX,
    LZD_RECORD_END
};

/* Where a record stands, counted from the start of its frame. */
struct lzd_place {
    uint64_t text_offset, position;
};

/* A chunk and an index are a head, a body and a check. The other kinds are a head alone. */
struct lzd_record {
    enum lzd_record_kind kind;
    size_t size, head_size, body_size;
    unsigned version;                 /* frame, when it is read */
    struct lzd_descriptor descriptor; /* frame, block, index */
    struct lzd_place place;           /* block, index, end */
    uint32_t frame_id;                /* block, index: the check of the frame's first chunk */
    uint32_t index_size;              /* end: of the whole index record, or 0 */
    enum lzd_coding coding;           /* chunk */
    unsigned filter;                  /* chunk */
    uint32_t text_size;               /* chunk */
};

static inline bool lzd_same_descriptor(struct lzd_descriptor a, struct lzd_descriptor b) {
    return a.block_log == b.block_log && a.modelled == b.modelled;
}

/*
 * Read the head at `bytes`; the body need not be there. Returns LZD_OK, LZD_ERR_TRUNCATED if the
 * head is sound so far but not whole, LZD_ERR_DAMAGED or LZD_ERR_UNSUPPORTED, and names the cause.
 */
enum lzd_status lzd_record_read(const uint8_t *bytes, size_t available, struct lzd_record *record,
                                const char **detail);

/* Write the head of `record` and return its size. `size` and `head_size` are not consulted. */
size_t lzd_record_write(const struct lzd_record *record, uint8_t *out);

/* Read the end record whose last byte is bytes[size - 1]. */
bool lzd_record_read_end_backward(const uint8_t *bytes, size_t size, struct lzd_record *record);

/* The first byte that could start a record other than a chunk, or `size`. */
size_t lzd_record_find_landmark(const uint8_t *bytes, size_t size);

/* Whether these LZD_FRAME_HEADER_SIZE bytes are a frame header but for one byte of the magic. */
bool lzd_record_resembles_frame(const uint8_t *bytes);

/* Whether a frame of this version may hold a chunk of this coding and filter. */
bool lzd_version_has_chunk(unsigned version, const struct lzd_record *chunk);

#endif
