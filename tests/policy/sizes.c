#include "policy/sizes.h"

#include "base/word.h"
#include "stream/archives.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

static size_t size_at(int level, struct bytes text) {
    struct bytes archive = archive_of(&(struct lzd_encoder_options){.level = level}, text);
    expect_restored(archive, text);
    free(archive.data);
    return archive.size;
}

/* zlib's wrapping is shorter than gzip's, so this errs against us. */
static size_t deflated_size(int level, struct bytes text) {
    uLongf size = compressBound(text.size);
    struct bytes out = zeroed_bytes(size);
    ck_assert_int_eq(compress2(out.data, &size, text.data, text.size, level), Z_OK);
    free(out.data);
    return size;
}

static void store_double(uint8_t *at, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    lzd_store64(at, bits);
}

/* gzip -6 takes 457,342 bytes for the integers, and about as many for the doubles. */
START_TEST(an_array_that_counts_takes_next_to_nothing) {
    enum { COUNT = 300000, BOUND = 20000 };
    struct bytes text = zeroed_bytes((size_t)COUNT * LZD_WORD);
    for (size_t i = 0; i < COUNT; i++) {
        if (_i)
            store_double(text.data + i * LZD_WORD, (double)i);
        else
            lzd_store64(text.data + i * LZD_WORD, i);
    }
    ck_assert_uint_lt(size_at(LZD_DEFAULT_LEVEL, text), BOUND);
    ck_assert_uint_lt(size_at(LZD_MAX_LEVEL, text), BOUND);
    free(text.data);
}

static void expect_below_gzip(struct bytes text) {
    ck_assert_uint_lt(size_at(LZD_DEFAULT_LEVEL, text), deflated_size(LZD_DEFAULT_LEVEL, text));
    ck_assert_uint_lt(size_at(LZD_MAX_LEVEL, text), deflated_size(Z_BEST_COMPRESSION, text));
    free(text.data);
}

START_TEST(random_doubles_written_three_times_are_below_gzip) {
    enum { COUNT = 100000, TIMES = 3, MANTISSA = 53 };
    struct random random = random_for_case(0);
    struct bytes text = zeroed_bytes((size_t)COUNT * TIMES * LZD_WORD);
    for (uint8_t *at = text.data; at < text.data + text.size;) {
        double value = (double)(random_word(&random) >> (64 - MANTISSA)) / (1LL << MANTISSA);
        for (int i = 0; i < TIMES; i++, at += LZD_WORD)
            store_double(at, value);
    }
    expect_below_gzip(text);
}

START_TEST(random_ids_on_two_lines_each_are_below_gzip) {
    enum { COUNT = 10000, LINE = 33 };
    struct random random = random_for_case(0);
    struct bytes text = zeroed_bytes((size_t)COUNT * 2 * LINE);
    for (uint8_t *at = text.data; at < text.data + text.size; at += 2 * LINE) {
        for (size_t i = 0; i < LINE; i++)
            at[i] = i + 1 < LINE ? (uint8_t) "0123456789abcdef"[random_below(&random, 16)] : '\n';
        memcpy(at + LINE, at, LINE);
    }
    expect_below_gzip(text);
}

START_TEST(the_numbers_to_400000_shrink_with_the_level_and_are_below_zstd) {
    enum { LAST = 400000, LONGEST_LINE = 8, ZSTD_3 = 155160 };
    struct bytes text = zeroed_bytes((size_t)LAST * LONGEST_LINE);
    text.size = 0;
    for (int number = 1; number <= LAST; number++)
        text.size += (size_t)snprintf((char *)text.data + text.size, LONGEST_LINE, "%d\n", number);
    size_t least = text.size;
    for (int level = LZD_MIN_LEVEL; level <= LZD_MAX_LEVEL; level++) {
        size_t size = size_at(level, text);
        ck_assert_msg(size <= least + least / 50, "-%d: %zu bytes, after %zu", level, size, least);
        ck_assert_uint_lt(size, ZSTD_3);
        least = LZD_MIN(least, size);
    }
    free(text.data);
}

START_TEST(a_short_text_is_no_larger_at_the_highest_level) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_WORDS, (size_t)500 << _i, &random);
    size_t size = size_at(LZD_DEFAULT_LEVEL, text);
    ck_assert_uint_le(size_at(LZD_MAX_LEVEL, text), size + size / 50);
    free(text.data);
}

/* Too short for the plan, and all that a parser finds in it is chance. */
START_TEST(halves_that_lose_to_a_huffman_code_are_taken_back) {
    enum { SIZE = 1900, WRAPPING = 50 };
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_NOISE, SIZE, &random);
    for (size_t i = 0; i < SIZE; i++)
        text.data[i] = (uint8_t) "ACGT"[text.data[i] % 4];
    ck_assert_uint_le(size_at(_i, text), SIZE / 4 + WRAPPING);
    free(text.data);
}

void add_size_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_array_that_counts_takes_next_to_nothing, 0, 2);
    tcase_add_test(tests, random_doubles_written_three_times_are_below_gzip);
    tcase_add_test(tests, random_ids_on_two_lines_each_are_below_gzip);
    tcase_add_test(tests, the_numbers_to_400000_shrink_with_the_level_and_are_below_zstd);
    tcase_add_loop_test(tests, a_short_text_is_no_larger_at_the_highest_level, 0, 5);
    tcase_add_loop_test(tests, halves_that_lose_to_a_huffman_code_are_taken_back, LZD_MIN_LEVEL,
                        LZD_DEFAULT_LEVEL + 1);
}
