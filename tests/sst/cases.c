/* cases.c - promises of lzd/sst.h: refusals, the undecided end of a code, and the tail */
#include "sst/tree.h"
#include "support/allocator.h"
#include "trie/expect.h"
#include "trie/model.h"
#include "trie/saved/file.h"

#include <stdlib.h>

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
        {.letter_bits = 5}};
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

/* ababab...x ababab...: the tail and the leaves below the pattern are both long. */
START_TEST(a_periodic_tail_is_counted_in_few_steps) {
    enum { REPEATS = 20000, SIZE = 2 * REPEATS };
    uint8_t *run = must_allocate(SIZE);
    for (size_t i = 0; i < SIZE; i++)
        run[i] = (uint8_t)("ab"[i % 2]);
    struct lzd_sst *tree =
        tree_of(&(struct lzd_sst_options){.sampling = LZD_SAMPLE_EVERY, .every = 1},
                &(struct lzd_letters){run, 0, SIZE});
    ck_assert_int_eq(lzd_sst_append(tree, TEXT("x")), LZD_OK);
    struct lzd_letters pattern = {run, 0, _i ? 1000 : 4};
    size_t words = pattern.length / LZD_WORD + 1, per_run = pattern.length / 2 - 1;
    uint64_t steps = 0;
    for (size_t repeats = 1; repeats <= REPEATS + 1000; repeats++) {
        EXPECT(lzd_sst_append(tree, TEXT("ab")) == LZD_OK);
        EXPECT(lzd_sst_count_steps(tree, &pattern, &steps) ==
               REPEATS - per_run + (repeats > per_run ? repeats - per_run : 0));
    }
    ck_assert_uint_le(steps, REPEATS * (10 * words + 100));
    lzd_sst_free(tree);
    free(run);
}
END_TEST

static uint64_t steps_of(const struct lzd_sst *tree) {
    struct lzd_sst_stats stats;
    lzd_sst_measure(tree, &stats);
    return stats.steps + tree->sampler.steps;
}

/* The text is short words, or stray letters, and then the long word a letter at a time. */
START_TEST(a_long_code_word_does_not_slow_construction) {
    enum { LONG = 8000, TEXT_SIZE = 2 * LONG + 2 };
    uint8_t *text = memset(must_allocate(TEXT_SIZE), _i ? 's' : 'a', TEXT_SIZE);
    text[LONG] = text[TEXT_SIZE - 1] = 'b';
    uint8_t *word = memset(must_allocate(LONG), 'z', LONG);
    const struct lzd_letters code[] = {WORD("a"), WORD("b"), {word, 0, LONG}};
    struct lzd_sst *tree = tree_of(
        &(struct lzd_sst_options){.sampling = LZD_SAMPLE_CODE, .code = code, .code_words = 3},
        &(struct lzd_letters){text, 0, TEXT_SIZE});
    for (size_t i = 0; i < LONG; i++)
        EXPECT(lzd_sst_append(tree, TEXT("z")) == LZD_OK);
    ck_assert_uint_eq(lzd_sst_count(tree, TEXT("")), TEXT_SIZE + 1);
    ck_assert_int_eq(lzd_sst_finish(tree), LZD_OK);
    ck_assert_uint_le(steps_of(tree), 6 * (TEXT_SIZE + LONG));
    lzd_sst_free(tree);
    free(word);
    free(text);
}
END_TEST

static void *allocate_sized(void *context, size_t size) {
    (void)context;
    size_t *block = must_allocate(sizeof(max_align_t) + size);
    *block = size;
    return (uint8_t *)block + sizeof(max_align_t);
}

static void spoil_and_release(void *context, void *memory) {
    (void)context;
    size_t *block = (void *)((uint8_t *)memory - sizeof(max_align_t));
    for (volatile uint8_t *byte = memory; *block; --*block)
        *byte++ = 0;
    free(block);
}

/* Each turn appends all of the text but its first letter. */
START_TEST(a_tree_can_be_given_its_own_text) {
    unsigned bits = 1U << _i;
    struct lzd_sst_options options = {.sampling = LZD_SAMPLE_EVERY,
                                      .every = 3,
                                      .letter_bits = bits,
                                      .allocator = {allocate_sized, spoil_and_release, NULL}};
    uint8_t expected[5000] = {1, 0, 1, 1, 0};
    size_t length = 5;
    struct lzd_letters piece = pack_letters(expected, length, 0, bits);
    struct lzd_sst *tree = tree_of(&options, &piece);
    free((void *)piece.bytes);
    for (; 2 * length < sizeof expected; length += length - 1) {
        piece = lzd_sst_text(tree);
        piece.start++;
        piece.length--;
        ck_assert_int_eq(lzd_sst_append(tree, &piece), LZD_OK);
        memcpy(expected + length, expected + 1, length - 1);
    }
    piece = lzd_sst_text(tree);
    ck_assert(spells(&piece, expected, length, bits));
    lzd_sst_free(tree);
}
END_TEST

static enum lzd_status load(struct saved_file file, struct ledger *ledger) {
    struct lzd_allocator allocator = ledger_allocator(ledger);
    struct lzd_sst *tree;
    enum lzd_status status = lzd_sst_load(&allocator, file_read, &file, &tree);
    EXPECT((status == LZD_OK) == (tree != NULL));
    lzd_sst_free(tree);
    EXPECT(ledger->live_bytes == 0);
    return status;
}

START_TEST(a_saved_tree_is_as_specified_and_is_checked) {
    static const uint8_t body[] = {1,   3,   0,   0,   0,   LZD_SAMPLE_EVERY,
                                   2, /* version, options */
                                   6,   'b', 'a', 'n', 'a', 'n',
                                   'a',                         /* text */
                                   0,   0,   4,   0,   2,   2}; /* banana, na, nana */
    enum { EVERY_AT = 6, LAST_AT = sizeof body - 2 };
    struct lzd_sst *tree = tree_of(
        &(struct lzd_sst_options){.sampling = LZD_SAMPLE_EVERY, .every = 2}, TEXT("banana"));
    struct saved_file file = {0};
    ck_assert_int_eq(lzd_sst_save(tree, file_write, &file), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_sst_finish(tree), LZD_OK);
    ck_assert_int_eq(lzd_sst_save(tree, file_write, &file), LZD_OK);
    lzd_sst_free(tree);
    ck_assert_uint_eq(file.size, FILE_VERSION_AT + sizeof body + 4);
    ck_assert_mem_eq(file.bytes, "\x89lzdsst\n", FILE_MAGIC_SIZE);
    ck_assert_mem_eq(file.bytes + FILE_VERSION_AT, body, sizeof body);

    size_t failing = 1;
    while (load(file, &(struct ledger){.fail_at = failing}) == LZD_ERR_MEMORY)
        failing++;
    ck_assert_uint_gt(failing, 4);
    /* Marks; no step; a position that is not sampled, repeated or past the end; a wrong prefix. */
    static const uint8_t edits[][2] = {{4, 1},          {EVERY_AT, 0}, {LAST_AT, 3},
                                       {LAST_AT, 4},    {LAST_AT, 6},  {LAST_AT + 1, 1},
                                       {LAST_AT + 1, 3}};
    for (size_t i = 0; i < LZD_COUNT(edits); i++) {
        file.bytes[FILE_VERSION_AT + edits[i][0]] = edits[i][1];
        file_reseal(&file);
        ck_assert_int_eq(load(file, &(struct ledger){0}), LZD_ERR_DAMAGED);
        memcpy(file.bytes + FILE_VERSION_AT, body, sizeof body);
    }
    free(file.bytes);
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
    tcase_add_loop_test(tests, a_periodic_tail_is_counted_in_few_steps, 0, 2);
    tcase_add_loop_test(tests, a_long_code_word_does_not_slow_construction, 0, 2);
    tcase_add_loop_test(tests, a_tree_can_be_given_its_own_text, 0, 4);
    tcase_add_test(tests, a_saved_tree_is_as_specified_and_is_checked);
    tcase_add_test(tests, a_tree_that_cannot_be_made_holds_nothing);
}

int main(void) { return run_tests("sst cases", add_tests); }
