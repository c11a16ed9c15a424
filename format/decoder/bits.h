/* bits.h - bits, codes and streams: FORMAT.md, section 5 */
#ifndef FORMAT_BITS_H
#define FORMAT_BITS_H

#include "basics.h"

enum { MAX_ALPHABET = 392, MAX_CODE_LENGTH = 11, NO_CODE = 12, STREAMS = 4 };

struct bits {
    const uint8_t *bytes;
    size_t size; /* in bytes */
    size_t next; /* in bits */
};

uint32_t read_bits(struct bits *bits, unsigned count);
uint32_t read_gamma(struct bits *bits);
bool has_whole_byte_left(const struct bits *bits);

struct code {
    unsigned words_of_length[MAX_CODE_LENGTH + 1];
    uint16_t symbols[MAX_ALPHABET]; /* in the order of their words */
};

/* With `as_changes`, each step starts from what `lengths` holds (MATCHES.md, section 3). */
void read_lengths(struct bits *bits, unsigned alphabet, bool as_changes, int32_t *lengths);

/* False unless the lengths are those of a complete code. */
bool make_code(const int32_t *lengths, unsigned alphabet, struct code *code);

void read_code(struct bits *bits, unsigned alphabet, struct code *code);
unsigned read_symbol(struct bits *bits, const struct code *code);

/* Find the four streams, and move `bits` past them. */
void open_streams(struct bits *bits, struct bits streams[STREAMS]);
void close_streams(const struct bits streams[STREAMS]);

#endif
