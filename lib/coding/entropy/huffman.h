/* huffman.h - canonical prefix codes of limited length: choosing, describing and tabulating them */
#ifndef LZD_CODING_ENTROPY_HUFFMAN_H
#define LZD_CODING_ENTROPY_HUFFMAN_H

#include "coding/entropy/bits.h"

enum {
    LZD_MAX_SYMBOLS = 392,
    LZD_MAX_CODE_BITS = 11,
    LZD_NO_CODE = LZD_MAX_CODE_BITS + 1, /* the length, and so the price, of an unused symbol */
    LZD_CODE_SPACE = 1 << LZD_MAX_CODE_BITS,
    LZD_MAX_LENGTHS_SIZE = 2 * LZD_MAX_SYMBOLS, /* in bytes, as written */
    LZD_ENTRY_SYMBOL = 64 /* A table entry is symbol * LZD_ENTRY_SYMBOL + length. */
};

/* The lengths of the cheapest complete code. There are at least two symbols. */
void lzd_huffman_choose(const uint32_t *frequency, unsigned symbols, uint8_t *length);

/* The same, or a code that is very slightly worse, in a tenth of the time. */
void lzd_huffman_choose_quickly(const uint32_t *frequency, unsigned symbols, uint8_t *length);

/* Each symbol's code, first bit lowest. */
void lzd_huffman_assign(const uint8_t *length, unsigned symbols, uint16_t *code);

/* Each length is given as a step from that in `base`, or from the one before it if that is NULL. */
void lzd_huffman_put_steps(struct lzd_bit_writer *out, const uint8_t *length, const uint8_t *base,
                           unsigned symbols);
size_t lzd_huffman_steps_bits(const uint8_t *length, const uint8_t *base, unsigned symbols);

/* False unless the code is complete. `base` may be `length` itself. */
bool lzd_huffman_get_steps(struct lzd_bit_reader *in, uint8_t *length, const uint8_t *base,
                           unsigned symbols);

static inline void lzd_huffman_put_lengths(struct lzd_bit_writer *out, const uint8_t *length,
                                           unsigned symbols) {
    lzd_huffman_put_steps(out, length, NULL, symbols);
}

/* The bits that the lengths take, and that the symbols take. Each used symbol must have a code. */
static inline size_t lzd_huffman_lengths_bits(const uint8_t *length, unsigned symbols) {
    return lzd_huffman_steps_bits(length, NULL, symbols);
}
size_t lzd_huffman_bits(const uint32_t *frequency, const uint8_t *length, unsigned symbols);

/* For a complete code, set table[the next bits] to symbol * `scale` + length. */
void lzd_huffman_fill(const uint8_t *length, unsigned symbols, unsigned scale,
                      uint16_t table[LZD_CODE_SPACE]);

/* Read lengths and fill the table, indexed by the next bits. False unless the code is complete. */
bool lzd_huffman_get_table(struct lzd_bit_reader *in, unsigned symbols,
                           uint16_t table[LZD_CODE_SPACE]);

#endif
