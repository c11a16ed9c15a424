/* cases.c - promises of lzd/sst.h: refusals, the undecided end of a code, and the tail */
#include "base/word.h"
#include "support/allocator.h"
#include "trie/expect.h"

#include <lzd/sst.h>

#define WORD(string)                                                                               \
    { string, 0, sizeof(string) - 1 }
#define TEXT(string) (&(struct lzd_letters)WORD(string))

static struct lzd_sst *tree_of(const struct lzd_sst_options *options,
                               const struct lzd_letters *text) {
    struct lzd_sst *tree;
    ck_assert_int_eq(lzd_sst_new(options, &tree, NULL), LZD_OK);
    ck_assert_int_eq(lzd_sst_append(tree, text), LZD_OK);
    return tree;
}

START_TEST(bad_options_are_refused) {
    static const struct lzd_letters with_empty_word[] = {WORD("a"), WORD("")};
    static const struct lzd_sst_options bad[] = {
        {.sampling = (enum lzd_sampling)4},
        {.sampling = LZD_SAMPLE_EVERY},
        {.sampling = LZD_SAMPLE_WORDS, .letter_bits = 2},
        {.sampling = LZD_SAMPLE_UTF8, .letter_bits = 4},
        {.sampling = LZD_SAMPLE_CODE},
        {.sampling = LZD_SAMPLE_CODE, .code = with_empty_word, .code_words = 2},
        {.letter_bits = 5},
        {.reserved[0] = 1}};
    struct lzd_sst *tree;
    for (size_t i = 0; i < LZD_COUNT(bad); i++) {
        ck_assert_int_eq(lzd_sst_new(&bad[i], &tree, NULL), LZD_ERR_USAGE);
        ck_assert_ptr_null(tree);
    }
}
END_TEST

START_TEST(a_clash_names_two_words) {
    static const struct {
        struct lzd_letters code[4];
        struct lzd_code_clash clash;
    } cases[] = {{{WORD("b"), WORD("a"), WORD("c"), WORD("ab")}, {1, 3}},
                 {{WORD("abcdefghij"), WORD("x"), WORD("abcdefgh"), WORD("y")}, {2, 0}},
                 {{WORD("a"), WORD("b"), WORD("c"), WORD("b")}, {1, 3}}};
    struct lzd_sst_options options = {
        .sampling = LZD_SAMPLE_CODE, .code = cases[_i].code, .code_words = 4};
    struct lzd_sst *tree;
    struct lzd_code_clash clash;
    ck_assert_int_eq(lzd_sst_new(&options, &tree, NULL), LZD_ERR_PREFIX_CLASH);
    ck_assert_int_eq(lzd_sst_new(&options, &tree, &clash), LZD_ERR_PREFIX_CLASH);
    ck_assert(clash.prefix == cases[_i].clash.prefix && clash.word == cases[_i].clash.word);
}
END_TEST

START_TEST(a_text_that_is_too_long_or_finished_takes_no_more) {
    struct lzd_sst *tree = tree_of(NULL, TEXT("to be\tor\r\nnot to be"));
    struct lzd_letters too_much = {"", 0, LZD_SST_MAX_LENGTH - lzd_sst_text(tree).length + 1};
    ck_assert_int_eq(lzd_sst_append(tree, &too_much), LZD_ERR_TOO_LARGE);
    ck_assert_int_eq(lzd_sst_finish(tree), LZD_OK);
    ck_assert_int_eq(lzd_sst_append(tree, TEXT(" to be")), LZD_ERR_USAGE);
    ck_assert_uint_eq(lzd_sst_count(tree, TEXT("to be")), 2);
    ck_assert_uint_eq(lzd_sst_count(tree, TEXT("")), 7);
    lzd_sst_free(tree);
    struct lzd_sst_options options = {.expected_length = (size_t)LZD_SST_MAX_LENGTH + 1};
    ck_assert_int_eq(lzd_sst_new(&options, &tree, NULL), LZD_ERR_TOO_LARGE);
}
END_TEST

START_TEST(half_a_character_is_decided_by_what_follows) {
    static const struct {
        struct lzd_letters next;
        size_t strays;
    } cases[] = {{WORD("\x82"), 0}, {WORD("a"), 1}, {WORD(""), 1}};
    struct lzd_sst *tree =
        tree_of(&(struct lzd_sst_options){.sampling = LZD_SAMPLE_UTF8}, TEXT("\xE3\x81"));
    ck_assert(lzd_sst_contains(tree, TEXT("\xE3")) && !lzd_sst_contains(tree, TEXT("\x81")));
    ck_assert_int_eq(lzd_sst_append(tree, &cases[_i].next), LZD_OK);
    ck_assert_int_eq(lzd_sst_finish(tree), LZD_OK);
    ck_assert_uint_eq(lzd_sst_count(tree, TEXT("\x81")), cases[_i].strays);
    lzd_sst_free(tree);
}
END_TEST

/* If a count read the tail, this would take hours. */
START_TEST(a_long_tail_is_counted_without_being_read) {
    struct lzd_sst *tree = tree_of(NULL, TEXT("ha ho "));
    for (size_t repeats = 1; repeats < 300000; repeats++) {
        EXPECT(lzd_sst_count(tree, TEXT("ho ha")) == repeats - 1);
        EXPECT(!lzd_sst_contains(tree, TEXT("ho ho")));
        EXPECT(lzd_sst_append(tree, TEXT("ha ho ")) == LZD_OK);
    }
    struct lzd_sst_stats stats;
    lzd_sst_measure(tree, &stats);
    ck_assert_uint_eq(stats.leaves, 2);
    ck_assert_uint_eq(stats.sampled, 600000);
    lzd_sst_free(tree);
}
END_TEST

START_TEST(a_tree_that_cannot_be_made_holds_nothing) {
    static const struct lzd_letters code[] = {WORD("0"), WORD("10"), WORD("11")};
    struct ledger ledger = {0};
    struct lzd_sst_options options = {.sampling = LZD_SAMPLE_CODE,
                                      .code = code,
                                      .code_words = LZD_COUNT(code),
                                      .allocator = ledger_allocator(&ledger)};
    struct lzd_sst *tree;
    enum lzd_status status;
    do {
        ck_assert_uint_eq(ledger.live_bytes, 0);
        ledger.calls = 0;
        ledger.fail_at++;
        status = lzd_sst_new(&options, &tree, NULL);
    } while (status == LZD_ERR_MEMORY);
    ck_assert(status == LZD_OK && ledger.calls < ledger.fail_at);
    lzd_sst_free(tree);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_test(tests, bad_options_are_refused);
    tcase_add_loop_test(tests, a_clash_names_two_words, 0, 3);
    tcase_add_test(tests, a_text_that_is_too_long_or_finished_takes_no_more);
    tcase_add_loop_test(tests, half_a_character_is_decided_by_what_follows, 0, 3);
    tcase_add_test(tests, a_long_tail_is_counted_without_being_read);
    tcase_add_test(tests, a_tree_that_cannot_be_made_holds_nothing);
}

int main(void) { return run_tests("sst cases", add_tests); }
