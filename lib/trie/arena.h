/*
 * arena.h - the blocks of one trie, named by 32-bit handles
 *
 * Blocks never move. A handle is half the size of a pointer, which lets a dictionary entry fit in
 * 16 bytes, and blocks lie packed in large chunks, which the TLB likes.
 */
#ifndef LZD_TRIE_ARENA_H
#define LZD_TRIE_ARENA_H

#include "base/memory.h"
#include "base/word.h"

enum {
    LZD_ARENA_UNIT = 16,        /* bytes */
    LZD_ARENA_OFFSET_BITS = 17, /* A handle is a chunk's number, then an offset in units. */
    LZD_ARENA_CLASSES = 97
};

/* Zero all but the allocator to start one. No block has the handle 0. */
struct lzd_arena {
    struct lzd_buffer chunks; /* of struct lzd_buffer */
    struct lzd_allocator allocator;
    uint32_t chunk_count;
    uint32_t vacant_chunk;     /* No number below this one is free. */
    uint32_t spare, spare_end; /* These chunks are left from before lzd_arena_clear, and unused. */
    uint32_t low, room;        /* the handle and units of what is left of the newest chunk */
    size_t held;               /* bytes, from the allocator */
    enum lzd_status failure;   /* why lzd_arena_take last returned 0 */
    uint32_t free[LZD_ARENA_CLASSES];
};

/* A block of `size` bytes, or 0. If the size is a multiple of a cache line, so is the address. */
uint32_t lzd_arena_take(struct lzd_arena *arena, size_t size);
void lzd_arena_give(struct lzd_arena *arena, uint32_t block, size_t size);

/* Give up every block. The first keeps the chunks of full size for the blocks to come. */
void lzd_arena_clear(struct lzd_arena *arena);
void lzd_arena_release(struct lzd_arena *arena);

LZD_INLINE void *lzd_arena_at(const struct lzd_arena *arena, uint32_t block) {
    const struct lzd_buffer *chunks = arena->chunks.data;
    size_t offset = block & ((1U << LZD_ARENA_OFFSET_BITS) - 1);
    return (uint8_t *)chunks[block >> LZD_ARENA_OFFSET_BITS].data + offset * LZD_ARENA_UNIT;
}

#endif
