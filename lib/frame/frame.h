/*
 * frame.h - the running account of one frame, from which its other records follow
 *
 * Headers, the index and the end record hold nothing that the chunks do not settle. So the encoder
 * writes them from this account, and the walker keeps the same account and compares: one piece of
 * code states the rules for both.
 *
 * A block's digest is a hash of its chunks, and stands in its seal. A link is a hash of all digests
 * so far, and stands in the next header and in the index. So a seal depends on its block alone, and
 * yet the links can be followed without reading a chunk.
 */
#ifndef LZD_FRAME_FRAME_H
#define LZD_FRAME_FRAME_H

#include "base/fields.h"
#include "base/memory.h"
#include "frame/record.h"

/* The index lists every `stride`-th block. When it is full, the stride doubles. */
enum { LZD_MAX_INDEXED_BLOCKS = 4096 };

/* Of a block's header. */
struct lzd_index_entry {
    struct lzd_place place;
    uint32_t link;
};

struct lzd_frame {
    struct lzd_descriptor descriptor;
    unsigned version; /* 0 if it is not known */
    bool is_short;
    uint32_t id;
    struct lzd_place next;  /* where the next record stands in the frame */
    struct lzd_place block; /* where the latest block starts */
    uint64_t blocks;        /* that have a chunk or a header of their own */
    uint64_t digest;        /* of the chunks since the latest header */
    uint32_t link;          /* of the blocks that have been sealed */
    uint64_t index_at;      /* its position, once the index has passed */
    uint64_t stride;
    struct lzd_buffer index; /* the entries of blocks stride, 2 * stride, ... */
};

/* Start a new frame, before its header. `frame` is zeroed or has been used before. */
void lzd_frame_begin(struct lzd_frame *frame, struct lzd_descriptor descriptor);
void lzd_frame_release(struct lzd_frame *frame, const struct lzd_allocator *allocator);

static inline bool lzd_frame_is_sealed(const struct lzd_frame *frame) {
    return frame->version >= LZD_SEALED_VERSION;
}

/* ---- Keeping the account ---- */

/* What a header, index or end record must say if it comes next, but for a chunk's check. */
struct lzd_record lzd_frame_expects(const struct lzd_frame *frame, enum lzd_record_kind kind);

/* A block starts at frame->next. False if memory ran out. */
bool lzd_frame_count_block(struct lzd_frame *frame, const struct lzd_allocator *allocator);

void lzd_frame_add_chunks(struct lzd_frame *frame, size_t size, uint32_t text_size);

/* Add whole chunks to the digest. */
void lzd_frame_digest(struct lzd_frame *frame, struct lzd_view chunks);

/* The link, if the block were sealed now. */
uint32_t lzd_frame_next_link(const struct lzd_frame *frame);

/* Parity, or a note. */
static inline void lzd_frame_add_aside(struct lzd_frame *frame, size_t size) {
    frame->next.position += size;
}

/* ---- Writing: each call writes the next record, accounts for it and returns its size ---- */

/* `chunks` are whole, and will follow. If they are all of the text, the frame may be short. */
size_t lzd_frame_add_header(struct lzd_frame *frame, struct lzd_view chunks, bool are_all,
                            uint8_t out[LZD_MAX_HEAD]);

/* Returns 0 if memory ran out. */
size_t lzd_frame_add_block(struct lzd_frame *frame, const struct lzd_allocator *allocator,
                           struct lzd_view chunks, uint8_t out[LZD_MAX_HEAD]);
size_t lzd_frame_add_seal(struct lzd_frame *frame, uint8_t out[LZD_SEAL_SIZE]);
size_t lzd_frame_add_hash(struct lzd_frame *frame, uint64_t text_hash, uint8_t out[LZD_SEAL_SIZE]);
size_t lzd_frame_add_index(struct lzd_frame *frame, uint8_t *out);

/* A short frame has none. */
size_t lzd_frame_add_end(struct lzd_frame *frame, uint8_t out[LZD_MAX_HEAD]);

/* ---- The index ---- */

static inline bool lzd_frame_needs_index(const struct lzd_frame *frame) {
    return frame->blocks > 1;
}

/* Room enough for the index record. */
size_t lzd_frame_index_bound(const struct lzd_frame *frame);

struct lzd_index_entries {
    struct lzd_fields fields;
    bool have_links;
    uint32_t text_crc; /* that stands before them, if they have none */
};

/* Of a whole index record. Step through them from a zeroed entry. */
struct lzd_index_entries lzd_index_entries(const uint8_t *bytes, const struct lzd_record *index);
bool lzd_index_next(struct lzd_index_entries *entries, struct lzd_index_entry *entry);

/* Whether the entries are just those of the blocks that have been counted. */
bool lzd_frame_has_entries(const struct lzd_frame *frame, struct lzd_index_entries entries);

#endif
