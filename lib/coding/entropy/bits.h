/* bits.h - strings of bits, lowest bit of each byte first */
#ifndef LZD_CODING_ENTROPY_BITS_H
#define LZD_CODING_ENTROPY_BITS_H

#include "base/word.h"

enum { LZD_PEEK_BITS = 56, LZD_MAX_GAMMA_LOG = 24, LZD_COUNT_BITS = 5 };

/* A writer stores whole words, so it needs LZD_WORD bytes of room past its last bit. */
struct lzd_bit_writer {
    uint8_t *next;
    uint64_t pending;
    unsigned pending_count;
};

/* Add bits without storing them: at most LZD_PEEK_BITS between two calls of lzd_bits_store. */
LZD_INLINE void lzd_bits_add(struct lzd_bit_writer *out, uint64_t value, unsigned count) {
    out->pending |= value << out->pending_count;
    out->pending_count += count;
}

LZD_INLINE void lzd_bits_store(struct lzd_bit_writer *out) {
    lzd_store64(out->next, out->pending);
    out->next += out->pending_count / 8;
    out->pending >>= out->pending_count & ~7U;
    out->pending_count %= 8;
}

LZD_INLINE void lzd_bits_put(struct lzd_bit_writer *out, uint64_t value, unsigned count) {
    lzd_bits_add(out, value, count);
    lzd_bits_store(out);
}

/* Elias gamma code of value + 1: n zeros, a one, then the n bits below the top bit. */
LZD_INLINE void lzd_bits_put_gamma(struct lzd_bit_writer *out, uint32_t value) {
    unsigned log = lzd_top_bit(value + 1);
    lzd_bits_put(out, ((uint64_t)(value + 1 - (1U << log)) << 1 | 1) << log, 2 * log + 1);
}

/* A number that is seldom very small: the gamma code of all but its low bits, and then those. */
LZD_INLINE void lzd_bits_put_count(struct lzd_bit_writer *out, uint32_t count) {
    lzd_bits_put_gamma(out, count >> LZD_COUNT_BITS);
    lzd_bits_put(out, count % (1U << LZD_COUNT_BITS), LZD_COUNT_BITS);
}

/* Pad with zeros to a whole byte, and return the end. */
LZD_INLINE uint8_t *lzd_bits_finish(struct lzd_bit_writer *out) {
    lzd_bits_put(out, 0, -out->pending_count % 8);
    return out->next;
}

/*
 * LZD_WORD bytes past the end must be readable. Reading on past the end gives nonsense but is safe,
 * so that a caller can ask lzd_bits_overran once, when it is done.
 */
struct lzd_bit_reader {
    const uint8_t *bytes;
    size_t size;     /* in bytes */
    size_t position; /* in bits */
};

/* At least LZD_PEEK_BITS bits. */
LZD_INLINE uint64_t lzd_bits_peek(const struct lzd_bit_reader *in) {
    return lzd_load64(in->bytes + LZD_MIN(in->position / 8, in->size)) >> in->position % 8;
}

LZD_INLINE uint32_t lzd_bits_get(struct lzd_bit_reader *in, unsigned count) {
    uint32_t value = (uint32_t)lzd_bits_peek(in) & ((1U << count) - 1);
    in->position += count;
    return value;
}

/* UINT32_MAX if the code starts with more than LZD_MAX_GAMMA_LOG zeros. */
LZD_INLINE uint32_t lzd_bits_get_gamma(struct lzd_bit_reader *in) {
    unsigned log = lzd_low_bit(lzd_bits_peek(in) | (uint64_t)2 << LZD_MAX_GAMMA_LOG);
    if (log > LZD_MAX_GAMMA_LOG)
        return UINT32_MAX;
    in->position += log + 1;
    return (1U << log) + lzd_bits_get(in, log) - 1;
}

/* Over 2^31 if the gamma code is too long. */
LZD_INLINE uint32_t lzd_bits_get_count(struct lzd_bit_reader *in) {
    uint32_t high = lzd_bits_get_gamma(in) << LZD_COUNT_BITS;
    return high | lzd_bits_get(in, LZD_COUNT_BITS);
}

LZD_INLINE size_t lzd_bits_bytes_used(const struct lzd_bit_reader *in) {
    return (in->position + 7) / 8;
}

LZD_INLINE bool lzd_bits_overran(const struct lzd_bit_reader *in) {
    return lzd_bits_bytes_used(in) > in->size;
}

#endif
