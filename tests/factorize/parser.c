/* The tuned trie's parses, against the definition and against a suffix array. */
#include "factorize/parser.h"
#include "base/word.h"
#include "factorize/oracles.h"

#include <stdlib.h>

enum { WHOLE = INT32_MAX, MOST_SIGNATURE_CUT = 24 };

/* Feed the text in pieces, and ask for halves in runs of random length. */
static void parse(struct lzd_parser *parser, struct lzd_parse_options options, struct bytes text,
                  uint32_t piece, struct random *random) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    lzd_parser_init(parser, &allocator, &options);
    uint32_t expected_size = random_below(random, 2) ? (uint32_t)text.size : 0;
    ck_assert_int_eq(lzd_parser_begin(parser, text.data, expected_size), LZD_OK);
    bool ok = true;
    while (ok && parser->pairs.size < text.size) {
        parser->pairs.size += (uint32_t)LZD_MIN(piece, text.size - parser->pairs.size);
        while (ok && lzd_parser_covered(parser) < parser->pairs.size)
            ok = lzd_parser_run(parser, 1 + random_below(random, 2000)) == LZD_OK;
    }
    ck_assert(ok);
}

static void expect_same(const struct lzd_pairs *actual, const struct lzd_pairs *expected) {
    ck_assert_uint_eq(actual->halves, expected->halves);
    ck_assert_mem_eq(actual->offset, expected->offset, (actual->halves + 1) * sizeof(uint32_t));
    ck_assert_mem_eq(actual->phrase, expected->phrase, actual->halves * sizeof(uint32_t));
}

/* On every processor path, with whole signatures and with a few bits of them. Frees the text. */
static void expect_naive_parse(struct bytes text, uint32_t piece, struct random *random) {
    struct lzd_pairs naive = parse_naively(text, piece);
    for (enum lzd_cpu cpu = 0; cpu < LZD_CPU_COUNT; cpu++) {
        for (unsigned cut = 0; cut <= MOST_SIGNATURE_CUT && lzd_cpu_has(cpu);
             cut += MOST_SIGNATURE_CUT) {
            struct lzd_parser parser;
            parse(&parser, (struct lzd_parse_options){.cpu = cpu, .signature_cut = cut}, text,
                  piece, random);
            expect_same(&parser.pairs, &naive);
            lzd_parser_release(&parser);
        }
    }
    free(naive.offset);
    free(naive.phrase);
    free(text.data);
}

START_TEST(the_textbook_example) {
    static const uint32_t phrases[] = {97, 98, 97, 97, 256, 256, 256, 257, 98, 98, 258};
    uint8_t text[LZD_TEXT_SLACK * 2] = "abaaabababaabbabab";
    struct random random = random_for_case(0);
    struct lzd_parser parser;
    parse(&parser, (struct lzd_parse_options){0}, (struct bytes){text, 18}, WHOLE, &random);
    ck_assert_uint_eq(parser.pairs.halves, LZD_COUNT(phrases));
    ck_assert_mem_eq(parser.pairs.phrase, phrases, sizeof phrases);
    lzd_parser_release(&parser);
}

START_TEST(equals_the_naive_parse) {
    struct random random = random_for_case(_i);
    enum text_kind kind = (enum text_kind)(_i % TEXT_KINDS);
    bool has_long_factors = kind >= TEXT_ONE_BYTE && kind <= TEXT_FIBONACCI;
    size_t size = random_below(&random, 2U << random_below(&random, has_long_factors ? 16 : 12));
    expect_naive_parse(make_text(kind, size, &random), WHOLE, &random);
}

START_TEST(equals_the_naive_parse_in_pieces) {
    struct random random = random_for_case(_i);
    uint32_t piece = 1 + random_below(&random, 2U << random_below(&random, 10));
    expect_naive_parse(make_text((enum text_kind)(_i % TEXT_KINDS), 3000, &random), piece, &random);
}

START_TEST(equals_the_naive_parse_on_real_text) {
    static const char *const names[] = {"prose.txt", "source.txt"};
    struct random random = random_for_case(_i);
    expect_naive_parse(read_testdata(names[_i]), WHOLE, &random);
}

START_TEST(the_suffix_array_finds_no_longer_match) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text((enum text_kind)_i, 300000, &random);
    struct lzd_parser parser;
    parse(&parser, (struct lzd_parse_options){.cpu = lzd_cpu_best(), .signature_cut = 12}, text,
          WHOLE, &random);
    ck_assert_int_eq(judge_parse(&parser.pairs), IS_GREEDY);
    lzd_parser_release(&parser);
    free(text.data);
}

START_TEST(the_suffix_array_rejects_other_parses) {
    const uint8_t text[] = "abab";
    ck_assert_int_eq(judge_parse(&(struct lzd_pairs){text, 4, 3, (uint32_t[]){0, 1, 2, 4},
                                                     (uint32_t[]){'a', 'b', 256}}),
                     IS_GREEDY);
    ck_assert_int_eq(judge_parse(&(struct lzd_pairs){text, 4, 4, (uint32_t[]){0, 1, 2, 3, 4},
                                                     (uint32_t[]){'a', 'b', 'a', 'b'}}),
                     IS_VALID_BUT_NOT_GREEDY);
    ck_assert_int_eq(judge_parse(&(struct lzd_pairs){text, 4, 3, (uint32_t[]){0, 1, 2, 4},
                                                     (uint32_t[]){'a', 'b', 257}}),
                     IS_INVALID);
    ck_assert_int_eq(judge_parse(&(struct lzd_pairs){text, 4, 3, (uint32_t[]){0, 1, 2, 4},
                                                     (uint32_t[]){'a', 'a', 256}}),
                     IS_INVALID);
}

/* Older phrases cost a little more, which only breaks ties. */
static void price_by_age(void *context, const struct lzd_pairs *pairs, uint32_t half,
                         struct lzd_candidate *candidates, uint32_t count) {
    (void)context, (void)pairs;
    for (uint32_t i = 0; i < count; i++)
        candidates[i].price = lzd_top_bit(LZD_FIRST_FACTOR + half - candidates[i].phrase);
}

static const struct lzd_lookahead lookahead = {
    .candidates = LZD_MAX_CANDIDATES, .byte_worth = 32, .price = price_by_age};

START_TEST(the_lookahead_parse_is_valid_and_the_same_for_every_seed) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text((enum text_kind)(_i % TEXT_KINDS), 8000, &random);
    uint32_t piece = _i < TEXT_KINDS ? WHOLE : 1 + random_below(&random, 500);
    struct lzd_parser one, other;
    parse(&one, (struct lzd_parse_options){.cpu = lzd_cpu_best(), .lookahead = lookahead}, text,
          piece, &random);
    parse(&other, (struct lzd_parse_options){.lookahead = lookahead, .signature_cut = 20}, text,
          piece, &random);
    ck_assert_int_ne(judge_parse(&one.pairs), IS_INVALID);
    expect_same(&one.pairs, &other.pairs);
    lzd_parser_release(&one);
    lzd_parser_release(&other);
    free(text.data);
}

START_TEST(the_lookahead_parse_needs_fewer_halves) {
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_WORDS, 200000, &random);
    struct lzd_parser greedy, other;
    parse(&greedy, (struct lzd_parse_options){0}, text, WHOLE, &random);
    parse(&other, (struct lzd_parse_options){.lookahead = lookahead}, text, WHOLE, &random);
    ck_assert_int_eq(judge_parse(&other.pairs), IS_VALID_BUT_NOT_GREEDY);
    ck_assert_uint_lt(other.pairs.halves, greedy.pairs.halves / 100 * 97);
    lzd_parser_release(&greedy);
    lzd_parser_release(&other);
    free(text.data);
}

static void add_tests(TCase *tests) {
    tcase_add_test(tests, the_textbook_example);
    tcase_add_loop_test(tests, equals_the_naive_parse, 0, 12 * TEXT_KINDS);
    tcase_add_loop_test(tests, equals_the_naive_parse_in_pieces, 0, 3 * TEXT_KINDS);
    tcase_add_loop_test(tests, equals_the_naive_parse_on_real_text, 0, 2);
    tcase_add_loop_test(tests, the_suffix_array_finds_no_longer_match, 0, TEXT_KINDS);
    tcase_add_test(tests, the_suffix_array_rejects_other_parses);
    tcase_add_loop_test(tests, the_lookahead_parse_is_valid_and_the_same_for_every_seed, 0,
                        2 * TEXT_KINDS);
    tcase_add_test(tests, the_lookahead_parse_needs_fewer_halves);
}

int main(void) { return run_tests("parser", add_tests); }
