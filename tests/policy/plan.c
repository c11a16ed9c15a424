/* The plan's verdicts, on made-up data of each kind. */
#include "policy/plan.h"
#include "base/word.h"
#include "filter/records.h"
#include "policy/sizes.h"
#include "support/allocator.h"
#include "support/media.h"

#include <stdio.h>
#include <stdlib.h>

enum { SEGMENTS = 4, SIZE = SEGMENTS * LZD_SEGMENT, EFFORTS = LZD_PLAN_FOR_MODEL + 1 };

struct verdicts {
    struct lzd_verdict of[SEGMENTS];
};

static struct lzd_piece piece_of(struct bytes text, int effort) {
    int level = LZD_MAX_LEVEL;
    while ((int)lzd_levels[level].plan->care != effort)
        level--;
    return (struct lzd_piece){text.data, (uint32_t)text.size, .effort = lzd_levels[level].plan,
                              .is_whole = true};
}

static struct verdicts run_plan(struct lzd_plan *plan, struct lzd_piece piece) {
    struct verdicts copy = {0};
    const struct lzd_verdict *verdicts = lzd_plan_make(plan, piece);
    ck_assert_ptr_nonnull(verdicts);
    memcpy(copy.of, verdicts, lzd_segments(piece.size) * sizeof *verdicts);
    return copy;
}

static struct verdicts plan_piece(struct lzd_piece piece) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_plan plan;
    lzd_plan_init(&plan, &allocator, NULL);
    struct verdicts verdicts = run_plan(&plan, piece);
    lzd_plan_release(&plan);
    return verdicts;
}

/* Frees the text. */
static struct verdicts plan_of(struct bytes text, int effort) {
    struct verdicts verdicts = plan_piece(piece_of(text, effort));
    free(text.data);
    return verdicts;
}

static struct lzd_layout layout_of(struct lzd_verdict verdict) {
    struct lzd_layout layout;
    ck_assert(lzd_layout_of(verdict.filter, &layout));
    return layout;
}

static void put_number(uint8_t *at, uint64_t value, size_t width, bool big_endian) {
    for (size_t byte = 0; byte < width; byte++)
        at[big_endian ? width - 1 - byte : byte] = (uint8_t)(value >> 8 * byte);
}

/* ---- Filters ---- */

START_TEST(words_are_parsed_as_they_are) {
    struct random random = random_for_case(_i);
    struct verdicts verdicts = plan_of(make_text(TEXT_WORDS, SIZE, &random), _i), zeroed = {0};
    ck_assert_mem_eq(&verdicts, &zeroed, sizeof zeroed);
}

START_TEST(machine_code_gets_its_filter) {
    static const enum lzd_filter_kind kinds[] = {LZD_FILTER_X86, LZD_FILTER_ARM64_PAGES,
                                                 LZD_FILTER_RISCV};
    struct random random = random_for_case(_i);
    struct verdicts verdicts = plan_of(make_media(kinds[_i % 3], SIZE, &random), _i / 3);
    for (size_t i = 0; i < SEGMENTS; i++)
        ck_assert_int_eq(verdicts.of[i].filter.kind, kinds[_i % 3]);
}

/* The numbers curve smoothly, so that only whole ones have small second differences. */
START_TEST(width_order_and_phase_are_found) {
    struct random random = random_for_case(_i);
    size_t width = (size_t)2 << _i % 3, skip = random_below(&random, (uint32_t)width);
    bool big_endian = _i / 3;
    struct bytes text = zeroed_bytes(SIZE);
    uint64_t value = 0, step = (uint64_t)0x5A5A5A5A5A5A5A5A >> (64 - 8 * width + 6), turn = 0;
    for (size_t at = skip; at + width <= SIZE; at += width, step += turn) {
        turn = (uint64_t)random_below(&random, 1U << 2 * width) - (1U << 2 * width) / 2;
        put_number(text.data + at, value += step, width, big_endian);
    }
    struct lzd_layout layout = layout_of(plan_of(text, LZD_PLAN_CAREFUL).of[SEGMENTS - 1]);
    ck_assert_uint_eq(layout.width, width);
    ck_assert_uint_eq(layout.skip % width, skip);
    ck_assert_int_eq(layout.big_endian, big_endian);
}

START_TEST(a_counter_in_records_is_followed_from_segment_to_segment) {
    enum { STRIDE = 22, COUNTER_AT = 5 };
    struct random random = random_for_case(_i);
    struct bytes text = zeroed_bytes(SIZE);
    for (size_t at = 0; at + STRIDE <= SIZE; at += STRIDE) {
        memcpy(text.data + at, random_below(&random, 2) ? "north" : "south", COUNTER_AT);
        put_number(text.data + at + COUNTER_AT, at * 1000003, LZD_WORD, false);
        memcpy(text.data + at + COUNTER_AT + LZD_WORD, "unchanged", STRIDE - COUNTER_AT - LZD_WORD);
    }
    struct verdicts verdicts = plan_of(text, _i);
    for (size_t i = 0; i < SEGMENTS; i++) {
        struct lzd_layout layout = layout_of(verdicts.of[i]);
        size_t counter = (COUNTER_AT + 1 + SIZE * STRIDE - i * LZD_SEGMENT - layout.skip) % STRIDE;
        ck_assert_uint_eq(layout.columns * layout.width, STRIDE);
        ck_assert(!(layout.kept >> counter / layout.width & 1));
    }
}

START_TEST(the_rows_of_a_picture_are_found) {
    enum { ROW = 3 * 701 };
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_NOISE, SIZE, &random);
    for (size_t at = 3; at < SIZE; at++)
        text.data[at] = (uint8_t)(at < ROW ? text.data[at - 3] + text.data[at] % 15 - 7
                                           : text.data[at - ROW] + text.data[at] % 2);
    struct lzd_layout layout = layout_of(plan_of(text, _i).of[SEGMENTS - 1]);
    ck_assert_uint_eq(layout.row * layout.width, ROW);
}

START_TEST(samples_with_the_bytes_of_a_text_get_a_filter) {
    struct random random = random_for_case(_i);
    struct bytes text = make_media(LZD_FILTER_DELTA_1, SIZE, &random);
    for (size_t i = 0; i < SIZE; i++)
        text.data[i] = (uint8_t)(' ' + LZD_MIN(text.data[i], UINT8_MAX - text.data[i]) +
                                 (int)random_below(&random, 8));
    ck_assert_uint_eq(layout_of(plan_of(text, _i).of[0]).width, 1);
}

START_TEST(counters_are_told_from_other_numbers) {
    struct random random = random_for_case(_i);
    struct bytes text = zeroed_bytes(SIZE + 100);
    for (size_t at = 0, line = 0; at < SIZE; line++)
        at += (size_t)snprintf((char *)text.data + at, 100, "%u,%zu,%u,%zu\n",
                               random_below(&random, 1000), 5000 + line,
                               random_below(&random, 1000), 1700000000 + 3607 * line);
    text.size = SIZE;
    struct lzd_filter filter = plan_of(text, _i).of[SEGMENTS - 1].filter;
    ck_assert_int_eq(filter.kind, LZD_FILTER_COUNTERS);
    ck_assert_uint_eq(filter.parameter, 1 << 1 | 1 << 3);
}

START_TEST(a_sorted_list_gets_its_filter) {
    static const char *const endings[] = {"", "ed", "er", "ing", "ings", "ly", "ness", "s"};
    struct random random = random_for_case(_i);
    struct bytes text = zeroed_bytes(SIZE + 200);
    for (size_t at = 0, stem = 0; at < SIZE; stem += 1 + random_below(&random, 99))
        for (size_t i = 0; i < LZD_COUNT(endings); i++)
            if (random_below(&random, 2))
                at += (size_t)snprintf((char *)text.data + at, 20, "un%c%c%c%c%c%s\n",
                                       (int)('a' + stem / 65536), (int)('a' + stem / 4096 % 16),
                                       (int)('a' + stem / 256 % 16), (int)('a' + stem / 16 % 16),
                                       (int)('a' + stem % 16), endings[i]);
    text.size = SIZE;
    ck_assert_int_eq(plan_of(text, _i).of[SEGMENTS - 1].filter.kind, LZD_FILTER_SORTED);
}

START_TEST(a_filter_ends_with_its_data) {
    struct random random = random_for_case(_i);
    struct bytes text = make_media(LZD_FILTER_DELTA_16LE, SIZE, &random);
    struct bytes words = make_text(TEXT_WORDS, LZD_SEGMENT, &random);
    memcpy(text.data + 2 * LZD_SEGMENT, words.data, LZD_SEGMENT);
    free(words.data);
    struct verdicts verdicts = plan_of(text, _i);
    ck_assert_int_ne(verdicts.of[1].filter.kind, LZD_FILTER_NONE);
    ck_assert_mem_eq(&verdicts.of[2], &(struct lzd_verdict){0}, sizeof verdicts.of[2]);
    ck_assert(_i < LZD_PLAN_THOROUGH || verdicts.of[3].filter.kind != LZD_FILTER_NONE);
}

/* ---- Treatments ---- */

/* Letters that a Huffman code serves best, or noise. */
static struct bytes without_repeats(bool is_noise, struct random *random) {
    struct bytes text = make_text(TEXT_NOISE, SIZE, random);
    for (size_t i = 0; !is_noise && i < SIZE; i++)
        text.data[i] = (uint8_t) "ACGT"[text.data[i] % 4];
    return text;
}

START_TEST(only_both_ends_of_a_far_repeat_are_parsed) {
    struct random random = random_for_case(_i);
    struct bytes text = without_repeats(_i, &random);
    memcpy(text.data + 3 * LZD_SEGMENT + 999, text.data + LZD_SEGMENT + 7, _i ? 8000 : 60000);
    struct verdicts verdicts = plan_of(text, LZD_PLAN_THOROUGH);
    for (size_t i = 0; i < SEGMENTS; i++)
        ck_assert_int_eq(verdicts.of[i].treatment, i % 2 ? LZD_PARSE_IT
                                                   : _i  ? LZD_STORE_IT
                                                         : LZD_HUFFMAN_CODE_IT);
}

START_TEST(all_is_parsed_if_unseen_text_may_repeat_it) {
    struct random random = random_for_case(_i);
    struct bytes text = without_repeats(_i, &random);
    struct lzd_piece piece = piece_of(text, LZD_PLAN_THOROUGH);
    piece.is_whole = false;
    struct verdicts verdicts = plan_piece(piece), zeroed = {0};
    ck_assert_mem_eq(&verdicts, &zeroed, sizeof zeroed);
    free(text.data);
}

START_TEST(code_that_recurs_elsewhere_keeps_its_addresses) {
    struct random random = random_for_case(0);
    struct bytes text = make_media(LZD_FILTER_X86, SIZE, &random);
    memcpy(text.data + 3 * LZD_SEGMENT, text.data + LZD_SEGMENT + 7, LZD_SEGMENT);
    struct verdicts verdicts = plan_of(text, LZD_PLAN_CAREFUL);
    for (size_t i = 0; i < SEGMENTS; i++)
        ck_assert_int_eq(verdicts.of[i].filter.kind, i % 2 ? LZD_FILTER_NONE : LZD_FILTER_X86);
}

/* ---- Memory ---- */

START_TEST(verdicts_owe_nothing_to_earlier_pieces_or_later_bytes) {
    struct random random = random_for_case(_i);
    struct ledger ledger = {0};
    struct lzd_allocator allocator = ledger_allocator(&ledger);
    struct lzd_plan plan;
    lzd_plan_init(&plan, &allocator, NULL);
    for (int kind = 0; kind < LZD_VERSION_1_FILTERS; kind++) {
        size_t size = 1 + random_below(&random, 1U << (9 + kind));
        struct bytes text = make_media((enum lzd_filter_kind)kind, size, &random);
        struct verdicts fresh = plan_piece(piece_of(text, _i));
        memset(text.data + size, 0xA5, LZD_WORD);
        struct verdicts used = run_plan(&plan, piece_of(text, _i));
        ck_assert_mem_eq(&used, &fresh, sizeof used);
        free(text.data);
    }
    lzd_plan_release(&plan);
    ck_assert_uint_le(ledger.peak_bytes, lzd_plan_memory(SIZE));
    ck_assert_uint_eq(ledger.live_bytes, 0);
}

START_TEST(each_allocation_may_fail) {
    struct random random = random_for_case(0);
    struct bytes text = make_media(LZD_FILTER_DELTA_2, LZD_SEGMENT + 9000, &random);
    bool succeeded = false;
    for (size_t fail_at = 1; !succeeded; fail_at++) {
        struct ledger ledger = {.fail_at = fail_at};
        struct lzd_allocator allocator = ledger_allocator(&ledger);
        struct lzd_plan plan;
        lzd_plan_init(&plan, &allocator, NULL);
        succeeded = lzd_plan_make(&plan, piece_of(text, LZD_PLAN_CAREFUL));
        ck_assert_int_eq(succeeded, ledger.calls < fail_at);
        lzd_plan_release(&plan);
        ck_assert_uint_eq(ledger.live_bytes, 0);
    }
    free(text.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, words_are_parsed_as_they_are, 0, EFFORTS);
    tcase_add_loop_test(tests, machine_code_gets_its_filter, 0, 3 * EFFORTS);
    tcase_add_loop_test(tests, width_order_and_phase_are_found, 0, 6);
    tcase_add_loop_test(tests, a_counter_in_records_is_followed_from_segment_to_segment, 0,
                        EFFORTS);
    tcase_add_loop_test(tests, the_rows_of_a_picture_are_found, LZD_PLAN_QUICK, EFFORTS);
    tcase_add_loop_test(tests, samples_with_the_bytes_of_a_text_get_a_filter, 0, EFFORTS);
    tcase_add_loop_test(tests, counters_are_told_from_other_numbers, LZD_PLAN_QUICK, EFFORTS);
    tcase_add_loop_test(tests, a_sorted_list_gets_its_filter, LZD_PLAN_QUICK, EFFORTS);
    tcase_add_loop_test(tests, a_filter_ends_with_its_data, 0, EFFORTS);
    tcase_add_loop_test(tests, only_both_ends_of_a_far_repeat_are_parsed, 0, 2);
    tcase_add_loop_test(tests, all_is_parsed_if_unseen_text_may_repeat_it, 0, 2);
    tcase_add_test(tests, code_that_recurs_elsewhere_keeps_its_addresses);
    tcase_add_loop_test(tests, verdicts_owe_nothing_to_earlier_pieces_or_later_bytes, 0, EFFORTS);
    tcase_add_test(tests, each_allocation_may_fail);
    add_size_tests(tests);
}

int main(void) { return run_tests("plan", add_tests); }
