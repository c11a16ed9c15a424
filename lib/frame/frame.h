/*
 * frame.h - the running account of one frame, from which every record but a chunk follows
 *
 * Block headers, the index and the end record hold nothing that the chunks before them do not
 * settle. So the encoder writes them from this account, and the decoder keeps the same account and
 * compares bytes: one piece of code states the rules for both.
 */
#ifndef LZD_FRAME_FRAME_H
#define LZD_FRAME_FRAME_H

#include "base/fields.h"
#include "base/memory.h"
#include "frame/record.h"

/* The index lists every `stride`-th block. When it is full, the stride doubles. */
enum { LZD_MAX_INDEXED_BLOCKS = 4096 };

struct lzd_frame {
    struct lzd_descriptor descriptor;
    uint32_t id;
    struct lzd_place next;  /* where the next record stands */
    struct lzd_place block; /* where the latest block starts */
    uint64_t blocks;        /* that have a chunk or a header of their own */
    uint32_t text_crc;      /* kept by the owner, who alone sees the text */
    uint32_t index_size;    /* of the index record, once it has passed */
    uint64_t stride;
    struct lzd_buffer index; /* the places of blocks stride, 2 * stride, ... */
};

/* Start a new frame, just after its header. `frame` is zeroed or has been used before. */
void lzd_frame_begin(struct lzd_frame *frame, struct lzd_descriptor descriptor);
void lzd_frame_release(struct lzd_frame *frame, const struct lzd_allocator *allocator);

/* Account for whole chunks. `first_check` is the check of the first of them. */
void lzd_frame_add_chunks(struct lzd_frame *frame, size_t size, uint32_t text_size,
                          uint32_t first_check);

/* Each writes the next record, accounts for it and returns its size; 0 if memory ran out. */
size_t lzd_frame_add_block(struct lzd_frame *frame, const struct lzd_allocator *allocator,
                           uint8_t out[LZD_MAX_HEAD]);
size_t lzd_frame_add_index(struct lzd_frame *frame, uint8_t *out);
size_t lzd_frame_add_end(struct lzd_frame *frame, uint8_t out[LZD_MAX_HEAD]);

static inline bool lzd_frame_needs_index(const struct lzd_frame *frame) {
    return frame->blocks > 1;
}

/* Room enough for the index record. */
size_t lzd_frame_index_bound(const struct lzd_frame *frame);

/* The bytes from the start of this index to the end of its frame. */
size_t lzd_index_and_end_size(const struct lzd_record *index);

/* The parts of a whole index record. Step through its entries from a zeroed place. */
uint32_t lzd_index_text_crc(const uint8_t *bytes, const struct lzd_record *index);
struct lzd_fields lzd_index_entries(const uint8_t *bytes, const struct lzd_record *index);
bool lzd_index_next(struct lzd_fields *entries, struct lzd_place *place);

#endif
