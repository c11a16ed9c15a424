/*
 * arena.h - the blocks of one trie, named by 32-bit handles
 *
 * A handle is half the size of a pointer, and blocks lie packed in large chunks, with no headers
 * and hardly any padding.
 */
#ifndef LZD_TRIE_ARENA_H
#define LZD_TRIE_ARENA_H

#include "base/memory.h"
#include "base/word.h"

enum {
    LZD_ARENA_UNIT = 4,          /* bytes; no block is aligned to more */
    LZD_ARENA_OFFSET_BITS = 16,  /* A handle is a page's number, then an offset in units. */
    LZD_ARENA_SMALL_UNITS = 112, /* enough for the longest run */
    LZD_ARENA_BINS = 20
};

/* A word in a block. */
typedef uint64_t lzd_loose_word __attribute__((aligned(LZD_ARENA_UNIT)));

/* Keys are kept apart from the rest, so that those which came in a row lie in a row. */
enum lzd_use { LZD_FOR_KEY, LZD_FOR_STRUCTURE };

/* Zero all but the allocator to start one. No block has the handle 0. */
struct lzd_arena {
    struct lzd_buffer pages; /* of struct lzd_buffer; only a chunk's first has its allocation */
    struct lzd_allocator allocator;
    uint32_t page_count;
    uint32_t vacant_page;          /* No number below this one is free. */
    uint32_t low, room;            /* the handle and units of what is left of the newest chunk */
    size_t held;                   /* bytes, from the allocator */
    enum lzd_status failure;       /* why lzd_arena_take last returned 0 */
    uint32_t filled_bins;          /* a bit for each */
    uint32_t bins[LZD_ARENA_BINS]; /* free blocks, by the top bit of their units */
    uint32_t small[LZD_ARENA_SMALL_UNITS + 1]; /* and the smaller ones, by their units */
};

/* A block of `size` bytes, or 0. */
uint32_t lzd_arena_take(struct lzd_arena *arena, size_t size, enum lzd_use use);
void lzd_arena_give(struct lzd_arena *arena, uint32_t block, size_t size);

/* Give up every block. The first chunk stays, and with `keep_chunks` all those of full size. */
void lzd_arena_clear(struct lzd_arena *arena, bool keep_chunks);
void lzd_arena_release(struct lzd_arena *arena);

LZD_INLINE void *lzd_arena_at(const struct lzd_arena *arena, uint32_t block) {
    const struct lzd_buffer *pages = arena->pages.data;
    size_t offset = block & ((1U << LZD_ARENA_OFFSET_BITS) - 1);
    return (uint8_t *)pages[block >> LZD_ARENA_OFFSET_BITS].data + offset * LZD_ARENA_UNIT;
}

#endif
