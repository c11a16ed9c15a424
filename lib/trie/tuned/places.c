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

struct head {
    _Alignas(LZD_CACHE_LINE) struct lzd_hashing hashing;
};

size_t lzd_places_size(uint32_t size) {
    return sizeof(struct head) + (sizeof(uint32_t) << lane_bits(size)) +
           (sizeof(uint32_t) << bloom_bits(size));
}

struct lzd_places lzd_places_begin(void *memory, uint32_t size) {
    struct head *head = memory;
    uint64_t seed = 1;
    lzd_hashing_init(&head->hashing);
    lzd_hashing_draw(&head->hashing, &seed);
    uint32_t lanes = 1U << lane_bits(size);
    uint32_t *rows = memset(head + 1, 0, lzd_places_size(size) - sizeof *head);
    return (struct lzd_places){.bloom = {&head->hashing, rows + lanes, 64 - bloom_bits(size)},
                               .rows = rows,
                               .row_mask = lanes - (1U << LZD_PLACE_LANE_BITS)};
}
