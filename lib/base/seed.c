/* seed.c - one draw from the system, then a counter passed through a multiplicative hash */
#include "base/seed.h"

#include "base/word.h"

#include <time.h>
#include <unistd.h>

uint64_t lzd_seed_draw(void) {
    uint64_t seed;
    if (getentropy(&seed, sizeof seed) == 0)
        return seed;
    struct timespec now = {0};
    seed = (uintptr_t)&now;
    if (clock_gettime(CLOCK_REALTIME, &now) == 0)
        seed ^= (uint64_t)now.tv_sec << 32 ^ (uint64_t)now.tv_nsec;
    return lzd_seed_next(&seed);
}

uint64_t lzd_seed_next(uint64_t *state) {
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    *state += golden_ratio;
    return lzd_folded_product(lzd_folded_product(*state, *state ^ ~golden_ratio), golden_ratio);
}
