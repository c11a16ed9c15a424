/*
 * table.h - the one hash table that all micro tries share, and the filter in front of it
 *
 * Time goes to cache misses. So a key is first tried in a Bloom filter small enough to stay in the
 * cache, and only a key that passes costs a bucket. Buckets hold signatures, not keys; an entry's
 * place (bucket * 16 + lane) leads to the factor that stored it.
 *
 * Invariant: nothing is removed, and a search returns the OLDEST entry with the key's signature. So
 * a key that has hit an entry hits the same one ever after. Expected O(1) time an operation.
 */
#ifndef LZD_TRIE_TUNED_TABLE_H
#define LZD_TRIE_TUNED_TABLE_H

#include "trie/tuned/lanes.h"

#define LZD_ABSENT UINT32_MAX

enum {
    LZD_BOUNDARY = LZD_WORD + 1, /* the tag of a boundary key; a mark's tag is its length, 1-8 */
    LZD_OVERFLOWED = LZD_LANES + 1,
    LZD_FILTER_WORDS_PER_BUCKET = 4
};

struct lzd_table {
    uint64_t seed[2];
    uint32_t signature_mask; /* Tests drop bits here, to force collisions. */
    uint32_t bucket_count;
    struct lzd_bucket *buckets;
    uint32_t *factor_at; /* by place */
    uint32_t *filter;    /* Each key sets two bits of one word. */
    uint8_t *fill;       /* By bucket: lanes in use, or LZD_OVERFLOWED into the next bucket. */
};

/* The first 1-8 bytes of a word, with the rest shifted out. */
LZD_INLINE uint64_t lzd_word_prefix(uint64_t word, uint32_t length) {
    return word << (64 - 8 * length);
}

/* A key's high half picks bucket and filter word; its low half, signature and filter bits. */
LZD_INLINE uint64_t lzd_table_key(const struct lzd_table *table, uint64_t name, uint64_t word,
                                  uint32_t tag) {
    uint64_t bytes = tag == LZD_BOUNDARY ? word : lzd_word_prefix(word, tag);
    return lzd_folded_product(bytes ^ table->seed[0], table->seed[1] + name * 16 + tag);
}

LZD_INLINE uint32_t lzd_key_scale(uint64_t key, uint32_t range) {
    return (uint32_t)((key >> 32) * range >> 32);
}

LZD_INLINE uint32_t *lzd_filter_word(const struct lzd_table *table, uint64_t key) {
    return &table->filter[lzd_key_scale(key, table->bucket_count * LZD_FILTER_WORDS_PER_BUCKET)];
}

LZD_INLINE void lzd_table_admit(const struct lzd_table *table, uint64_t key) {
    *lzd_filter_word(table, key) |= 1U << key % 32 | 1U << key / 32 % 32;
}

/* 1 if the key may have been admitted, 0 if it has not. */
LZD_INLINE uint32_t lzd_table_passes(const struct lzd_table *table, uint64_t key) {
    uint32_t bits = *lzd_filter_word(table, key);
    return bits >> key % 32 & bits >> key / 32 % 32 & 1;
}

LZD_INLINE uint32_t lzd_table_home(const struct lzd_table *table, uint64_t key) {
    return lzd_key_scale(key, table->bucket_count);
}

LZD_INLINE uint32_t lzd_table_after(const struct lzd_table *table, uint32_t bucket) {
    return bucket + 1 == table->bucket_count ? 0 : bucket + 1;
}

LZD_INLINE uint32_t lzd_table_signature(const struct lzd_table *table, uint64_t key) {
    return ((uint32_t)key & table->signature_mask) | 1;
}

/* The place of the oldest entry with the key's signature, or LZD_ABSENT. */
LZD_INLINE uint32_t lzd_table_find(const struct lzd_table *table, uint64_t key,
                                   lzd_lanes_fn *compare) {
    for (uint32_t bucket = lzd_table_home(table, key);; bucket = lzd_table_after(table, bucket)) {
        uint32_t lanes = compare(&table->buckets[bucket], lzd_table_signature(table, key));
        if (LZD_LIKELY(lanes))
            return bucket * LZD_LANES + lzd_low_bit(lanes);
        if (table->fill[bucket] != LZD_OVERFLOWED)
            return LZD_ABSENT;
    }
}

LZD_INLINE void lzd_table_prefetch(const struct lzd_table *table, uint64_t key) {
    size_t bucket = lzd_table_home(table, key);
    lzd_prefetch(&table->fill[bucket]);
    lzd_prefetch(&table->buckets[bucket]);
    lzd_prefetch(&table->factor_at[bucket * LZD_LANES]);
}

/* The table must have a free lane. */
LZD_INLINE void lzd_table_store(const struct lzd_table *table, uint64_t key, uint32_t factor) {
    size_t bucket = lzd_table_home(table, key);
    for (; table->fill[bucket] >= LZD_LANES; bucket = lzd_table_after(table, (uint32_t)bucket))
        table->fill[bucket] = LZD_OVERFLOWED;
    size_t lane = table->fill[bucket]++;
    table->buckets[bucket].signature[lane] = lzd_table_signature(table, key);
    table->factor_at[bucket * LZD_LANES + lane] = factor;
}

#endif
