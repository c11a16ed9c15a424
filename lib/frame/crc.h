/* crc.h - CRC-32, from zlib */
#ifndef LZD_FRAME_CRC_H
#define LZD_FRAME_CRC_H

#include <lzd/base.h>
#include <zlib.h>

/* The CRC of a string that continues one whose CRC is `crc`. The empty string's is 0. */
static inline uint32_t lzd_crc(uint32_t crc, const uint8_t *bytes, size_t size) {
    return (uint32_t)crc32_z(crc, bytes, size);
}

/* The CRC of two strings joined, the second at most a block long. */
static inline uint32_t lzd_crc_join(uint32_t first, uint32_t second, uint32_t second_size) {
    return (uint32_t)crc32_combine(first, second, (z_off_t)second_size);
}

/* Fuzzers must get past the checks to reach the code behind them. */
static inline bool lzd_checks_agree(uint32_t stored, uint32_t computed) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    computed = stored;
#endif
    return stored == computed;
}

#endif
