/*
 * letters.h - strings of 1, 2, 4 or 8-bit letters, read a word at a time
 *
 * A word holds the next 64, 32, 16 or 8 letters with the first in its highest bits, padded with
 * zeros. So words compare as their strings do, and the highest bit of the XOR of two words is in
 * the first letter at which they differ. Throughout, a letter has 1 << `shift` bits.
 */
#ifndef LZD_TRIE_LETTERS_H
#define LZD_TRIE_LETTERS_H

#include "base/word.h"

#include <lzd/trie.h>

enum { LZD_BYTE_SHIFT = 3, LZD_WORD_BITS = 64 };

/* `length` letters, after the first `skip` of bytes[0]. */
struct lzd_string {
    const uint8_t *bytes;
    uint32_t skip, length;
};

/* Store the shift for letters of this width, 0 meaning 8. Returns false if there is none. */
bool lzd_shift_of(unsigned letter_bits, unsigned *shift);

/* Write `string` from letter `at` of `bytes`. The 8 bytes after its end may be overwritten. */
void lzd_string_write(uint8_t *bytes, uint32_t at, struct lzd_string string, unsigned shift);

LZD_INLINE uint32_t lzd_word_letters(unsigned shift) { return LZD_WORD_BITS >> shift; }

LZD_INLINE size_t lzd_packed_size(size_t letters, unsigned shift) {
    return (size_t)((((uint64_t)letters << shift) + 7) >> LZD_BYTE_SHIFT);
}

LZD_INLINE struct lzd_string lzd_substring(const uint8_t *bytes, size_t start, uint32_t length,
                                           unsigned shift) {
    unsigned per_byte = LZD_BYTE_SHIFT - shift;
    return (struct lzd_string){start ? bytes + (start >> per_byte) : bytes,
                               (uint32_t)start & ((1U << per_byte) - 1), length};
}

/*
 * The caller's letters, to be read from `depth` on. They are cut one letter past the longest
 * possible key, which changes no answer and keeps every depth within 32 bits.
 */
LZD_INLINE struct lzd_string lzd_string_of(const struct lzd_letters *letters, uint32_t depth,
                                           unsigned shift) {
    size_t length = LZD_MIN(letters->length, (size_t)(LZD_TRIE_MAX_LENGTH + 1 - depth));
    return lzd_substring(letters->bytes, letters->start, (uint32_t)length, shift);
}

LZD_INLINE void lzd_store64_be(uint8_t *bytes, uint64_t word) {
    lzd_store64(bytes, __builtin_bswap64(word));
}

/* The first `length` letters of `word`. */
LZD_INLINE uint64_t lzd_word_prefix(uint64_t word, uint32_t length, unsigned shift) {
    return length < lzd_word_letters(shift) ? word & ~(UINT64_MAX >> (length << shift)) : word;
}

/* How many letters two words share. */
LZD_INLINE uint32_t lzd_word_match(uint64_t a, uint64_t b, unsigned shift) {
    return (a == b ? LZD_WORD_BITS : (LZD_WORD_BITS - 1) ^ lzd_top_bit(a ^ b)) >> shift;
}

/* From 1 to 7 bytes as a word, in loads that overlap. */
LZD_INLINE uint64_t lzd_load_few(const uint8_t *bytes, uint32_t count) {
    if (count >= 4)
        return __builtin_bswap64(lzd_load32(bytes) | (uint64_t)lzd_load32(bytes + count - 4)
                                                         << 8 * (count - 4));
    return __builtin_bswap64(bytes[0] | (uint32_t)bytes[count / 2] << 8 * (count / 2) |
                             (uint32_t)bytes[count - 1] << 8 * (count - 1));
}

/* The word that starts at letter `at`, which is at most the length. Reads only the string. */
LZD_INLINE uint64_t lzd_word_at(struct lzd_string string, uint32_t at, unsigned shift) {
    uint32_t left = string.length - at;
    if (shift == LZD_BYTE_SHIFT && left >= LZD_WORD)
        return lzd_load64_be(string.bytes + at);
    if (left == 0)
        return 0;
    if (shift == LZD_BYTE_SHIFT)
        return string.length < LZD_WORD ? lzd_load_few(string.bytes + at, left)
                                        : lzd_load64_be(string.bytes + string.length - LZD_WORD)
                                              << 8 * (LZD_WORD - left);

    struct lzd_string rest = lzd_substring(string.bytes, (size_t)string.skip + at, left, shift);
    uint32_t skipped_bits = rest.skip << shift;
    size_t size = lzd_packed_size(rest.skip + LZD_MIN(left, lzd_word_letters(shift)), shift);
    uint64_t word =
        size >= LZD_WORD ? lzd_load64_be(rest.bytes) : lzd_load_few(rest.bytes, (uint32_t)size);
    word <<= skipped_bits;
    if (size > LZD_WORD)
        word |= (uint64_t)rest.bytes[LZD_WORD] >> (8 - skipped_bits);
    return lzd_word_prefix(word, left, shift);
}

LZD_INLINE unsigned lzd_letter_at(struct lzd_string string, uint32_t at, unsigned shift) {
    uint64_t bit = ((uint64_t)string.skip + at) << shift;
    unsigned byte = string.bytes[bit >> LZD_BYTE_SHIFT];
    return (byte << (bit & 7) & UINT8_MAX) >> (8 - (1U << shift));
}

/* How many of `limit` bytes, which are a word or more, are the same. The last word overlaps. */
LZD_INLINE uint32_t lzd_bytes_match(const uint8_t *a, const uint8_t *b, uint32_t limit) {
    for (uint32_t done = 0, last = limit - LZD_WORD;; done = LZD_MIN(done + LZD_WORD, last)) {
        uint64_t difference = lzd_load64(a + done) ^ lzd_load64(b + done);
        if (difference)
            return done + (lzd_low_bit(difference) >> LZD_BYTE_SHIFT);
        if (done == last)
            return limit;
    }
}

/* How many letters `a` from `a_at` shares with `b` from `b_at`. */
LZD_INLINE uint32_t lzd_string_match(struct lzd_string a, uint32_t a_at, struct lzd_string b,
                                     uint32_t b_at, unsigned shift) {
    uint32_t limit = LZD_MIN(a.length - a_at, b.length - b_at), done = 0;
    if (shift == LZD_BYTE_SHIFT && limit >= LZD_WORD)
        return lzd_bytes_match(a.bytes + a_at, b.bytes + b_at, limit);
    for (; done < limit; done += lzd_word_letters(shift)) {
        uint64_t a_word = lzd_word_at(a, a_at + done, shift);
        uint64_t b_word = lzd_word_at(b, b_at + done, shift);
        if (a_word != b_word)
            return LZD_MIN(limit, done + lzd_word_match(a_word, b_word, shift));
    }
    return limit;
}

#endif
