/* ring.c - a circular buffer of text, which grows with the text until it first wraps */
#include "history/ring.h"

void lzd_ring_begin(struct lzd_ring *ring, size_t capacity) {
    *ring = (struct lzd_ring){ring->buffer, capacity, 0, 0};
}

/* The last step is long, so that the old buffer and the new together are not much over the new. */
bool lzd_ring_reserve(struct lzd_ring *ring, const struct lzd_allocator *allocator, uint64_t more) {
    enum { GROWTH = 2, LAST_STEP = 4 };
    size_t needed = ring->held + (size_t)LZD_MIN(more, ring->capacity - ring->held);
    size_t wanted = needed < ring->capacity / LAST_STEP / GROWTH ? needed * GROWTH : ring->capacity;
    return lzd_buffer_reserve(allocator, &ring->buffer, needed, wanted, ring->held);
}

void lzd_ring_add(struct lzd_ring *ring, const uint8_t *bytes, uint64_t size) {
    uint8_t *data = ring->buffer.data;
    size_t left = (size_t)LZD_MIN(size, ring->capacity);
    ring->held += LZD_MIN(left, ring->capacity - ring->held);
    while (left > 0) {
        if (ring->head == ring->capacity)
            ring->head = 0;
        size_t part = LZD_MIN(left, ring->capacity - ring->head);
        if (bytes)
            memcpy(data + ring->head, bytes + (size - left), part);
        else
            memset(data + ring->head, 0, part);
        ring->head += part;
        left -= part;
    }
}

void lzd_ring_latest(const struct lzd_ring *ring, size_t size, struct lzd_view pieces[2]) {
    const uint8_t *data = ring->buffer.data;
    size_t total = LZD_MIN(size, ring->held), newer = LZD_MIN(total, ring->head);
    size_t older = total - newer;
    pieces[0] = (struct lzd_view){older ? data + ring->capacity - older : NULL, older};
    pieces[1] = (struct lzd_view){newer ? data + ring->head - newer : NULL, newer};
}
