/* records.h - a block's chunk records, as they are written */
#ifndef LZD_BLOCK_RECORDS_H
#define LZD_BLOCK_RECORDS_H

#include "base/bytes.h"
#include "block/chunk.h"
#include "filter/filter.h"

/* The text of a chunk. */
struct lzd_chunk_text {
    struct lzd_filter filter;
    const uint8_t *text; /* after the filter */
    uint32_t size;
    uint32_t offset;          /* in the block */
    uint32_t crc_before, crc; /* of the block's original text */
};

/* A record that has not been handed out yet. */
struct lzd_written {
    struct lzd_chunk_text chunk;
    enum lzd_coding coding;
    size_t at, size;
};

/* Zeroed but for the first three fields, it is ready. */
struct lzd_records {
    const struct lzd_allocator *allocator;
    size_t expected_size;
    struct lzd_bytes *bytes;  /* Records are appended here. */
    struct lzd_bytes written; /* those since lzd_records_forget */
    struct lzd_buffer scratch;
};

void lzd_records_release(struct lzd_records *records);

/* Where to put the chunk's payload, of at most `bound` bytes. NULL if memory runs out. */
uint8_t *lzd_records_room(struct lzd_records *records, const struct lzd_chunk_text *chunk,
                          size_t bound);

/* The calls below return false if memory runs out. */

/* Make a record of the payload that has been put in the room. */
bool lzd_records_add(struct lzd_records *records, const struct lzd_chunk_text *chunk,
                     enum lzd_coding coding, const uint8_t *payload, size_t size);

/* Write text unparsed: in a Huffman code if that is wanted and gains, or else stored. */
bool lzd_records_add_plain(struct lzd_records *records, const struct lzd_chunk_text *chunk,
                           bool may_code);

/*
 * At a block's end, write the records from number `first` on unparsed, if that is smaller. Their
 * text must still be in place. Adds the bytes of text that this concerns to *taken_back.
 */
bool lzd_records_take_back(struct lzd_records *records, size_t first, uint32_t *taken_back);

/* The last record holds the same text as those before it. Returns whether it is the one kept. */
bool lzd_records_keep_smaller(struct lzd_records *records);

static inline const struct lzd_written *lzd_records_written(const struct lzd_records *records,
                                                            size_t *count) {
    *count = records->written.size / sizeof(struct lzd_written);
    return records->written.buffer.data;
}

/* The records so far may be handed out, and cannot be taken back. */
static inline void lzd_records_forget(struct lzd_records *records) { records->written.size = 0; }

#endif
