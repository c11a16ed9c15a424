/*
 * range_coder.h - the range coder of codings 4 and 6, in both directions
 *
 * A payload is a fraction, written from its highest byte down. Both sides keep 64 bits of the
 * interval that the symbols so far leave for it. A step cuts the interval into equal units and
 * keeps a run of them; when less than 2^32 is left, the top 32 bits are settled but for a carry.
 *
 * The decoder reads zeros past the payload. So the encoder ends on the number in its interval that
 * has the most zeros at the end, and leaves them out: a payload is under a byte longer than its
 * information. Invariant: range >= 2^32 between steps, and in a decoder, value < range.
 */
#ifndef LZD_CODING_ENTROPY_RANGE_CODER_H
#define LZD_CODING_ENTROPY_RANGE_CODER_H

#include "base/word.h"

enum { LZD_CODER_STEP = 4 }; /* bytes settled at a time */

struct lzd_coder {
    uint64_t range;
    uint64_t value; /* Encoding: the interval's low end. Decoding: the fraction less that. */
    uint8_t *out;
    const uint8_t *in;
    size_t position; /* can pass `size`; those bytes are not touched */
    size_t size;
    bool failed; /* The payload did not fit, or breaks a rule. Coding on stays safe. */
};

LZD_INLINE void lzd_coder_put(struct lzd_coder *coder) {
    uint32_t top = (uint32_t)(coder->value >> 32);
    if (LZD_LIKELY(coder->position + LZD_CODER_STEP <= coder->size))
        lzd_store32(coder->out + coder->position, __builtin_bswap32(top));
    else
        coder->failed = true;
    coder->position += LZD_CODER_STEP;
    coder->value <<= 32;
}

LZD_INLINE void lzd_coder_get(struct lzd_coder *coder) {
    uint32_t word = 0;
    if (LZD_LIKELY(coder->position + LZD_CODER_STEP <= coder->size))
        word = __builtin_bswap32(lzd_load32(coder->in + coder->position));
    else
        for (size_t at = coder->position; at < coder->position + LZD_CODER_STEP; at++)
            word = word << 8 | (at < coder->size ? coder->in[at] : 0);
    coder->position += LZD_CODER_STEP;
    coder->value = coder->value << 32 | word;
}

/* Raise the encoder's low end. The interval never passes 1, so a carry stops inside the payload. */
LZD_INLINE void lzd_coder_raise(struct lzd_coder *coder, uint64_t amount) {
    if (LZD_UNLIKELY(__builtin_add_overflow(coder->value, amount, &coder->value)) && !coder->failed)
        for (size_t at = coder->position; ++coder->out[--at] == 0;)
            continue;
}

LZD_INLINE struct lzd_coder lzd_coder_writing(uint8_t *out, size_t capacity) {
    return (struct lzd_coder){.range = UINT64_MAX, .out = out, .size = capacity};
}

LZD_INLINE struct lzd_coder lzd_coder_reading(const uint8_t *payload, size_t size) {
    struct lzd_coder coder = {.range = UINT64_MAX, .in = payload, .size = size};
    lzd_coder_get(&coder);
    lzd_coder_get(&coder);
    return coder;
}

/* Which of `count` units the decoder's fraction is in. */
LZD_INLINE uint32_t lzd_coder_peek(struct lzd_coder *coder, uint64_t unit, uint32_t count) {
    uint64_t index = coder->value / unit;
    if (LZD_LIKELY(index < count))
        return (uint32_t)index;
    coder->failed = true;
    coder->value = 0;
    return 0;
}

/* Keep units `first` up to, not including, `end`. */
LZD_INLINE void lzd_coder_keep(struct lzd_coder *coder, bool decoding, uint64_t unit,
                               uint32_t first, uint32_t end) {
    if (decoding)
        coder->value -= unit * first;
    else
        lzd_coder_raise(coder, unit * first);
    coder->range = unit * (end - first);
    if (coder->range >> 32)
        return;
    coder->range <<= 32;
    if (decoding)
        lzd_coder_get(coder);
    else
        lzd_coder_put(coder);
}

/* Code one of `count` equally likely numbers, and return it. A decoder ignores `number`. */
LZD_INLINE uint32_t lzd_code_uniform(struct lzd_coder *coder, bool decoding, uint32_t number,
                                     uint32_t count) {
    uint64_t unit = coder->range / count;
    if (decoding)
        number = lzd_coder_peek(coder, unit, count);
    lzd_coder_keep(coder, decoding, unit, number, number + 1);
    return number;
}

/* End the payload and return its size, which is at least 1. Meaningless if the coder has failed. */
LZD_INLINE size_t lzd_coder_finish(struct lzd_coder *coder) {
    uint64_t zeros = UINT64_MAX;
    while ((-coder->value & zeros) >= coder->range)
        zeros >>= 8;
    lzd_coder_raise(coder, -coder->value & zeros);
    lzd_coder_put(coder);
    size_t size = coder->position;
    while (!coder->failed && size > 1 && coder->out[size - 1] == 0)
        size--;
    return size;
}

#endif
