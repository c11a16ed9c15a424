/* encoder.h - carries out a decision: one block's text to its chunk records, a chunk at a time */
#ifndef LZD_BLOCK_ENCODER_H
#define LZD_BLOCK_ENCODER_H

#include "block/coder.h"
#include "block/records.h"

/* A block in work. Its owner sets the first four fields and zeroes the rest. */
struct lzd_block {
    uint8_t *text; /* It stays at this address, and what has been encoded is overwritten. */
    uint64_t text_offset;
    struct lzd_bytes *records; /* Chunks are appended here. */
    struct lzd_far_matches far;

    struct lzd_decision decision;
    bool has_given_up; /* The rest goes unparsed. */

    uint32_t done, crc;        /* bytes of text encoded so far, and their CRC */
    uint32_t parsed, filtered; /* of those */
    uint32_t taken_back;       /* of those that were parsed */
    uint8_t *next;             /* The segments in hand have `left` bytes that stand here. */
    uint32_t left;
};

/* It keeps its memory from block to block, and must not move. */
struct lzd_block_encoder {
    struct lzd_chunk_coder coder;
    struct lzd_records records;
};

void lzd_block_encoder_init(struct lzd_block_encoder *encoder,
                            const struct lzd_allocator *allocator, uint32_t block_size);
void lzd_block_encoder_release(struct lzd_block_encoder *encoder);

/*
 * Write the next chunk of the decision's piece. All of a block goes to one encoder, whose coder is
 * put to no other use from the first chunk on.
 */
enum lzd_status lzd_block_encode_chunk(struct lzd_block_encoder *encoder, struct lzd_block *block);

/*
 * For a finished block of one piece and one segment, all parsed: code it again with another setup,
 * and keep that in the records and the decision if it is smaller.
 */
enum lzd_status lzd_block_try_again(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                    const struct lzd_setup *setup);

#endif
