/*
 * table.h - the one hash table that all micro tries share
 *
 * Buckets hold signatures, not keys; an entry's place (bucket * 16 + lane) leads to the factor that
 * stored it. A full bucket overflows into the next.
 *
 * Invariant: nothing is removed, and a search returns the OLDEST entry with the key's signature. So
 * a key that has hit an entry hits the same one ever after. Expected O(1) time an operation.
 */
#ifndef LZD_TRIE_TUNED_TABLE_H
#define LZD_TRIE_TUNED_TABLE_H

#include "trie/tuned/lanes.h"

#define LZD_ABSENT UINT32_MAX

/* It always has a free lane. */
struct lzd_tuned_table {
    struct lzd_bucket *buckets;
    uint32_t *factor_at; /* by place */
    uint32_t bucket_count;
    uint32_t signature_mask; /* Tests drop bits here, to force collisions. */
};

/* A key's high half picks the bucket, and its low half is the signature. */
LZD_INLINE size_t lzd_table_home(struct lzd_tuned_table table, uint64_t key) {
    return (size_t)((key >> 32) * table.bucket_count >> 32);
}

LZD_INLINE uint32_t lzd_table_signature(struct lzd_tuned_table table, uint64_t key) {
    return ((uint32_t)key & table.signature_mask) | 1;
}

LZD_INLINE size_t lzd_table_after(struct lzd_tuned_table table, size_t bucket) {
    return bucket + 1 == table.bucket_count ? 0 : bucket + 1;
}

/* The place of the oldest entry with the key's signature, or LZD_ABSENT. */
LZD_INLINE uint32_t lzd_table_find(struct lzd_tuned_table table, uint64_t key,
                                   lzd_lanes_fn *compare) {
    for (size_t bucket = lzd_table_home(table, key);; bucket = lzd_table_after(table, bucket)) {
        uint32_t lanes = compare(&table.buckets[bucket], lzd_table_signature(table, key));
        if (LZD_LIKELY(lanes))
            return (uint32_t)bucket * LZD_LANES + lzd_low_bit(lanes);
        if (table.buckets[bucket].signature[LZD_LANES - 1] == 0)
            return LZD_ABSENT;
    }
}

LZD_INLINE void lzd_table_store(struct lzd_tuned_table table, uint64_t key, uint32_t factor,
                                lzd_lanes_fn *compare) {
    size_t bucket = lzd_table_home(table, key);
    uint32_t free_lanes;
    while (LZD_UNLIKELY((free_lanes = compare(&table.buckets[bucket], 0)) == 0))
        bucket = lzd_table_after(table, bucket);
    table.buckets[bucket].signature[lzd_low_bit(free_lanes)] = lzd_table_signature(table, key);
    table.factor_at[bucket * LZD_LANES + lzd_low_bit(free_lanes)] = factor;
}

LZD_INLINE void lzd_table_prefetch_bucket(struct lzd_tuned_table table, uint64_t key) {
    lzd_prefetch(&table.buckets[lzd_table_home(table, key)]);
}

LZD_INLINE void lzd_table_prefetch_factors(struct lzd_tuned_table table, uint64_t key) {
    lzd_prefetch(&table.factor_at[lzd_table_home(table, key) * LZD_LANES]);
}

#endif
