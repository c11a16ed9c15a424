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

/* Zeroed but for the first three fields, it is ready. */
struct lzd_records {
    const struct lzd_allocator *allocator;
    size_t expected_size;
    struct lzd_bytes *bytes; /* Records are appended here. */
    struct lzd_bytes notes;  /* one for each record since lzd_records_forget */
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

/* Write text without halves: in a Huffman code if that is wanted and gains, or else stored. */
bool lzd_records_add_plain(struct lzd_records *records, const struct lzd_chunk_text *chunk,
                           bool may_code);

/*
 * At a block's end, write its last chunks without halves if they came out larger than their text,
 * which must still be in place. With `all_or_none`, no chunk keeps its halves if one loses them.
 */
bool lzd_records_take_back(struct lzd_records *records, bool all_or_none);

/* The records so far may be handed out, and cannot be taken back. */
static inline void lzd_records_forget(struct lzd_records *records) { records->notes.size = 0; }

#endif
