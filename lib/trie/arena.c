/*
 * arena.c - a bump allocator that uses up its free blocks first
 *
 * A small free block waits for a request of its own size. Larger ones, which growing tables leave
 * behind, are cut up for any request, in constant time. Only then is the newest chunk used: keys
 * from its bottom, all else from its top. Chunks grow with the arena, up to one huge page, and have
 * consecutive page numbers. A large block is a chunk of its own, with one page number, and goes
 * back to the allocator as soon as it is given up. Free blocks are never joined.
 */
#include "trie/arena.h"

enum {
    PAGE_SIZE_IN_BYTES = LZD_ARENA_UNIT << LZD_ARENA_OFFSET_BITS,
    MAX_PAGES = (1 << (32 - LZD_ARENA_OFFSET_BITS)) - 1,
    LARGE_SIZE = 1 << 20,
    SMALLEST_CHUNK = 1024,
    FULL_CHUNK = (2 << 20) - LZD_CACHE_LINE
};

_Static_assert(FULL_CHUNK / LZD_ARENA_UNIT < 1 << LZD_ARENA_BINS, "a whole chunk has a bin");

struct free_block {
    uint32_t next;
    uint32_t units; /* not in a small one */
};

static uint32_t units_of(size_t size) {
    return (uint32_t)((size + LZD_ARENA_UNIT - 1) / LZD_ARENA_UNIT);
}

static struct lzd_buffer *page_at(const struct lzd_arena *arena, uint32_t number) {
    return (struct lzd_buffer *)arena->pages.data + number;
}

/* Allocate a chunk that has `count` pages from number `first`. */
static bool add_chunk(struct lzd_arena *arena, size_t size, uint32_t first, uint32_t count) {
    struct lzd_buffer chunk = {0};
    size_t listed = arena->page_count * sizeof chunk, needed = (first + count) * sizeof chunk;
    arena->failure = first + count > MAX_PAGES ? LZD_ERR_TOO_LARGE : LZD_ERR_MEMORY;
    if (first + count > MAX_PAGES ||
        !lzd_buffer_reserve(&arena->allocator, &arena->pages, needed, 2 * needed, listed) ||
        !lzd_buffer_reserve(&arena->allocator, &chunk, size, size, 0))
        return false;
    *page_at(arena, first) = chunk;
    for (uint32_t i = 1; i < count; i++)
        *page_at(arena, first + i) =
            (struct lzd_buffer){.data = (uint8_t *)chunk.data + (size_t)i * PAGE_SIZE_IN_BYTES};
    arena->page_count = LZD_MAX(arena->page_count, first + count);
    arena->held += size;
    return true;
}

static uint32_t pages_of(size_t size) { return (uint32_t)(size - 1) / PAGE_SIZE_IN_BYTES + 1; }

static void add_free(struct lzd_arena *arena, uint32_t block, uint32_t units) {
    if (!units)
        return;
    uint32_t *list = &arena->small[LZD_MIN(units, LZD_ARENA_SMALL_UNITS)];
    uint8_t *bytes = lzd_arena_at(arena, block);
    if (units > LZD_ARENA_SMALL_UNITS) {
        list = &arena->bins[lzd_top_bit(units)];
        arena->filled_bins |= 1U << lzd_top_bit(units);
        memcpy(bytes + offsetof(struct free_block, units), &units, sizeof units);
    }
    memcpy(bytes, list, sizeof *list);
    *list = block;
}

static bool refill(struct lzd_arena *arena, uint32_t units) {
    size_t size = LZD_MAX(arena->held / 2, SMALLEST_CHUNK) + (size_t)units * LZD_ARENA_UNIT;
    size = arena->held > FULL_CHUNK / 4 ? FULL_CHUNK : size - size % LZD_ARENA_UNIT;
    uint32_t first = arena->page_count, unused = first == 0; /* the handle 0 */
    if (!add_chunk(arena, size, first, pages_of(size)))
        return false;
    add_free(arena, arena->low, arena->room);
    arena->low = (first << LZD_ARENA_OFFSET_BITS) + unused;
    arena->room = units_of(size) - unused;
    return true;
}

static uint32_t take_large(struct lzd_arena *arena, size_t size) {
    if (!arena->page_count && !refill(arena, 0))
        return 0;
    while (arena->vacant_page < arena->page_count && page_at(arena, arena->vacant_page)->data)
        arena->vacant_page++;
    return add_chunk(arena, size, arena->vacant_page, 1)
               ? arena->vacant_page << LZD_ARENA_OFFSET_BITS
               : 0;
}

/* Cut from the first block of the lowest bin in which that is large enough, or return 0. */
static uint32_t take_from_bins(struct lzd_arena *arena, uint32_t units) {
    for (uint32_t left = arena->filled_bins & UINT32_MAX << lzd_top_bit(units); left;
         left &= left - 1) {
        uint32_t bin = lzd_low_bit(left), block = arena->bins[bin];
        struct free_block head;
        memcpy(&head, lzd_arena_at(arena, block), sizeof head);
        if (head.units < units)
            continue;
        arena->bins[bin] = head.next;
        if (!head.next)
            arena->filled_bins &= ~(1U << bin);
        add_free(arena, block + units, head.units - units);
        return block;
    }
    return 0;
}

uint32_t lzd_arena_take(struct lzd_arena *arena, size_t size, enum lzd_use use) {
    if (size > LARGE_SIZE)
        return take_large(arena, size);
    uint32_t units = units_of(size);
    uint32_t block = units <= LZD_ARENA_SMALL_UNITS ? arena->small[units] : 0;
    if (block) {
        memcpy(&arena->small[units], lzd_arena_at(arena, block), sizeof block);
        return block;
    }
    if (arena->filled_bins && (block = take_from_bins(arena, units)))
        return block;
    if (arena->room < units && !refill(arena, units))
        return 0;
    arena->room -= units;
    if (use == LZD_FOR_STRUCTURE)
        return arena->low + arena->room;
    arena->low += units;
    return arena->low - units;
}

void lzd_arena_give(struct lzd_arena *arena, uint32_t block, size_t size) {
    if (size <= LARGE_SIZE) {
        add_free(arena, block, units_of(size));
        return;
    }
    uint32_t number = block >> LZD_ARENA_OFFSET_BITS;
    lzd_buffer_release(&arena->allocator, page_at(arena, number));
    arena->vacant_page = LZD_MIN(arena->vacant_page, number);
    arena->held -= size;
}

/* A large block may have the size of a full chunk, but not its pages. */
static bool is_full_chunk(const struct lzd_arena *arena, uint32_t number, uint32_t page_count) {
    return page_at(arena, number)->capacity == FULL_CHUNK && number + 1 < page_count &&
           page_at(arena, number + 1)->data && !page_at(arena, number + 1)->allocation;
}

void lzd_arena_clear(struct lzd_arena *arena, bool keep_chunks) {
    uint32_t page_count = arena->page_count;
    size_t first_size = page_at(arena, 0)->capacity;
    *arena = (struct lzd_arena){.pages = arena->pages,
                                .allocator = arena->allocator,
                                .page_count = pages_of(first_size),
                                .low = 1,
                                .room = units_of(first_size) - 1,
                                .held = first_size};
    for (uint32_t number = arena->page_count; number < page_count;) {
        if (!keep_chunks || !is_full_chunk(arena, number, page_count)) {
            lzd_buffer_release(&arena->allocator, page_at(arena, number++));
            continue;
        }
        uint32_t first = arena->page_count;
        for (uint32_t i = 0; i < pages_of(FULL_CHUNK); i++)
            *page_at(arena, arena->page_count++) = *page_at(arena, number++);
        add_free(arena, first << LZD_ARENA_OFFSET_BITS, units_of(FULL_CHUNK));
        arena->held += FULL_CHUNK;
    }
}

void lzd_arena_release(struct lzd_arena *arena) {
    for (uint32_t number = 0; number < arena->page_count; number++)
        lzd_buffer_release(&arena->allocator, page_at(arena, number));
    lzd_buffer_release(&arena->allocator, &arena->pages);
}
