/* tail.h - the last bytes of a stream whose length is not known beforehand */
#ifndef LZDC_TAIL_H
#define LZDC_TAIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A ring that grows with the stream until it holds `wanted` bytes. Start from {.wanted = N}. */
struct tail {
    uint64_t wanted;
    uint8_t *bytes;
    size_t capacity, size, oldest;
};

/* False if memory ran out. */
bool tail_append(struct tail *tail, const uint8_t *bytes, size_t size);

/* Take the oldest bytes that lie side by side, and return their number: 0 when none are left. */
size_t tail_take(struct tail *tail, const uint8_t **bytes);

void tail_free(struct tail *tail);

#endif
