#include "policy/sizes.h"

#include "base/word.h"
#include "stream/archives.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

enum { GZIP_WRAPPING = 12 }; /* beyond zlib's */

static size_t size_at(int level, struct bytes text) {
    struct bytes archive = archive_of(&(struct lzd_encoder_options){.level = level}, text);
    expect_restored(archive, text);
    free(archive.data);
    return archive.size;
}

/* No level from `first` to `last` is over 2% larger than a lower one of them. */
static void expect_in_order(struct bytes text, int first, int last) {
    size_t least = text.size;
    for (int level = first; level <= last; level++) {
        size_t size = size_at(level, text);
        ck_assert_msg(size <= least + least / 50, "-%d: %zu bytes, after %zu", level, size, least);
        least = LZD_MIN(least, size);
    }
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
    ck_assert_uint_lt(size_at(LZD_MIN_LEVEL, text), ZSTD_3);
    expect_in_order(text, LZD_MIN_LEVEL, LZD_MAX_LEVEL);
    free(text.data);
}

/* The words are of random letters, in which a model has nothing to learn. */
START_TEST(a_short_text_keeps_up_with_gzip_and_is_in_order) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_WORDS, (size_t)500 << _i, &random);
    expect_in_order(text, LZD_DEFAULT_LEVEL, LZD_MAX_LEVEL);
    ck_assert_uint_lt(size_at(LZD_DEFAULT_LEVEL, text),
                      deflated_size(LZD_DEFAULT_LEVEL, text) * 101 / 100 + GZIP_WRAPPING);
    free(text.data);
}

START_TEST(short_prose_is_below_gzip) {
    static const char prose[] =
        "A streaming compressor reads its input a piece at a time, and must decide how to write\n"
        "each piece before it has seen the next. On a long file that hardly matters, as the\n"
        "tables that describe its codes are soon paid for. On a short one they are a large part\n"
        "of the whole, and a model that learns as it goes, from a fair guess at what people\n"
        "write, does better. It takes more time for each byte, but there are so few bytes that\n"
        "nobody will notice.\n";
    struct bytes text = zeroed_bytes(sizeof prose - 1);
    memcpy(text.data, prose, text.size);
    ck_assert_uint_lt(size_at(_i, text), deflated_size(LZD_DEFAULT_LEVEL, text) + GZIP_WRAPPING);
    free(text.data);
}

START_TEST(ids_of_three_bytes_are_below_gzip) {
    enum { KNOWN = 5000, ID = 3, COUNT = 400000 };
    struct random random = random_for_case(0);
    struct bytes ids = make_text(TEXT_NOISE, KNOWN * ID, &random), text = zeroed_bytes(COUNT * ID);
    for (size_t at = 0; at < text.size; at += ID)
        memcpy(text.data + at, ids.data + random_below(&random, KNOWN) * ID, ID);
    ck_assert_uint_lt(size_at(_i, text), deflated_size(LZD_DEFAULT_LEVEL, text));
    free(ids.data), free(text.data);
}

START_TEST(lines_of_three_words_are_in_order) {
    static const char *const words[] = {"true\n", "false\n", "null\n"};
    enum { LINES = 190000, LONGEST = 7 };
    struct random random = random_for_case(0);
    struct bytes text = zeroed_bytes(LINES * LONGEST);
    text.size = 0;
    for (int i = 0; i < LINES; i++)
        text.size += (size_t)snprintf((char *)text.data + text.size, LONGEST, "%s",
                                      words[random_below(&random, LZD_COUNT(words))]);
    expect_in_order(text, LZD_MIN_LEVEL, LZD_MAX_LEVEL);
    free(text.data);
}

START_TEST(runs_of_random_bytes_are_in_order) {
    enum { SIZE = 1000000, LONGEST = 59 };
    struct random random = random_for_case(0);
    struct bytes text = zeroed_bytes(SIZE + LONGEST);
    for (text.size = 0; text.size < SIZE;) {
        uint32_t length = 1 + random_below(&random, LONGEST);
        memset(text.data + text.size, (int)random_below(&random, 256), length);
        text.size += length;
    }
    expect_in_order(text, LZD_MIN_LEVEL, LZD_MAX_LEVEL);
    free(text.data);
}

/* As in a scan, each row of samples lies among zeros, and begins and ends with a small one. */
START_TEST(numbers_among_zeros_keep_their_filter) {
    enum { ROWS = 4000, ROW = 128, INSIDE = 44 };
    struct random random = random_for_case(0);
    struct bytes text = zeroed_bytes(ROWS * ROW * sizeof(uint16_t));
    for (size_t row = 0; row < ROWS; row++)
        for (uint32_t x = 0, value = 500; x < INSIDE; x++) {
            value += random_below(&random, 101) - 50;
            lzd_store32(text.data + (row * ROW + INSIDE + x) * sizeof(uint16_t),
                        x % (INSIDE - 1) ? (uint16_t)value : 1 + random_below(&random, 4));
        }
    expect_in_order(text, 3, 7);
    free(text.data);
}

/* A disk that holds a few short files; and a picture of floats that stand for bytes. */
START_TEST(small_images_are_below_gzip) {
    enum { DISK = 8 << 20, FILE_SIZE = 3000, APART = 512 << 10, PIXELS = 4096 };
    struct random random = random_for_case(_i);
    struct bytes text = zeroed_bytes(_i ? DISK : PIXELS * sizeof(float));
    struct bytes files = make_text(TEXT_WORDS, DISK / APART * FILE_SIZE, &random);
    for (size_t i = 0; _i && i < DISK / APART; i++)
        memcpy(text.data + i * APART, files.data + i * FILE_SIZE, FILE_SIZE);
    for (size_t i = 0; !_i && i < PIXELS; i++)
        memcpy(text.data + i * sizeof(float), &(float){(float)random_below(&random, 256) / 255},
               sizeof(float));
    free(files.data);
    expect_below_gzip(text);
}

/* Too short for the plan, and all that a parser finds in it is chance. */
START_TEST(matches_that_lose_to_a_huffman_code_are_taken_back) {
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
    tcase_add_loop_test(tests, a_short_text_keeps_up_with_gzip_and_is_in_order, 0, 7);
    tcase_add_loop_test(tests, ids_of_three_bytes_are_below_gzip, LZD_DEFAULT_LEVEL,
                        LZD_MAX_LEVEL + 1);
    tcase_add_loop_test(tests, short_prose_is_below_gzip, LZD_DEFAULT_LEVEL, LZD_MAX_LEVEL + 1);
    tcase_add_test(tests, lines_of_three_words_are_in_order);
    tcase_add_test(tests, runs_of_random_bytes_are_in_order);
    tcase_add_test(tests, numbers_among_zeros_keep_their_filter);
    tcase_add_loop_test(tests, small_images_are_below_gzip, 0, 2);
    tcase_add_loop_test(tests, matches_that_lose_to_a_huffman_code_are_taken_back, LZD_MIN_LEVEL,
                        LZD_DEFAULT_LEVEL + 1);
}
