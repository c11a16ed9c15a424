/* codes.c - the built-in codes, and codes fitted to samples */
#include "coding/matches/codes.h"

#include "coding/entropy/huffman.h"

/*
 * A hex digit for each symbol's length. They are part of the format. They were fitted to 2,000
 * texts of 200 to 20,000 bytes (prose, source code, JSON, logs, markup, a little binary), with the
 * shorter ones weighing more. A row of tokens is a class of run.
 */
static const uint8_t built_in[LZD_ARRAYS][LZD_BYTE_SYMBOLS + 1] = {
    [LZD_TOKENS] =
        "8777889bbbbbbbbbbb988889abbbbbbbbbbb76555568abbbbbbbbb66789abbbbbbbbbbbbbb78999b99aaa"
        "99999abbbbbbbbbbbbba9aaabbbbbbbbbbbb7776678abbbbbbbbbb788abbbbbbbbbbbbbbb589aaa68abbb"
        "a766789bbbbbbbbbbbb887889bbbbbbbbbbb65444568bbbbbbbbbb6689abbbbbbbbbbbbbb5788997899aa",
    [LZD_RUNS] = "3344445555556666667777777778888898898999a99999999a9aaaaaaababaaa"
                 "bbbbbbabbbbbbbbbbabbbbbbbbbbbbbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbbbb"
                 "abbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
                 "bbbbbbbbbbbbbbbbbbbbbbbb",
    [LZD_LENGTHS] = "7233445556666777777788888888999899999999a9aaaaaabaaaabbaabababab"
                    "bbbaabbbbbbbbbbbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
                    "99bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
                    "bbbbbbbbbbbbbbbbbbbbbbbb",
    [LZD_FAR_TOPS] = "8888888888888888888888888888888888888888888888888888888888888888"
                     "8888888888888888888888888888888888888888888888888888888888888888"
                     "8888888888888888888888888888888888888888888888888888888888888888"
                     "8888888888888888888888888888888888888888888888888888888888888888",
    [LZD_FIRSTS] = "7244556666777677777888898989999a6a98998899aa8aa989aaa9aa9baaa8b9"
                   "99bba99999aaa9ba9ba9bbaaba9aaabbabbbabbaababbbbbbaaabb7a8bbababb"
                   "abbbbbbabbbbabbbabbbbabbbbbbbaba9bbabab9bbbbbbbbbabbabbaba9abbaa"
                   "a9bbaab9bbabbaaaabababbbbaaaaa9a99aab99aab9999888888878877777665",
    [LZD_LITERALS] = "6aabbbbbb96bbabbbbbbbbbbbbbbbbbb4b69bbb9889a7767666667777779888a"
                     "a897878997ba88888b87799aaaa9b9b795755467659856556a55567787a9b9bb"
                     "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
                     "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbbbb",
};

void lzd_match_codes_start(struct lzd_match_codes *restrict codes,
                           const struct lzd_match_codes *given) {
    if (given) {
        *codes = *given;
        return;
    }
    memset(codes->trained, 0, sizeof codes->trained);
    for (enum lzd_array array = 0; array < LZD_ARRAYS; array++)
        for (size_t symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol++) {
            uint8_t digit = built_in[array][symbol];
            uint8_t length = (uint8_t)(digit - (digit >= 'a' ? 'a' - 10 : '0'));
            codes->length[array][symbol] = digit ? length : LZD_NO_CODE;
        }
}

void lzd_match_codes_fit(struct lzd_match_codes *codes, const struct lzd_match_counts *counts) {
    enum { MOST_WEIGHT = 1 << 20 };
    memset(codes->length, LZD_NO_CODE, sizeof codes->length);
    memset(codes->trained, 0, sizeof codes->trained);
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

void lzd_match_codes_make_ready(struct lzd_match_codes *codes,
                                struct lzd_ready_code ready[LZD_ARRAYS]) {
    for (enum lzd_array array = 0; array < LZD_ARRAYS; array++) {
        lzd_words_make(&ready[array].words, codes->length[array]);
        lzd_lookup_make(&ready[array].lookup, codes->length[array], lzd_array_symbols(array));
        codes->trained[array] = &ready[array];
    }
}

bool lzd_match_codes_are_sound(const struct lzd_match_codes *codes) {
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
