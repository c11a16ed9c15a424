/* ring.h - the latest bytes of a text, in a buffer that wraps around */
#ifndef LZD_HISTORY_RING_H
#define LZD_HISTORY_RING_H

#include "base/bytes.h"

/* Zeroed, it is ready to begin. It keeps its memory from text to text. */
struct lzd_ring {
    struct lzd_buffer buffer;
    size_t capacity;
    size_t head, held; /* It holds so many bytes, which end just before this index. */
};

/* Start empty. Allocates nothing. */
void lzd_ring_begin(struct lzd_ring *ring, size_t capacity);

/* Before `more` bytes are added. It may move the text. False if memory runs out. */
bool lzd_ring_reserve(struct lzd_ring *ring, const struct lzd_allocator *allocator, uint64_t more);

/* Append `size` bytes, or zeros if `bytes` is NULL. */
void lzd_ring_add(struct lzd_ring *ring, const uint8_t *bytes, uint64_t size);

/* The latest `size` bytes, or all that it holds, as two pieces with the older first. */
void lzd_ring_latest(const struct lzd_ring *ring, size_t size, struct lzd_view pieces[2]);

#endif
