/* arrays.c - arrays of every size and spread, and the codes that they are written in */
#include "coding/matches/codes.h"
#include "coding/matches/tests.h"

#include <stdlib.h>

/* Symbols from `first` on, each less likely than the one before, the more so the larger `skew`. */
static void fill(uint8_t *array, size_t count, unsigned first, unsigned spread, unsigned skew,
                 struct random *random) {
    for (size_t i = 0; i < count; i++) {
        uint32_t symbol = spread;
        for (unsigned round = 0; round <= skew; round++)
            symbol = random_below(random, symbol) + 1;
        array[i] = (uint8_t)(first + symbol - 1);
    }
}

/* Write the array after `offset` bits, read it back, and return the bits that it took. */
static size_t round_trip(struct bytes array, unsigned offset, bool may_split, enum lzd_cpu cpu) {
    struct lzd_match_codes written, read;
    struct lzd_ready_code cache = {0};
    lzd_match_codes_start(&written, NULL);
    lzd_match_codes_start(&read, NULL);
    struct bytes payload = zeroed_bytes(array.size + LZD_ARRAY_MARGIN),
                 back = zeroed_bytes(array.size);
    struct lzd_array_writer writer = {
        cpu, LZD_BYTE_SYMBOLS, may_split, written.length[LZD_LITERALS], &cache.words, NULL};
    struct lzd_bit_writer out = {.next = payload.data};
    lzd_bits_put(&out, 0, offset);
    lzd_array_put(&writer, array.data, (uint32_t)array.size, &out);
    size_t bits = 8 * (size_t)(out.next - payload.data) + out.pending_count;
    ck_assert_uint_le(bits, 8 * payload.size);

    struct lzd_array_reader reader = {cpu, LZD_BYTE_SYMBOLS, read.length[LZD_LITERALS],
                                      &cache.lookup, NULL};
    struct lzd_bit_reader in = {payload.data, (bits + 7) / 8, offset};
    ck_assert(lzd_array_get(&reader, &in, back.data, (uint32_t)array.size));
    ck_assert_uint_eq(in.position, bits);
    ck_assert(memcmp(back.data, array.data, array.size) == 0);
    ck_assert(memcmp(read.length, written.length, sizeof read.length) == 0);
    if (array.size > 0) {
        lzd_match_codes_start(&read, NULL);
        in = (struct lzd_bit_reader){payload.data, (bits - 1) / 8, offset};
        ck_assert(!lzd_array_get(&reader, &in, back.data, (uint32_t)array.size));
    }
    free(payload.data), free(back.data);
    return bits - offset;
}

START_TEST(an_array_comes_back_and_a_cut_one_is_refused) {
    static const uint32_t sizes[] = {0,    1,    4,    5,    31,   200,  1023,
                                     1024, 1049, 1050, 2047, 2048, 40000};
    struct random random = random_for_case(_i);
    for (size_t i = 0; i < LZD_COUNT(sizes); i++) {
        struct bytes array = zeroed_bytes(sizes[i]);
        for (size_t at = 0, part; at < array.size; at += part) {
            unsigned spread = 1U << random_below(&random, 9);
            part = _i % 2 ? 1 + random_below(&random, (uint32_t)(array.size - at)) : array.size;
            fill(array.data + at, part, random_below(&random, 257 - spread), spread,
                 random_below(&random, 4), &random);
        }
        round_trip(array, random_below(&random, 8), _i % 4 < 2,
                   _i % 3 ? lzd_cpu_best() : LZD_CPU_PORTABLE);
        free(array.data);
    }
}

START_TEST(unlike_stretches_get_codes_of_their_own) {
    enum { HALF = 8192 };
    struct random random = random_for_case(0);
    struct bytes array = zeroed_bytes(2 * HALF);
    fill(array.data, HALF, 0, 16, 0, &random);
    fill(array.data + HALF, HALF, 100, 16, 0, &random);
    ck_assert_uint_ge(round_trip(array, 0, false, lzd_cpu_best()), 2 * HALF * 5);
    ck_assert_uint_le(round_trip(array, 0, true, lzd_cpu_best()), 2 * HALF * 4 + 500);
    memset(array.data, 7, array.size);
    ck_assert_uint_le(round_trip(array, 0, true, lzd_cpu_best()), 16);
    free(array.data);
}

START_TEST(a_quick_code_is_complete_and_nearly_the_best) {
    struct random random = random_for_case(_i);
    uint32_t frequency[LZD_BYTE_SYMBOLS] = {0}, space = 0;
    for (uint32_t used = 1 + random_below(&random, 400); used > 0; used--)
        frequency[random_below(&random, LZD_BYTE_SYMBOLS)] =
            1 + random_below(&random, 1U << random_below(&random, 14));
    uint8_t quick[LZD_BYTE_SYMBOLS], best[LZD_BYTE_SYMBOLS];
    lzd_huffman_choose_quickly(frequency, LZD_BYTE_SYMBOLS, quick);
    lzd_huffman_choose(frequency, LZD_BYTE_SYMBOLS, best);
    for (unsigned symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol++) {
        ck_assert(frequency[symbol] == 0 || quick[symbol] <= LZD_MAX_CODE_BITS);
        space += (uint32_t)LZD_CODE_SPACE >> quick[symbol];
    }
    ck_assert_uint_eq(space, LZD_CODE_SPACE);
    ck_assert_uint_le(lzd_huffman_bits(frequency, quick, LZD_BYTE_SYMBOLS),
                      lzd_huffman_bits(frequency, best, LZD_BYTE_SYMBOLS) * 102 / 100);
}

START_TEST(only_complete_codes_over_their_alphabets_are_sound) {
    struct lzd_match_codes codes;
    lzd_match_codes_start(&codes, NULL);
    ck_assert(lzd_match_codes_are_sound(&codes));
    codes.length[LZD_FAR_TOPS][0]++;
    ck_assert(!lzd_match_codes_are_sound(&codes));
    lzd_match_codes_start(&codes, NULL);
    codes.length[LZD_RUNS][LZD_VALUE_SYMBOLS] = codes.length[LZD_RUNS][0];
    codes.length[LZD_RUNS][0] = LZD_NO_CODE;
    ck_assert(!lzd_match_codes_are_sound(&codes));
}

void add_array_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_array_comes_back_and_a_cut_one_is_refused, 0, 24);
    tcase_add_test(tests, unlike_stretches_get_codes_of_their_own);
    tcase_add_loop_test(tests, a_quick_code_is_complete_and_nearly_the_best, 0, 30);
    tcase_add_test(tests, only_complete_codes_over_their_alphabets_are_sound);
}
