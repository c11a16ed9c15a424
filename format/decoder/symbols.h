/* symbols.h - the arithmetic decoder and its symbols: MODEL.md, sections 2 and 3 */
#ifndef FORMAT_SYMBOLS_H
#define FORMAT_SYMBOLS_H

#include "bits.h"

enum { SYMBOLS = 16, MAX_ROWS = 5 };

struct arithmetic {
    const uint8_t *bytes;
    size_t size, next;
    uint64_t range, value;
};

struct row {
    int16_t scores[SYMBOLS];
};

/* The list ends at the first NULL, if there is one. */
struct rows {
    struct row *at[MAX_ROWS];
};

struct arithmetic start_arithmetic(struct bits payload);
uint64_t peek(const struct arithmetic *in, uint64_t count);
void keep(struct arithmetic *in, uint64_t count, uint64_t first, uint64_t end);
int16_t clamp(int64_t score);
uint64_t read_flat(struct arithmetic *in, uint64_t count);

/* Bit s of `allowed` is set if symbol s is. */
unsigned read_modelled(struct arithmetic *in, struct rows rows, unsigned allowed, int64_t step);

#endif
