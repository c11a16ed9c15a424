#include "fuzz/fuzz.h"

#include "base/seed.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

enum { MAX_SIZE_BITS = 20 };

void fuzz_fail(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    abort();
}

void fuzz_check(const char *fault, const char *file, int line) {
    if (fault)
        fuzz_fail(fault, file, line);
}

size_t take_below(struct tape *tape, size_t limit) {
    size_t number = 0;
    for (size_t rest = limit - 1; rest > 0 && tape->size > 0; rest >>= 8, tape->size--)
        number = number << 8 | *tape->data++;
    return number % limit;
}

uint64_t seed_from(const uint8_t *data, size_t size) { return crc32_z(0, data, size); }

size_t draw_below(uint64_t *seed, size_t limit) { return (size_t)(lzd_seed_next(seed) % limit); }

size_t draw_size(uint64_t *seed, size_t most) {
    return 1 + draw_below(seed, smaller(most, (size_t)1 << draw_below(seed, MAX_SIZE_BITS)));
}
