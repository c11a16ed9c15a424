/* word.h - packed words: loads in a fixed byte order, bit scans, a hash step, compiler hints */
#ifndef LZD_BASE_WORD_H
#define LZD_BASE_WORD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __has_feature
#define LZD_HAS_FEATURE(feature) __has_feature(feature)
#else
#define LZD_HAS_FEATURE(feature) 0
#endif

/* With a sanitizer's checks in each copy, the parsers' inlined loops take minutes to compile. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) ||                               \
    LZD_HAS_FEATURE(address_sanitizer) || LZD_HAS_FEATURE(thread_sanitizer)
#define LZD_INLINE static inline
#else
#define LZD_INLINE static inline __attribute__((always_inline))
#endif

/* Clang unrolls short loops unasked, and would take a minute over some if it were asked. */
#ifdef __clang__
#define LZD_UNROLLED
#else
#define LZD_UNROLLED _Pragma("GCC unroll 8")
#endif

#define LZD_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define LZD_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define LZD_MIN(a, b) ((a) < (b) ? (a) : (b))
#define LZD_MAX(a, b) ((a) > (b) ? (a) : (b))
#define LZD_COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { LZD_WORD = 8, LZD_CACHE_LINE = 64 };

#define LZD_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* Little-endian: the first byte is the lowest. */
LZD_INLINE uint64_t lzd_load64(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return LZD_BIG_ENDIAN ? __builtin_bswap64(word) : word;
}

LZD_INLINE uint32_t lzd_load32(const uint8_t *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return LZD_BIG_ENDIAN ? __builtin_bswap32(word) : word;
}

LZD_INLINE void lzd_store64(uint8_t *bytes, uint64_t word) {
    word = LZD_BIG_ENDIAN ? __builtin_bswap64(word) : word;
    memcpy(bytes, &word, sizeof word);
}

LZD_INLINE void lzd_store32(uint8_t *bytes, uint32_t word) {
    word = LZD_BIG_ENDIAN ? __builtin_bswap32(word) : word;
    memcpy(bytes, &word, sizeof word);
}

/* Big-endian: words compare as their strings do. */
LZD_INLINE uint64_t lzd_load64_be(const uint8_t *bytes) {
    return __builtin_bswap64(lzd_load64(bytes));
}

/* The positions of the highest and the lowest set bit. The word must not be 0. */
LZD_INLINE unsigned lzd_top_bit(uint64_t word) { return 63 ^ (unsigned)__builtin_clzll(word); }
LZD_INLINE unsigned lzd_low_bit(uint64_t word) { return (unsigned)__builtin_ctzll(word); }

/* Both halves of the 128-bit product, XORed: every bit of it depends on every bit of a and b. */
LZD_INLINE uint64_t lzd_folded_product(uint64_t a, uint64_t b) {
#ifdef __SIZEOF_INT128__
    __uint128_t product = (__uint128_t)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
#else
    uint64_t low = (a >> 32) * (uint32_t)b + ((uint64_t)(uint32_t)a * (uint32_t)b >> 32);
    uint64_t middle = (uint32_t)a * (b >> 32) + (uint32_t)low;
    return a * b ^ ((a >> 32) * (b >> 32) + (low >> 32) + (middle >> 32));
#endif
}

/* All 32 bytes are read before any is written, so the two places may overlap. */
LZD_INLINE void lzd_copy32(void *to, const void *from) {
    typedef uint8_t piece __attribute__((vector_size(32), aligned(1), may_alias));
    piece bytes = *(const piece *)from;
    *(piece *)to = bytes;
}

LZD_INLINE void lzd_prefetch(const void *address) { __builtin_prefetch(address); }

#endif
