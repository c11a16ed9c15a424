/* hash_avx2.c - xxHash picks its vectors when it is compiled, so here it is compiled again */
#include "base/hash.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <stdlib.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC target("avx2")
#endif

#define XXH_VECTOR XXH_AVX2
#include "base/xxh3.h"

uint64_t lzd_hash_avx2(struct lzd_view bytes, uint64_t seed) {
    return XXH3_64bits_withSeed(bytes.data, bytes.size, seed);
}

void lzd_hash_update_avx2(void *state, struct lzd_view bytes) {
    XXH3_64bits_update(state, bytes.data, bytes.size);
}

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
