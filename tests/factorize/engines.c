/* engines.c - the tuned trie and both engines on the general one give the same pairs, and the same
 * archives */
#include "factorize/general.h"
#include "support/allocator.h"
#include "support/texts.h"
#include "trie/expect.h"

#include <stdlib.h>
#include <string.h>

enum { ENGINES = LZD_ENGINE_HASHED + 1, BLOCKS = 2 };

static void init(struct lzd_parser *parser, enum lzd_engine engine, struct ledger *ledger) {
    struct lzd_allocator allocator = ledger_allocator(ledger);
    lzd_parser_init(parser, &allocator,
                    &(struct lzd_parse_options){.engine = engine, .cpu = lzd_cpu_best()});
}

/* The text comes in pieces of at most `piece` bytes. Short ones make factors repeat. */
static enum lzd_status parse(struct lzd_parser *parser, struct bytes text, uint32_t piece,
                             struct random random) {
    uint32_t size = (uint32_t)text.size;
    enum lzd_status status = lzd_parser_begin(parser, text.data, size);
    while (status == LZD_OK && lzd_parser_covered(parser) < size) {
        uint32_t end = parser->pairs.size + 1 + random_below(&random, piece);
        parser->pairs.size = end < size ? end : size;
        status = lzd_parser_run(parser, 1 + random_below(&random, 500));
    }
    return status;
}

static void compare_pairs(const struct lzd_pairs *a, const struct lzd_pairs *b) {
    ck_assert_uint_eq(a->halves, b->halves);
    EXPECT(memcmp(a->offset, b->offset, (a->halves + 1) * sizeof *a->offset) == 0);
    EXPECT(memcmp(a->phrase, b->phrase, a->halves * sizeof *a->phrase) == 0);
}

START_TEST(all_engines_give_the_same_pairs) {
    static const uint32_t pieces[] = {3, 40, 2000, UINT32_MAX / 2};
    struct random random = random_for_case(_i);
    struct ledger ledger = {0};
    struct lzd_parser parsers[ENGINES];
    for (int engine = 0; engine < ENGINES; engine++)
        init(&parsers[engine], (enum lzd_engine)engine, &ledger);
    for (int block = 0; block < BLOCKS; block++) {
        struct bytes text = make_text((enum text_kind)(_i % TEXT_KINDS), 40000, &random);
        for (int engine = 0; engine < ENGINES; engine++) {
            ck_assert_int_eq(parse(&parsers[engine], text, pieces[_i / TEXT_KINDS], random),
                             LZD_OK);
            if (engine != LZD_ENGINE_TUNED)
                compare_pairs(&parsers[LZD_ENGINE_TUNED].pairs, &parsers[engine].pairs);
        }
        free(text.data);
    }
    for (int engine = 0; engine < ENGINES; engine++)
        lzd_parser_release(&parsers[engine]);
    ck_assert_uint_eq(ledger.live_bytes, 0);
}
END_TEST

START_TEST(each_failed_allocation_is_reported) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_WORDS, 8000, &random);
    for (size_t failing = 1, calls = failing; calls + 1 >= failing; failing++) {
        struct ledger ledger = {.fail_at = failing};
        struct lzd_parser parser;
        init(&parser, (enum lzd_engine)_i, &ledger);
        enum lzd_status status = parse(&parser, text, 1000, random);
        calls = ledger.calls;
        ck_assert_int_eq(status, calls >= failing ? LZD_ERR_MEMORY : LZD_OK);
        lzd_parser_release(&parser);
        ck_assert_uint_eq(ledger.live_bytes, 0);
    }
    free(text.data);
}
END_TEST

/* Twice, as the second block reuses the memory of the first. */
START_TEST(memory_stays_within_what_is_stated) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_NOISE, 1 << 20, &random);
    struct ledger ledger = {0}, unmetered = {0};
    struct lzd_parser parser;
    init(&parser, (enum lzd_engine)_i, &ledger);
    struct lzd_parser tuned;
    init(&tuned, LZD_ENGINE_TUNED, &unmetered);
    ck_assert_int_eq(parse(&tuned, text, UINT32_MAX / 2, random), LZD_OK);
    for (int block = 0; block < BLOCKS; block++) {
        ck_assert_int_eq(parse(&parser, text, UINT32_MAX / 2, random), LZD_OK);
        compare_pairs(&tuned.pairs, &parser.pairs);
    }
    lzd_parser_release(&tuned);
    ck_assert_uint_le(ledger.peak_bytes, lzd_parser_memory(&parser.options, (uint32_t)text.size));
    lzd_parser_release(&parser);
    free(text.data);
}
END_TEST

START_TEST(all_engines_write_the_same_archive) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text((enum text_kind)(_i % TEXT_KINDS), 150000, &random);
    const enum lzd_engine engines[] = {LZD_ENGINE_TUNED,
                                       _i / 2 % 2 ? LZD_ENGINE_HASHED : LZD_ENGINE_GENERAL};
    struct bytes archives[2];
    for (int engine = 0; engine < 2; engine++) {
        struct lzd_encoder_options options = {.level = 1 + _i % LZD_DEFAULT_LEVEL,
                                              .block_size = _i % 3 ? 0 : LZD_MIN_BLOCK_SIZE,
                                              .threads = _i % 2 ? 1 : 2,
                                              .engine = engines[engine]};
        struct bytes *archive = &archives[engine];
        *archive = zeroed_bytes(lzd_compress_bound(text.size));
        ck_assert_int_eq(
            lzd_compress(&options, text.data, text.size, archive->data, &archive->size), LZD_OK);
    }
    ck_assert_uint_eq(archives[0].size, archives[1].size);
    EXPECT(memcmp(archives[0].data, archives[1].data, archives[0].size) == 0);
    free(archives[0].data);
    free(archives[1].data);
    free(text.data);
}
END_TEST

/* Two searches and an insertion for each factor, however many words they pass. */
START_TEST(the_hashed_engine_makes_three_predecessor_searches_a_factor) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text((enum text_kind)_i, 100000, &random);
    struct ledger ledger = {0};
    struct lzd_parser parser;
    init(&parser, LZD_ENGINE_HASHED, &ledger);
    ck_assert_int_eq(parse(&parser, text, UINT32_MAX / 2, random), LZD_OK);
    struct lzd_general_steps steps = lzd_general_steps(&parser);
    uint64_t factors = (parser.pairs.halves + 1) / 2;
    ck_assert_uint_le(steps.seeks, 3 * factors);
    ck_assert_uint_le(steps.ancestors, 12 * factors);
    ck_assert_uint_ge(steps.ancestors, 2 * factors - 3);
    lzd_parser_release(&parser);
    free(text.data);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_hashed_engine_makes_three_predecessor_searches_a_factor, 0,
                        TEXT_KINDS);
    tcase_add_loop_test(tests, all_engines_give_the_same_pairs, 0, 4 * TEXT_KINDS);
    tcase_add_loop_test(tests, each_failed_allocation_is_reported, LZD_ENGINE_GENERAL, ENGINES);
    tcase_add_loop_test(tests, memory_stays_within_what_is_stated, LZD_ENGINE_GENERAL, ENGINES);
    tcase_add_loop_test(tests, all_engines_write_the_same_archive, 0, 3 * TEXT_KINDS);
}

int main(void) { return run_tests("engines", add_tests); }
