/* trie.c - what the tuned trie does seldom: sizing, rebuilding, and checking a batch of claims */
#include "trie/tuned/trie.h"

#include "base/seed.h"

enum {
    PLANNED_LOAD = 12, /* entries a bucket, on average */
    MAX_LOAD = 14,
    BYTES_PER_BUCKET =
        sizeof(struct lzd_bucket) + sizeof(uint32_t) * (LZD_LANES + LZD_FILTER_WORDS_PER_BUCKET) + 1
};

void lzd_tuned_init(struct lzd_tuned *trie) {
    *trie = (struct lzd_tuned){.table.signature_mask = UINT32_MAX, .seed_state = lzd_seed_draw()};
}

void lzd_tuned_release(struct lzd_tuned *trie, const struct lzd_allocator *allocator) {
    lzd_buffer_release(allocator, &trie->table_memory);
    lzd_buffer_release(allocator, &trie->path_memory);
}

static uint32_t buckets_for(uint32_t entries) { return entries / PLANNED_LOAD + 1; }

static uint64_t table_bytes(uint32_t entries) {
    return (uint64_t)buckets_for(entries) * BYTES_PER_BUCKET + LZD_BYTE_PAIRS * sizeof(uint32_t);
}

static size_t path_bytes(uint32_t text_size) {
    return ((size_t)text_size / LZD_WORD + 1) * sizeof(struct lzd_level);
}

uint64_t lzd_tuned_memory(uint32_t entries, uint32_t text_size) {
    return table_bytes(entries) + path_bytes(text_size);
}

bool lzd_tuned_reserve(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                       uint32_t text_size) {
    if (!lzd_buffer_reserve(allocator, &trie->path_memory, path_bytes(text_size),
                            2 * trie->path_memory.capacity, 0))
        return false;
    trie->path = trie->path_memory.data;
    trie->path[0] = (struct lzd_level){{LZD_ROOT_NAME, LZD_ROOT_NAME}};
    return true;
}

/* One allocation: factor_at, which needs no clearing, then buckets, pairs, filter and fill. */
static bool clear(struct lzd_tuned *trie, const struct lzd_allocator *allocator, uint32_t entries) {
    uint64_t bytes = table_bytes(entries);
    if (bytes > trie->table_memory.capacity)
        lzd_buffer_release(allocator, &trie->table_memory);
    if (bytes > SIZE_MAX / 2 || !lzd_buffer_reserve(allocator, &trie->table_memory, (size_t)bytes,
                                                    (size_t)(bytes + bytes / 4), 0))
        return false;
    struct lzd_table *table = &trie->table;
    size_t buckets = table->bucket_count = buckets_for(entries);
    table->factor_at = trie->table_memory.data;
    table->buckets = (struct lzd_bucket *)(table->factor_at + buckets * LZD_LANES);
    trie->pair_factor = (uint32_t *)(table->buckets + buckets);
    table->filter = trie->pair_factor + LZD_BYTE_PAIRS;
    table->fill = (uint8_t *)(table->filter + buckets * LZD_FILTER_WORDS_PER_BUCKET);
    memset(table->buckets, 0, (size_t)(table->fill + buckets - (uint8_t *)table->buckets));
    trie->capacity = table->bucket_count * MAX_LOAD;
    trie->entries = trie->claim_count = 0;
    trie->waiting_factor = LZD_ABSENT;
    return true;
}

bool lzd_tuned_rebuild(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                       uint32_t entries, uint32_t factors) {
    for (uint32_t factor = LZD_ABSENT; factor != factors; entries *= 2) {
        if (!clear(trie, allocator, entries))
            return false;
        trie->table.seed[0] = lzd_seed_next(&trie->seed_state);
        trie->table.seed[1] = lzd_seed_next(&trie->seed_state);
        /* Collisions can add entries, so another seed may need more of them. */
        for (factor = 0; factor < factors && trie->entries < trie->capacity; factor++)
            lzd_tuned_insert(trie, factor, 0, lzd_lanes_portable);
    }
    return true;
}

static bool same_text(const uint8_t *a, const uint8_t *b, uint32_t length) {
    for (; length > LZD_WORD; a += LZD_WORD, b += LZD_WORD, length -= LZD_WORD)
        if (lzd_load64(a) != lzd_load64(b))
            return false;
    return lzd_word_prefix(lzd_load64(a) ^ lzd_load64(b), length) == 0;
}

/* In three passes, so that the cache misses overlap. */
uint32_t lzd_tuned_check(struct lzd_tuned *trie) {
    struct lzd_claim *claim = trie->claims;
    const uint32_t *offset = trie->offset;
    uint32_t count = trie->claim_count;
    for (uint32_t i = 0; i < count; i++) {
        claim[i].place = trie->table.factor_at[claim[i].place];
        lzd_prefetch(&offset[2 * (size_t)claim[i].place]);
    }
    for (uint32_t i = 0; i < count; i++)
        lzd_prefetch(trie->text + offset[2 * (size_t)claim[i].place]);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *factor = &offset[2 * (size_t)claim[i].place];
        if (factor[2] - factor[0] != claim[i].length ||
            !same_text(trie->text + factor[0], trie->text + claim[i].start, claim[i].length))
            return i;
    }
    return count;
}
