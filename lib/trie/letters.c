/* letters.c - writing packed letters */
#include "trie/letters.h"

bool lzd_shift_of(unsigned letter_bits, unsigned *shift) {
    *shift = letter_bits ? lzd_low_bit(letter_bits) : LZD_BYTE_SHIFT;
    return letter_bits == 0 || (*shift <= LZD_BYTE_SHIFT && letter_bits == 1U << *shift);
}

void lzd_string_write(uint8_t *bytes, uint32_t at, struct lzd_string string, unsigned shift) {
    if (string.length == 0)
        return;
    if (shift == LZD_BYTE_SHIFT) {
        memcpy(bytes + at, string.bytes, string.length);
        return;
    }
    uint32_t per_byte = 8U >> shift, kept = at % per_byte, done = 0;
    bytes += at / per_byte;
    if (kept) {
        uint64_t old = lzd_word_prefix(lzd_load_few(bytes, 1), kept, shift);
        uint64_t joined = old | lzd_word_at(string, 0, shift) >> (kept << shift);
        *bytes++ = (uint8_t)(joined >> (LZD_WORD_BITS - 8));
        done = per_byte - kept;
    }
    for (; done < string.length; done += lzd_word_letters(shift), bytes += LZD_WORD)
        lzd_store64_be(bytes, lzd_word_at(string, done, shift));
}

enum lzd_status lzd_pack_letters(unsigned letter_bits, const char *alphabet, const char *characters,
                                 size_t length, void *packed) {
    unsigned shift;
    if (!lzd_shift_of(letter_bits, &shift) || !alphabet)
        return LZD_ERR_USAGE;
    unsigned bits = 1U << shift, per_byte = 8 / bits;
    size_t letters = strlen(alphabet);
    if (letters > 1U << bits)
        return LZD_ERR_USAGE;
    uint16_t letter_after[UINT8_MAX + 1] = {0}; /* 0 for a character that is no letter */
    for (; letters; letters--)
        letter_after[(uint8_t)alphabet[letters - 1]] = (uint16_t)letters;

    uint8_t *bytes = packed;
    for (size_t i = 0; i < length; i++) {
        unsigned after = letter_after[(uint8_t)characters[i]], slot = (unsigned)(i % per_byte);
        if (!after)
            return LZD_ERR_USAGE;
        unsigned earlier = slot ? bytes[i / per_byte] : 0;
        bytes[i / per_byte] = (uint8_t)(earlier | (after - 1) << (8 - bits - slot * bits));
    }
    return LZD_OK;
}
