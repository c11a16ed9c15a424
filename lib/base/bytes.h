/* bytes.h - byte strings that grow, and views of them */
#ifndef LZD_BASE_BYTES_H
#define LZD_BASE_BYTES_H

#include "base/memory.h"
#include "base/word.h"

enum { LZD_TEXT_SLACK = 128 }; /* bytes after any text that may be read */

/* Zeroed, it is empty. Once it has room, LZD_TEXT_SLACK bytes past that can be read. */
struct lzd_bytes {
    struct lzd_buffer buffer;
    size_t size;
};

/* Bytes that wait to be handed out. */
struct lzd_view {
    const uint8_t *data;
    size_t size;
};

static inline uint8_t *lzd_bytes_data(const struct lzd_bytes *bytes) { return bytes->buffer.data; }

static inline struct lzd_view lzd_bytes_view(const struct lzd_bytes *bytes) {
    return (struct lzd_view){bytes->buffer.data, bytes->size};
}

/*
 * The capacity to take when `needed` bytes are wanted now and `expected` in the end. It stays in
 * proportion to the need, yet a block's arrays are seldom copied.
 */
static inline size_t lzd_planned_capacity(size_t needed, size_t expected) {
    enum { LEAP = 64 };
    if (needed > expected)
        return needed + needed / 2;
    return needed < expected / LEAP ? needed * LEAP / 4 : expected;
}

/* Make room for `count` more bytes and return where they go, or NULL. The size is not changed. */
static inline uint8_t *lzd_bytes_room(const struct lzd_allocator *allocator,
                                      struct lzd_bytes *bytes, size_t count, size_t expected) {
    size_t needed = bytes->size + count;
    if (!lzd_buffer_reserve(allocator, &bytes->buffer, needed + LZD_TEXT_SLACK,
                            lzd_planned_capacity(needed, expected) + LZD_TEXT_SLACK, bytes->size))
        return NULL;
    return lzd_bytes_data(bytes) + bytes->size;
}

static inline bool lzd_bytes_append(const struct lzd_allocator *allocator, struct lzd_bytes *bytes,
                                    struct lzd_view more, size_t expected) {
    uint8_t *room = lzd_bytes_room(allocator, bytes, more.size, expected);
    if (!room)
        return false;
    if (more.size > 0)
        memcpy(room, more.data, more.size);
    bytes->size += more.size;
    return true;
}

static inline void lzd_bytes_release(const struct lzd_allocator *allocator,
                                     struct lzd_bytes *bytes) {
    lzd_buffer_release(allocator, &bytes->buffer);
    bytes->size = 0;
}

#endif
