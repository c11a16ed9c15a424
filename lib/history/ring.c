/* ring.c - a circular buffer of text; each byte is copied in once and never moved */
#include "history/ring.h"

bool lzd_ring_begin(struct lzd_ring *ring, const struct lzd_allocator *allocator, size_t capacity) {
    if (capacity > ring->buffer.capacity) /* Never hold two windows at once. */
        lzd_buffer_release(allocator, &ring->buffer);
    bool has_room = lzd_buffer_reserve(allocator, &ring->buffer, capacity, 0, 0);
    ring->capacity = has_room ? capacity : 0;
    ring->head = ring->held = 0;
    return has_room;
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
