/* hash.c - xxHash, with the vectors that every processor of this kind has, or else with AVX2 */
#include "base/hash.h"

#include "base/cpu.h"
#include "base/xxh3.h"

_Static_assert(sizeof(XXH3_state_t) <= LZD_HASH_STATE_SIZE &&
                   _Alignof(XXH3_state_t) <= LZD_HASH_STATE_ALIGNMENT,
               "the state fits in a hasher");

uint64_t lzd_hash(struct lzd_view bytes, uint64_t seed) {
#ifdef __x86_64__
    if (lzd_cpu_has(LZD_CPU_AVX2))
        return lzd_hash_avx2(bytes, seed);
#endif
    return XXH3_64bits_withSeed(bytes.data, bytes.size, seed);
}

static XXH3_state_t *state_of(struct lzd_hasher *hasher) {
    return (void *)(hasher->room + -(uintptr_t)hasher->room % LZD_HASH_STATE_ALIGNMENT);
}

void lzd_hasher_begin(struct lzd_hasher *hasher) { XXH3_64bits_reset(state_of(hasher)); }

void lzd_hasher_add(struct lzd_hasher *hasher, struct lzd_view bytes) {
#ifdef __x86_64__
    if (lzd_cpu_has(LZD_CPU_AVX2)) {
        lzd_hash_update_avx2(state_of(hasher), bytes);
        return;
    }
#endif
    XXH3_64bits_update(state_of(hasher), bytes.data, bytes.size);
}

uint64_t lzd_hasher_value(struct lzd_hasher *hasher) {
    return XXH3_64bits_digest(state_of(hasher));
}
