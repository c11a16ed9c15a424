/* bytewise.h - tests on the eight bytes of a word at once */
#ifndef LZD_FILTER_BYTEWISE_H
#define LZD_FILTER_BYTEWISE_H

#include "base/word.h"

#define LZD_EVERY_BYTE UINT64_C(0x0101010101010101)

/* The top bit of each byte of `word` that is zero. */
LZD_INLINE uint64_t lzd_zero_bytes(uint64_t word) {
    const uint64_t low_bits = 0x7F * LZD_EVERY_BYTE;
    return ~(((word & low_bits) + low_bits) | word | low_bits);
}

#endif
