/* random.c - each sampling, on random, repetitive and real text, beside the suffix array */
#include "sst/oracle.h"
#include "sst/tree.h"
#include "support/allocator.h"
#include "support/texts.h"
#include "trie/expect.h"
#include "trie/invariants.h"
#include "trie/model.h"
#include "trie/saved/file.h"

#include <stdlib.h>

enum { SAMPLINGS = 4, WIDTHS = 4, MOST_CODE_WORDS = 12, LONGEST_PATTERN = 200 };

struct experiment {
    struct random random;
    struct bytes text; /* one letter to a byte */
    struct lzd_sst_options options;
    struct lzd_letters words[MOST_CODE_WORDS]; /* the code, or the delimiters */
    size_t word_count;
    struct ledger ledger;
    struct lzd_sst *tree;
};

static size_t below(struct experiment *it, size_t limit) {
    return random_below(&it->random, (uint32_t)limit);
}

/* Mostly short, but of any magnitude. */
static size_t some_size(struct experiment *it, size_t most) {
    return below(it, below(it, below(it, most + 1) + 1) + 1);
}

static void add_word(struct experiment *it, size_t start, size_t length) {
    it->words[it->word_count++] =
        pack_letters(it->text.data + start, length, below(it, 9), it->options.letter_bits);
}

/* Pieces of the text, so that it has both code words and stray letters. */
static void choose_code(struct experiment *it) {
    size_t starts[MOST_CODE_WORDS] = {0}, longest = below(it, 4) ? 4 : 90;
    for (size_t tries = 0; tries < MOST_CODE_WORDS; tries++) {
        size_t length = 1 + below(it, longest), start = below(it, it->text.size - length);
        bool clashes = false;
        for (size_t i = 0; i < it->word_count; i++)
            clashes |= memcmp(it->text.data + starts[i], it->text.data + start,
                              LZD_MIN(length, it->words[i].length)) == 0;
        starts[it->word_count] = start;
        if (!clashes)
            add_word(it, start, length);
    }
    it->options.code = it->words;
    it->options.code_words = it->word_count;
}

/* Turn the text's letters into bytes that make characters, and every kind of near miss. */
static void make_almost_utf8(struct experiment *it) {
    static const uint8_t bytes[] = {'a',  0x80, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xBF,
                                    0xC1, 0xC2, 0xE0, 0xE3, 0xED, 0xF0, 0xF1, 0xF4, 0xF5};
    uint8_t replacement[UINT8_MAX + 1];
    for (size_t i = 0; i < sizeof replacement; i++)
        replacement[i] = bytes[below(it, sizeof bytes)];
    for (size_t i = 0; i < it->text.size; i++)
        it->text.data[i] = replacement[it->text.data[i]];
}

static void start(struct experiment *it, enum lzd_sampling sampling, unsigned letter_bits) {
    static const size_t steps[] = {1, 2, 3, 5, 8, 16, 21, 64, 100};
    it->options =
        (struct lzd_sst_options){.sampling = sampling,
                                 .every = steps[below(it, LZD_COUNT(steps))],
                                 .letter_bits = letter_bits,
                                 .expected_length = below(it, 2) * below(it, 2 * it->text.size),
                                 .variant = below(it, 2) ? LZD_TRIE_HASHED : LZD_TRIE_ORDERED,
                                 .dictionary = below(it, 2) ? LZD_TRIE_B_TREE : LZD_TRIE_Y_FAST,
                                 .allocator = ledger_allocator(&it->ledger)};
    for (size_t i = 0; i < it->text.size; i++)
        it->text.data[i] &= (uint8_t)((1U << letter_bits) - 1);
    if (sampling == LZD_SAMPLE_CODE)
        choose_code(it);
    if (sampling == LZD_SAMPLE_WORDS) {
        add_word(it, below(it, it->text.size - 2), 1 + below(it, 2));
        it->options.delimiters = it->words;
    }
    ck_assert_int_eq(lzd_sst_new(&it->options, &it->tree, NULL), LZD_OK);
}

/* Case numbers run through samplings, then kinds of text, then widths. */
static void start_case(struct experiment *it, int number, size_t size) {
    enum lzd_sampling sampling = (enum lzd_sampling)(number % SAMPLINGS);
    *it = (struct experiment){.random = random_for_case(number)};
    it->text = make_text((enum text_kind)(number / SAMPLINGS % TEXT_KINDS), size, &it->random);
    if (sampling == LZD_SAMPLE_UTF8)
        make_almost_utf8(it);
    start(it, sampling,
          sampling == LZD_SAMPLE_UTF8 ? 8 : 8U >> number / SAMPLINGS / TEXT_KINDS % WIDTHS);
}

static void end(struct experiment *it) {
    lzd_sst_free(it->tree);
    ck_assert_uint_eq(it->ledger.live_bytes, 0);
    for (size_t i = 0; i < it->word_count; i++)
        free((void *)it->words[i].bytes);
    free(it->text.data);
}

static size_t taken(const struct experiment *it) { return lzd_sst_text(it->tree).length; }

static enum lzd_status append(struct experiment *it, size_t length) {
    struct lzd_letters piece =
        pack_letters(it->text.data + taken(it), LZD_MIN(length, it->text.size - taken(it)),
                     below(it, 9), it->options.letter_bits);
    enum lzd_status status = lzd_sst_append(it->tree, &piece);
    free((void *)piece.bytes);
    return status;
}

/* Patterns come from the text, often from its end or past that, and some are then altered. */
static void compare(struct experiment *it, bool finished, size_t patterns) {
    size_t length = taken(it);
    struct oracle oracle = oracle_new(&it->options, it->text.data, length, finished);
    expect_no_fault(leaves_fault(&oracle, it->tree));
    for (size_t i = 0; i < patterns; i++) {
        size_t from = length - (i % 2 ? below(it, length + 1) : some_size(it, length));
        while (i % 4 < 3 && from && from < length && !oracle.sampled[from])
            from--;
        size_t size = some_size(it, LZD_MIN(it->text.size - from, LONGEST_PATTERN));
        uint8_t pattern[LONGEST_PATTERN];
        memcpy(pattern, it->text.data + from, size);
        if (size && below(it, 5) == 0)
            pattern[below(it, size)] ^= 1;
        expect_no_fault(query_fault(&oracle, it->tree, pattern, size));
    }
    oracle_free(&oracle);
}

static void reload(struct experiment *it) {
    struct saved_file file = {.longest_read = below(it, 100)};
    EXPECT(lzd_sst_save(it->tree, file_write, &file) == LZD_OK);
    lzd_sst_free(it->tree);
    EXPECT(lzd_sst_load(&it->options.allocator, file_read, &file, &it->tree) == LZD_OK);
    struct lzd_sst_options options;
    lzd_sst_get_options(it->tree, &options);
    EXPECT(file.at == file.size && options.sampling == it->options.sampling);
    EXPECT(options.letter_bits == it->options.letter_bits &&
           options.variant == it->options.variant);
    EXPECT(options.every == (options.sampling == LZD_SAMPLE_EVERY ? it->options.every : 0));
    EXPECT(lzd_sst_finish(it->tree) == LZD_OK);
    free(file.bytes);
}

static void finish_and_compare(struct experiment *it, size_t patterns) {
    compare(it, false, patterns);
    ck_assert_int_eq(lzd_sst_finish(it->tree), LZD_OK);
    compare(it, true, patterns / 2);
    expect_no_fault(trie_fault(it->tree->trie));
    reload(it);
    compare(it, true, patterns / 2);
    expect_no_fault(trie_fault(it->tree->trie));
    end(it);
}

START_TEST(short_texts_are_right_after_every_append) {
    struct experiment it;
    start_case(&it, _i, 200);
    while (taken(&it) < it.text.size) {
        compare(&it, false, 6);
        EXPECT(append(&it, _i % 3 ? some_size(&it, 40) : 1) == LZD_OK);
    }
    finish_and_compare(&it, 100);
}
END_TEST

static void append_all_and_compare(struct experiment *it) {
    while (taken(it) < it->text.size) {
        EXPECT(append(it, some_size(it, it->text.size)) == LZD_OK);
        if (below(it, 4) == 0)
            compare(it, false, 20);
    }
    finish_and_compare(it, 60);
}

START_TEST(longer_texts_equal_the_suffix_array) {
    struct experiment it;
    start_case(&it, _i, 2500);
    append_all_and_compare(&it);
}
END_TEST

/* A flaw in repetitive text gives it many leaves, and then a long tail with a short period. */
START_TEST(a_tail_after_a_flaw_is_counted_right) {
    enum { SIZE = 1500 };
    struct experiment it;
    start_case(&it,
               _i % SAMPLINGS + SAMPLINGS * (_i / SAMPLINGS % 2 ? TEXT_PERIODIC : TEXT_ONE_BYTE) +
                   SAMPLINGS * TEXT_KINDS * (_i / SAMPLINGS / 2),
               SIZE);
    for (size_t flaws = 1 + below(&it, 2); flaws; flaws--)
        it.text.data[below(&it, SIZE)] ^= 1;
    while (taken(&it) < SIZE) {
        EXPECT(append(&it, below(&it, 200)) == LZD_OK);
        compare(&it, false, 8);
    }
    end(&it);
}
END_TEST

START_TEST(real_text_equals_the_suffix_array) {
    static const char *const names[] = {"prose.txt", "scripts.txt", "source.txt"};
    struct experiment it = {.random = random_for_case(_i),
                            .text =
                                read_testdata(names[(size_t)_i / SAMPLINGS % LZD_COUNT(names)])};
    start(&it, (enum lzd_sampling)(_i % SAMPLINGS), 8);
    append_all_and_compare(&it);
}
END_TEST

/* Every allocation fails when it is first tried. */
START_TEST(answers_stay_exact_when_memory_runs_out) {
    struct experiment it;
    start_case(&it, _i, 1500);
    size_t failures = 0;
    for (enum lzd_status status = LZD_ERR_MEMORY; !it.tree->finished || status != LZD_OK;) {
        size_t before = taken(&it), piece = some_size(&it, it.text.size - before);
        if (it.ledger.calls >= it.ledger.fail_at)
            it.ledger.fail_at = it.ledger.calls + 1 + (failures > 0);
        status = before < it.text.size ? append(&it, piece) : lzd_sst_finish(it.tree);
        EXPECT(taken(&it) == before + piece || (status != LZD_OK && taken(&it) == before));
        if (status == LZD_OK)
            continue;
        EXPECT(status == LZD_ERR_MEMORY);
        failures++;
        if (!it.tree->finished)
            compare(&it, false, 10);
    }
    compare(&it, true, 20);
    end(&it);
}
END_TEST

/* Steps for each word of text and each suffix. A changed letter near the end stops any repeat. */
static double steps_per_unit(int number, size_t size) {
    struct experiment it;
    start_case(&it, number, size);
    it.text.data[size - 100] ^= 1;
    while (taken(&it) < size)
        EXPECT(append(&it, 1000) == LZD_OK);
    ck_assert_int_eq(lzd_sst_finish(it.tree), LZD_OK);
    struct lzd_sst_stats stats;
    lzd_sst_measure(it.tree, &stats);
    size_t units = size * it.options.letter_bits / LZD_WORD_BITS + stats.sampled;
    end(&it);
    return (double)stats.steps / (double)units;
}

START_TEST(steps_grow_linearly_with_the_text) {
    for (size_t size = 1000; size <= 100000; size *= 10)
        ck_assert_double_le(steps_per_unit(_i, size), 5);
}
END_TEST

static void add_tests(TCase *tests) {
    const int cases = SAMPLINGS * TEXT_KINDS;
    tcase_add_loop_test(tests, short_texts_are_right_after_every_append, 0, cases * WIDTHS);
    tcase_add_loop_test(tests, longer_texts_equal_the_suffix_array, 0, cases * WIDTHS);
    tcase_add_loop_test(tests, a_tail_after_a_flaw_is_counted_right, 0, SAMPLINGS * 2 * WIDTHS);
    tcase_add_loop_test(tests, real_text_equals_the_suffix_array, 0, SAMPLINGS * 3);
    tcase_add_loop_test(tests, answers_stay_exact_when_memory_runs_out, 0, cases);
    tcase_add_loop_test(tests, steps_grow_linearly_with_the_text, 0, cases * 2);
}

int main(void) { return run_tests("sst", add_tests); }
