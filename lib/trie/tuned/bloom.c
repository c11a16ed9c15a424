/* bloom.c - the constants of the tuned trie's hash function */
#include "trie/tuned/bloom.h"

#include "base/seed.h"

/* A pattern has one bit in each of its four bytes. */
void lzd_hashing_init(struct lzd_hashing *hashing) {
    for (uint32_t i = 0; i < LZD_PATTERNS; i++) {
        uint32_t a = i % 8, b = i / 8 % 8, c = i / 64 % 8, d = (a + b + c + i / 512 * 4) % 8;
        hashing->pattern[i] = 1U << a | 1U << (8 + b) | 1U << (16 + c) | 1U << (24 + d);
    }
}

void lzd_hashing_draw(struct lzd_hashing *hashing, uint64_t *seed_state) {
    hashing->salt = lzd_seed_next(seed_state);
    hashing->mixer = lzd_seed_next(seed_state) | 1;
    for (size_t tag = 0; tag <= LZD_WORD; tag++)
        hashing->multiplier[tag] = lzd_seed_next(seed_state) | 1;
}
