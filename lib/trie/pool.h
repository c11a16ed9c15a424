/*
 * pool.h - the blocks of one trie, named by 32-bit handles
 *
 * Blocks never move. A handle is half the size of a pointer, which lets a dictionary entry fit in
 * 16 bytes, and blocks lie packed in large chunks, which the TLB likes.
 */
#ifndef LZD_TRIE_POOL_H
#define LZD_TRIE_POOL_H

#include "base/memory.h"
#include "base/word.h"

enum {
    LZD_POOL_UNIT = 16,        /* bytes */
    LZD_POOL_OFFSET_BITS = 17, /* A handle is a chunk's number, then an offset in units. */
    LZD_POOL_CLASSES = 97
};

/* Zero all but the allocator to start one. No block has the handle 0. */
struct lzd_pool {
    struct lzd_buffer chunks; /* of struct lzd_buffer */
    struct lzd_allocator allocator;
    uint32_t chunk_count;
    uint32_t vacant_chunk;   /* No number below this one is free. */
    uint32_t low, room;      /* the handle and units of what is left of the newest chunk */
    size_t held;             /* bytes, from the allocator */
    enum lzd_status failure; /* why lzd_pool_take last returned 0 */
    uint32_t free[LZD_POOL_CLASSES];
};

/* A block of `size` bytes, or 0. If the size is a multiple of a cache line, so is the address. */
uint32_t lzd_pool_take(struct lzd_pool *pool, size_t size);
void lzd_pool_give(struct lzd_pool *pool, uint32_t block, size_t size);
void lzd_pool_release(struct lzd_pool *pool);

LZD_INLINE void *lzd_pool_at(const struct lzd_pool *pool, uint32_t block) {
    const struct lzd_buffer *chunks = pool->chunks.data;
    size_t offset = block & ((1U << LZD_POOL_OFFSET_BITS) - 1);
    return (uint8_t *)chunks[block >> LZD_POOL_OFFSET_BITS].data + offset * LZD_POOL_UNIT;
}

#endif
