/* arrays.c - the arrays of coding 5 and their codes: MATCHES.md, sections 3 and 6 */
#include "arrays.h"

#include <string.h>

enum { LATEST, CHANGES, NEW_CODE, RAW, ONE_SYMBOL, SHORT_PART };
enum { PART_UNIT = 64, LEAST_DEALT = 1024, WAYS = 6, GROUP = 5, STORED_SHIFT = 0x55 };

static const unsigned alphabets[ARRAYS] = {255, 216, 216, 256, 256, 256};

static const char *const built_in[ARRAYS] = {
    [TOKENS] =
        "8777889bbbbbbbbbbb988889abbbbbbbbbbb76555568abbbbbbbbb66789abbbbbbbbbbbbbb78999b99aaa"
        "99999abbbbbbbbbbbbba9aaabbbbbbbbbbbb7776678abbbbbbbbbb788abbbbbbbbbbbbbbb589aaa68abbb"
        "a766789bbbbbbbbbbbb887889bbbbbbbbbbb65444568bbbbbbbbbb6689abbbbbbbbbbbbbb5788997899aa",
    [RUNS] = "3344445555556666667777777778888898898999a99999999a9aaaaaaababaaa"
             "bbbbbbabbbbbbbbbbabbbbbbbbbbbbbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbbbb"
             "abbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
             "bbbbbbbbbbbbbbbbbbbbbbbb",
    [LENGTHS] = "7233445556666777777788888888999899999999a9aaaaaabaaaabbaabababab"
                "bbbaabbbbbbbbbbbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
                "99bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
                "bbbbbbbbbbbbbbbbbbbbbbbb",
    [FIRSTS] = "7244556666777677777888898989999a6a98998899aa8aa989aaa9aa9baaa8b9"
               "99bba99999aaa9ba9ba9bbaaba9aaabbabbbabbaababbbbbbaaabb7a8bbababb"
               "abbbbbbabbbbabbbabbbbabbbbbbbaba9bbabab9bbbbbbbbbabbabbaba9abbaa"
               "a9bbaab9bbabbaaaabababbbbaaaaa9a99aab99aab9999888888878877777665",
    [LITERALS] = "6aabbbbbb96bbabbbbbbbbbbbbbbbbbb4b69bbb9889a7767666667777779888a"
                 "a897878997ba88888b87799aaaa9b9b795755467659856556a55567787a9b9bb"
                 "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
                 "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbbbb",
};

void take_built_in_codes(struct codes *codes) {
    static const char digits[] = "0123456789ab";
    for (enum array array = 0; array < ARRAYS; array++)
        for (unsigned symbol = 0; symbol < alphabets[array]; symbol++)
            codes->lengths[array][symbol] =
                array == FAR_TOPS ? 8 : (int32_t)(strchr(digits, built_in[array][symbol]) - digits);
}

bool take_trained_codes(struct codes *codes, const uint8_t *nibbles) {
    for (enum array array = 0; array < ARRAYS; array++, nibbles += BYTE_VALUES / 2) {
        for (unsigned symbol = 0; symbol < BYTE_VALUES; symbol++) {
            int32_t length = codes->lengths[array][symbol] =
                nibbles[symbol / 2] >> symbol % 2 * 4 & 15;
            if (length > NO_CODE || length < (symbol < alphabets[array] ? 1 : NO_CODE))
                return false;
        }
        struct code code;
        if (!make_code(codes->lengths[array], alphabets[array], &code))
            return false;
    }
    return true;
}

void skip_padding(struct bits *bits) {
    while (bits->next % 8 != 0)
        REFUSE_IF(read_bits(bits, 1) != 0, "a bit of padding is set");
}

static void read_words(struct bits *bits, const struct code *code, size_t count,
                       struct string *out) {
    size_t dealt = count < LEAST_DEALT ? 0 : count - count % (WAYS * GROUP), ends[WAYS - 1];
    struct bits streams[WAYS];
    for (size_t way = 0; way + 1 < WAYS; way++)
        ends[way] = dealt ? read_bits(bits, log_of(55 * (dealt / (WAYS * GROUP))) + 1) : 0;
    for (size_t way = 0; way < WAYS; way++) {
        streams[way] = *bits;
        REFUSE_IF(bits->next > 8 * bits->size, "a stream is longer than its payload");
        if (way + 1 < WAYS)
            ends[way] = bits->next += ends[way];
    }
    for (size_t i = 0; i < count; i++)
        add_byte(out,
                 (uint8_t)read_symbol(&streams[i < dealt ? i / GROUP % WAYS : WAYS - 1], code));
    for (size_t way = 0; way + 1 < WAYS; way++)
        REFUSE_IF(streams[way].next != ends[way], "a stream's size is wrong");
    *bits = streams[WAYS - 1];
}

static void read_part(struct bits *bits, uint32_t mode, int32_t *lengths, unsigned alphabet,
                      size_t count, struct string *out) {
    REFUSE_IF(mode > ONE_SYMBOL, "a part has an unknown mode");
    if (mode == CHANGES || mode == NEW_CODE)
        read_lengths(bits, alphabet, mode == CHANGES, lengths);
    if (mode < RAW) {
        struct code code;
        REFUSE_IF(!make_code(lengths, alphabet, &code), "a code is not complete");
        read_words(bits, &code, count, out);
        return;
    }
    if (mode == RAW)
        skip_padding(bits);
    uint32_t only = mode == ONE_SYMBOL ? read_bits(bits, 8) : 0;
    for (size_t i = 0; i < count; i++) {
        uint8_t symbol = (uint8_t)(mode == RAW ? read_bits(bits, 8) - STORED_SHIFT : only);
        REFUSE_IF(symbol >= alphabet, "a symbol is outside its alphabet");
        add_byte(out, symbol);
    }
}

void read_array(struct bits *bits, struct codes *codes, enum array array, size_t count,
                struct string *out) {
    for (out->count = 0; out->count < count;) {
        uint32_t mode = read_gamma(bits);
        uint64_t size = count - out->count;
        if (mode == SHORT_PART) {
            size = PART_UNIT * ((uint64_t)read_gamma(bits) + 1);
            REFUSE_IF(size >= count - out->count, "a part leaves no symbols");
            mode = read_gamma(bits);
        }
        read_part(bits, mode, codes->lengths[array], alphabets[array], (size_t)size, out);
    }
}
