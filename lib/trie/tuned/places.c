/* places.c - the memory of the trie with lossy marks */
#include "trie/tuned/places.h"

/*
 * The bits of an index to a table that has an entry for every 2^`dense` bytes of text. Past
 * 2^`cached` entries it leaves the cache, and grows only to keep one for every 2^`sparse`.
 */
static unsigned index_bits(uint32_t size, unsigned dense, unsigned cached, unsigned sparse) {
    enum { LEAST_SIZE = 512 };
    unsigned size_bits = lzd_top_bit(LZD_MAX(size, LEAST_SIZE) - 1) + 1;
    return LZD_MAX(LZD_MIN(size_bits - dense, cached), size_bits - sparse);
}

static unsigned lane_bits(uint32_t size) { return index_bits(size, 1, 19, 5); }
static unsigned bloom_bits(uint32_t size) { return index_bits(size, 5, 16, 7); }

size_t lzd_places_size(uint32_t size) {
    return (sizeof(uint32_t) << lane_bits(size)) + (sizeof(uint32_t) << bloom_bits(size));
}

bool lzd_places_begin(struct lzd_places_memory *memory, const struct lzd_allocator *allocator,
                      uint32_t size, struct lzd_places *trie) {
    if (!memory->hashing.mixer) {
        uint64_t seed = 1;
        lzd_hashing_init(&memory->hashing);
        lzd_hashing_draw(&memory->hashing, &seed);
    }
    if (!lzd_buffer_reserve(allocator, &memory->tables, lzd_places_size(size), 0, 0))
        return false;
    uint32_t lanes = 1U << lane_bits(size);
    uint32_t *rows = memset(memory->tables.data, 0, lzd_places_size(size));
    *trie = (struct lzd_places){.bloom = {&memory->hashing, rows + lanes, 64 - bloom_bits(size)},
                                .rows = rows,
                                .row_mask = lanes - (1U << LZD_PLACE_LANE_BITS)};
    return true;
}
