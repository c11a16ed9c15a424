/*
 * arena.c - a bump allocator with a free list for each size class
 *
 * Whole cache lines are cut from the top of the newest chunk and other blocks from its bottom, so
 * nothing is lost to alignment. Chunks grow with the arena, up to one huge page. A large block is a
 * chunk of its own, and goes back to the allocator as soon as it is given up.
 */
#include "trie/arena.h"

enum {
    LINE_UNITS = LZD_CACHE_LINE / LZD_ARENA_UNIT,
    EXACT_BITS = 6,  /* Up to 2^6 units, each size is a class. */
    STEP_BITS = 2,   /* Beyond that, each doubling has 2^2 classes, */
    LARGE_BITS = 14, /* up to 2^14 units. */
    LARGE_SIZE = LZD_ARENA_UNIT << LARGE_BITS,
    SMALLEST_CHUNK = 1024,
    LARGEST_CHUNK = (LZD_ARENA_UNIT << LZD_ARENA_OFFSET_BITS) - LZD_CACHE_LINE,
    MAX_CHUNKS = 1 << (32 - LZD_ARENA_OFFSET_BITS)
};

_Static_assert(LZD_ARENA_CLASSES ==
                   1 + (1 << EXACT_BITS) + ((LARGE_BITS - EXACT_BITS) << STEP_BITS),
               "one free list for each class");

struct size_class {
    uint32_t number, units;
};

static struct size_class class_of(size_t size) {
    uint32_t units = (uint32_t)((size + LZD_ARENA_UNIT - 1) / LZD_ARENA_UNIT);
    if (units <= 1U << EXACT_BITS)
        return (struct size_class){units, units};
    unsigned doubling = lzd_top_bit(units - 1), step = doubling - STEP_BITS;
    uint32_t steps = ((units - 1) >> step) + 1;
    uint32_t earlier = (1U << EXACT_BITS) + ((doubling - EXACT_BITS) << STEP_BITS);
    return (struct size_class){earlier + steps - (1U << STEP_BITS), steps << step};
}

static struct lzd_buffer *chunk_at(const struct lzd_arena *arena, uint32_t number) {
    return (struct lzd_buffer *)arena->chunks.data + number;
}

/* Allocate a chunk and store the handle of its start. */
static bool add_chunk(struct lzd_arena *arena, size_t size, uint32_t *start) {
    uint32_t number = arena->vacant_chunk;
    while (number < arena->chunk_count && chunk_at(arena, number)->data)
        number++;
    arena->failure = number == MAX_CHUNKS ? LZD_ERR_TOO_LARGE : LZD_ERR_MEMORY;
    struct lzd_buffer chunk = {0};
    size_t listed = arena->chunk_count * sizeof chunk, needed = (number + 1) * sizeof chunk;
    if (number == MAX_CHUNKS ||
        !lzd_buffer_reserve(&arena->allocator, &arena->chunks, needed, 2 * needed, listed) ||
        !lzd_buffer_reserve(&arena->allocator, &chunk, size, size, 0))
        return false;
    *chunk_at(arena, number) = chunk;
    arena->chunk_count = LZD_MAX(arena->chunk_count, number + 1);
    arena->vacant_chunk = number + 1;
    arena->held += size;
    *start = number << LZD_ARENA_OFFSET_BITS;
    return true;
}

static bool refill(struct lzd_arena *arena, uint32_t units) {
    size_t size = LZD_MAX(arena->held / 2, SMALLEST_CHUNK) + (size_t)units * LZD_ARENA_UNIT;
    size = arena->held > LARGEST_CHUNK / 4 ? LARGEST_CHUNK : size - size % LZD_CACHE_LINE;
    uint32_t start;
    if (arena->spare < arena->spare_end) {
        start = arena->spare++ << LZD_ARENA_OFFSET_BITS;
        size = LARGEST_CHUNK;
    } else if (!add_chunk(arena, size, &start)) {
        return false;
    }
    arena->low = start + 1; /* which keeps the handle 0 unused */
    arena->room = (uint32_t)(size / LZD_ARENA_UNIT) - 1;
    return true;
}

uint32_t lzd_arena_take(struct lzd_arena *arena, size_t size) {
    uint32_t block = 0;
    if (size > LARGE_SIZE)
        return (arena->chunk_count || refill(arena, 0)) && add_chunk(arena, size, &block) ? block
                                                                                          : 0;

    struct size_class sized = class_of(size);
    block = arena->free[sized.number];
    if (block) {
        memcpy(&arena->free[sized.number], lzd_arena_at(arena, block), sizeof block);
        return block;
    }
    if (arena->room < sized.units && !refill(arena, sized.units))
        return 0;
    arena->room -= sized.units;
    if (sized.units % LINE_UNITS == 0)
        return arena->low + arena->room;
    arena->low += sized.units;
    return arena->low - sized.units;
}

void lzd_arena_give(struct lzd_arena *arena, uint32_t block, size_t size) {
    if (size > LARGE_SIZE) {
        uint32_t number = block >> LZD_ARENA_OFFSET_BITS;
        lzd_buffer_release(&arena->allocator, chunk_at(arena, number));
        arena->vacant_chunk = LZD_MIN(arena->vacant_chunk, number);
        arena->held -= size;
        return;
    }
    uint32_t *list = &arena->free[class_of(size).number];
    memcpy(lzd_arena_at(arena, block), list, sizeof block);
    *list = block;
}

void lzd_arena_clear(struct lzd_arena *arena) {
    uint32_t kept = 0;
    for (uint32_t number = 0; number < arena->chunk_count; number++) {
        if (chunk_at(arena, number)->capacity == LARGEST_CHUNK)
            *chunk_at(arena, kept++) = *chunk_at(arena, number);
        else
            lzd_buffer_release(&arena->allocator, chunk_at(arena, number));
    }
    *arena = (struct lzd_arena){.chunks = arena->chunks,
                                .allocator = arena->allocator,
                                .chunk_count = kept,
                                .spare_end = kept,
                                .held = (size_t)kept * LARGEST_CHUNK};
}

void lzd_arena_release(struct lzd_arena *arena) {
    for (uint32_t number = 0; number < arena->chunk_count; number++)
        lzd_buffer_release(&arena->allocator, chunk_at(arena, number));
    lzd_buffer_release(&arena->allocator, &arena->chunks);
}
