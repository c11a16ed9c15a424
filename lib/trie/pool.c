/*
 * pool.c - a bump allocator with a free list for each size class
 *
 * Whole cache lines are cut from the top of the newest chunk and other blocks from its bottom, so
 * nothing is lost to alignment. Chunks grow with the pool, up to one huge page. A large block is a
 * chunk of its own, and goes back to the allocator as soon as it is given up.
 */
#include "trie/pool.h"

enum {
    LINE_UNITS = LZD_CACHE_LINE / LZD_POOL_UNIT,
    EXACT_BITS = 6,  /* Up to 2^6 units, each size is a class. */
    STEP_BITS = 2,   /* Beyond that, each doubling has 2^2 classes, */
    LARGE_BITS = 14, /* up to 2^14 units. */
    LARGE_SIZE = LZD_POOL_UNIT << LARGE_BITS,
    SMALLEST_CHUNK = 1024,
    LARGEST_CHUNK = (LZD_POOL_UNIT << LZD_POOL_OFFSET_BITS) - LZD_CACHE_LINE,
    MAX_CHUNKS = 1 << (32 - LZD_POOL_OFFSET_BITS)
};

_Static_assert(LZD_POOL_CLASSES == 1 + (1 << EXACT_BITS) + ((LARGE_BITS - EXACT_BITS) << STEP_BITS),
               "one free list for each class");

struct size_class {
    uint32_t number, units;
};

static struct size_class class_of(size_t size) {
    uint32_t units = (uint32_t)((size + LZD_POOL_UNIT - 1) / LZD_POOL_UNIT);
    if (units <= 1U << EXACT_BITS)
        return (struct size_class){units, units};
    unsigned doubling = lzd_top_bit(units - 1), step = doubling - STEP_BITS;
    uint32_t steps = ((units - 1) >> step) + 1;
    uint32_t earlier = (1U << EXACT_BITS) + ((doubling - EXACT_BITS) << STEP_BITS);
    return (struct size_class){earlier + steps - (1U << STEP_BITS), steps << step};
}

static struct lzd_buffer *chunk_at(const struct lzd_pool *pool, uint32_t number) {
    return (struct lzd_buffer *)pool->chunks.data + number;
}

/* Allocate a chunk and store the handle of its start. */
static bool add_chunk(struct lzd_pool *pool, size_t size, uint32_t *start) {
    uint32_t number = pool->vacant_chunk;
    while (number < pool->chunk_count && chunk_at(pool, number)->data)
        number++;
    pool->failure = number == MAX_CHUNKS ? LZD_ERR_TOO_LARGE : LZD_ERR_MEMORY;
    struct lzd_buffer chunk = {0};
    size_t listed = pool->chunk_count * sizeof chunk, needed = (number + 1) * sizeof chunk;
    if (number == MAX_CHUNKS ||
        !lzd_buffer_reserve(&pool->allocator, &pool->chunks, needed, 2 * needed, listed) ||
        !lzd_buffer_reserve(&pool->allocator, &chunk, size, size, 0))
        return false;
    *chunk_at(pool, number) = chunk;
    pool->chunk_count = LZD_MAX(pool->chunk_count, number + 1);
    pool->vacant_chunk = number + 1;
    pool->held += size;
    *start = number << LZD_POOL_OFFSET_BITS;
    return true;
}

static bool refill(struct lzd_pool *pool, uint32_t units) {
    size_t size = LZD_MAX(pool->held / 4, SMALLEST_CHUNK) + (size_t)units * LZD_POOL_UNIT;
    size = size > LARGEST_CHUNK / 4 ? LARGEST_CHUNK : size - size % LZD_CACHE_LINE;
    uint32_t start;
    if (!add_chunk(pool, size, &start))
        return false;
    pool->low = start + 1; /* which keeps the handle 0 unused */
    pool->room = (uint32_t)(size / LZD_POOL_UNIT) - 1;
    return true;
}

uint32_t lzd_pool_take(struct lzd_pool *pool, size_t size) {
    uint32_t block = 0;
    if (size > LARGE_SIZE)
        return (pool->chunk_count || refill(pool, 0)) && add_chunk(pool, size, &block) ? block : 0;

    struct size_class sized = class_of(size);
    block = pool->free[sized.number];
    if (block) {
        memcpy(&pool->free[sized.number], lzd_pool_at(pool, block), sizeof block);
        return block;
    }
    if (pool->room < sized.units && !refill(pool, sized.units))
        return 0;
    pool->room -= sized.units;
    if (sized.units % LINE_UNITS == 0)
        return pool->low + pool->room;
    pool->low += sized.units;
    return pool->low - sized.units;
}

void lzd_pool_give(struct lzd_pool *pool, uint32_t block, size_t size) {
    if (size > LARGE_SIZE) {
        uint32_t number = block >> LZD_POOL_OFFSET_BITS;
        lzd_buffer_release(&pool->allocator, chunk_at(pool, number));
        pool->vacant_chunk = LZD_MIN(pool->vacant_chunk, number);
        pool->held -= size;
        return;
    }
    uint32_t *list = &pool->free[class_of(size).number];
    memcpy(lzd_pool_at(pool, block), list, sizeof block);
    *list = block;
}

void lzd_pool_release(struct lzd_pool *pool) {
    for (uint32_t number = 0; number < pool->chunk_count; number++)
        lzd_buffer_release(&pool->allocator, chunk_at(pool, number));
    lzd_buffer_release(&pool->allocator, &pool->chunks);
}
