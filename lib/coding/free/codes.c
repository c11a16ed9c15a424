/* codes.c - the built-in codes, and codes fitted to samples */
#include "coding/free/codes.h"

#include "coding/huffman.h"

void lzd_free_codes_start(struct lzd_free_codes *codes, const struct lzd_free_codes *given) {
    static const struct lzd_free_counts none;
    if (given)
        *codes = *given;
    else
        lzd_free_codes_fit(codes, &none);
}

void lzd_free_codes_fit(struct lzd_free_codes *codes, const struct lzd_free_counts *counts) {
    enum { MOST_WEIGHT = 1 << 20 };
    memset(codes, LZD_NO_CODE, sizeof *codes);
    for (enum lzd_array array = 0; array < LZD_ARRAYS; array++) {
        uint32_t weight[LZD_BYTE_SYMBOLS];
        uint64_t total = 0;
        unsigned symbols = lzd_array_symbols(array);
        for (unsigned symbol = 0; symbol < symbols; symbol++)
            total += counts->count[array][symbol];
        for (unsigned symbol = 0; symbol < symbols; symbol++)
            weight[symbol] =
                (uint32_t)(counts->count[array][symbol] / (total / MOST_WEIGHT + 1)) + 1;
        lzd_huffman_choose(weight, symbols, codes->length[array]);
    }
}

bool lzd_free_codes_are_sound(const struct lzd_free_codes *codes) {
    for (enum lzd_array array = 0; array < LZD_ARRAYS; array++) {
        uint32_t space = 0;
        for (unsigned symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol++) {
            unsigned length = codes->length[array][symbol];
            unsigned least = symbol < lzd_array_symbols(array) ? 1 : LZD_NO_CODE;
            if (length < least || length > LZD_NO_CODE)
                return false;
            space += (uint32_t)LZD_CODE_SPACE >> length;
        }
        if (space != LZD_CODE_SPACE)
            return false;
    }
    return true;
}
