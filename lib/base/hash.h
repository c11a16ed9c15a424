/* hash.h - xxHash's XXH3 with 64 bits. Unlike a CRC it is not linear, so no data cancels out. */
#ifndef LZD_BASE_HASH_H
#define LZD_BASE_HASH_H

#include "base/bytes.h"

/* With a seed of 0, it is what `xxhsum -H3` prints. */
uint64_t lzd_hash(struct lzd_view bytes, uint64_t seed);

enum { LZD_HASH_STATE_SIZE = 576, LZD_HASH_STATE_ALIGNMENT = 64 };

/* The hash of bytes that come in pieces. Its state is aligned within it, so it must not move. */
struct lzd_hasher {
    uint8_t room[LZD_HASH_STATE_SIZE + LZD_HASH_STATE_ALIGNMENT];
};

void lzd_hasher_begin(struct lzd_hasher *hasher);
void lzd_hasher_add(struct lzd_hasher *hasher, struct lzd_view bytes);
uint64_t lzd_hasher_value(struct lzd_hasher *hasher);

/* For hash.c: the same code of xxHash, compiled for AVX2. */
uint64_t lzd_hash_avx2(struct lzd_view bytes, uint64_t seed);
void lzd_hash_update_avx2(void *state, struct lzd_view bytes);

#endif
