/* tail.c - the last bytes of a stream whose length is not known beforehand */
#include "tail.h"

#include <stdlib.h>
#include <string.h>

static uint64_t smaller(uint64_t a, uint64_t b) { return a < b ? a : b; }

/* The ring wraps only at its full size, so while it grows its bytes are in order. */
static bool make_room(struct tail *tail, size_t more) {
    uint64_t needed = (uint64_t)tail->size + more;
    if (smaller(needed, tail->wanted) <= tail->capacity)
        return true;
    uint64_t capacity = smaller(2 * needed, tail->wanted);
    uint8_t *bytes = capacity == (size_t)capacity ? realloc(tail->bytes, (size_t)capacity) : NULL;
    if (!bytes)
        return false;
    tail->bytes = bytes;
    tail->capacity = (size_t)capacity;
    return true;
}

bool tail_append(struct tail *tail, const uint8_t *bytes, size_t size) {
    if (!make_room(tail, size))
        return false;
    while (size > 0 && tail->capacity > 0) {
        bool full = tail->size == tail->capacity;
        size_t at = full ? tail->oldest : tail->size;
        size_t piece = (size_t)smaller(size, tail->capacity - at);
        memcpy(tail->bytes + at, bytes, piece);
        if (full)
            tail->oldest = (at + piece) % tail->capacity;
        else
            tail->size += piece;
        bytes += piece;
        size -= piece;
    }
    return true;
}

size_t tail_take(struct tail *tail, const uint8_t **bytes) {
    size_t piece = (size_t)smaller(tail->size, tail->capacity - tail->oldest);
    *bytes = piece ? tail->bytes + tail->oldest : NULL;
    tail->size -= piece;
    tail->oldest = 0;
    return piece;
}

void tail_free(struct tail *tail) { free(tail->bytes); }
