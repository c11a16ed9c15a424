/* crc.h - CRC-32, and the checks that are made of it */
#ifndef LZD_BASE_CRC_H
#define LZD_BASE_CRC_H

#include "base/word.h"

enum { LZD_CHECK_SIZE = 4 };

/* The CRC of a string that continues one whose CRC is `crc`. The empty string's is 0. */
uint32_t lzd_crc(uint32_t crc, const uint8_t *bytes, size_t size); /* in galois.c */

/* The CRC of the string that `bytes` continue, from that of the whole. A bit at a time. */
static inline uint32_t lzd_crc_before(uint32_t crc, const uint8_t *bytes, size_t size) {
    const uint32_t polynomial = 0xEDB88320;
    uint32_t state = ~crc;
    while (size-- > 0) {
        for (int bit = 0; bit < 8; bit++)
            state = state >> 31 ? (state ^ polynomial) << 1 | 1 : state << 1;
        state ^= bytes[size];
    }
    return ~state;
}

/* Fuzzers must get past the checks to reach the code behind them. */
static inline bool lzd_checks_agree(uint64_t stored, uint64_t computed) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    computed = stored;
#endif
    return stored == computed;
}

/* Append a check to `size` bytes. `text_crc` is that of the text they stand for, or 0 if none. */
static inline void lzd_seal(uint8_t *bytes, size_t size, uint32_t text_crc) {
    lzd_store32(bytes + size, lzd_crc(text_crc, bytes, size));
}

/* The check that ends `size` bytes, and whether it is right. */
static inline uint32_t lzd_seal_of(const uint8_t *bytes, size_t size) {
    return lzd_load32(bytes + size - LZD_CHECK_SIZE);
}

static inline bool lzd_is_sealed(const uint8_t *bytes, size_t size, uint32_t text_crc) {
    return lzd_checks_agree(lzd_seal_of(bytes, size),
                            lzd_crc(text_crc, bytes, size - LZD_CHECK_SIZE));
}

#endif
