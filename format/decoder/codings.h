/* codings.h - from a payload to `size` bytes of coded text, which each coding adds to `out` */
#ifndef FORMAT_CODINGS_H
#define FORMAT_CODINGS_H

#include "bits.h"

enum { CURSORS = 4 };

/* What coding 3 remembers within a block. */
struct slots {
    struct string text;    /* the 256 bytes, and then the coded text of the halves */
    struct numbers starts; /* where each slot starts in it, and where the next will */
    uint64_t cursors[CURSORS];
    bool has_code;
    struct code code;
};

void start_slots(struct slots *slots);

void decode_stored(struct bits payload, size_t size, struct string *out);
void decode_huffman(struct bits payload, size_t size, struct string *out);
void decode_slots(struct slots *slots, struct bits payload, size_t size, struct string *out);

#endif
