/*
 * bloom.h - the tuned trie's hash function, and a Bloom filter of all its nodes
 *
 * A node is the hash of its micro trie's name and of the 1-8 bytes that lead to it. Each sets four
 * bits of one word of the Bloom filter, which is small enough to stay in the cache when the table
 * is not. A few absent nodes in a thousand pass.
 */
#ifndef LZD_TRIE_TUNED_BLOOM_H
#define LZD_TRIE_TUNED_BLOOM_H

#include "base/word.h"

enum {
    LZD_BOUNDARY = 0, /* the tag of a boundary node; a mark's tag is its length, 1-8 */
    LZD_PATTERNS = 1024
};

struct lzd_hashing {
    uint64_t salt, mixer, multiplier[LZD_WORD + 1];
    uint32_t pattern[LZD_PATTERNS];
};

/* The patterns are the same for every seed. The rest is drawn from one, again and again. */
void lzd_hashing_init(struct lzd_hashing *hashing);
void lzd_hashing_draw(struct lzd_hashing *hashing, uint64_t *seed_state);

struct lzd_bloom {
    const struct lzd_hashing *hashing;
    uint32_t *words;
    uint32_t index_shift; /* There are 2^(64 - this) words. */
};

/* The 8 bytes at `text`, ready for lzd_node_hash. */
LZD_INLINE uint64_t lzd_salted_word(const struct lzd_hashing *hashing, const uint8_t *text) {
    return lzd_load64(text) ^ hashing->salt;
}

/* Only the high half is well mixed. */
LZD_INLINE uint64_t lzd_node_hash(const struct lzd_hashing *hashing, uint64_t name, uint64_t word,
                                  uint32_t tag) {
    uint64_t bytes = word & UINT64_MAX >> (64 - 8 * tag) % 64;
    return bytes * hashing->multiplier[tag] + name;
}

/* Mixed through and through: a key for the table, or the name of a micro trie. */
LZD_INLINE uint64_t lzd_node_key(const struct lzd_hashing *hashing, uint64_t hash) {
    return lzd_folded_product(hash, hashing->mixer);
}

LZD_INLINE uint32_t *lzd_bloom_word(struct lzd_bloom bloom, uint64_t hash) {
    return &bloom.words[hash >> bloom.index_shift];
}

LZD_INLINE uint32_t lzd_bloom_pattern(struct lzd_bloom bloom, uint64_t hash) {
    return bloom.hashing->pattern[(hash >> 32) % LZD_PATTERNS];
}

LZD_INLINE void lzd_bloom_admit(struct lzd_bloom bloom, uint64_t hash) {
    *lzd_bloom_word(bloom, hash) |= lzd_bloom_pattern(bloom, hash);
}

/* False if the node has not been admitted. Once true, it stays true. */
LZD_INLINE bool lzd_bloom_passes(struct lzd_bloom bloom, uint64_t hash) {
    return (lzd_bloom_pattern(bloom, hash) & ~*lzd_bloom_word(bloom, hash)) == 0;
}

#endif
