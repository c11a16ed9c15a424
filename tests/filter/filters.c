/* The filters, and the estimate that chooses among them. */
#include "base/word.h"
#include "block/estimate.h"
#include "support/media.h"

#include <stdlib.h>

START_TEST(every_filter_is_undone) {
    /* Bytes that the filters for code look for, so that their patterns overlap in every way. */
    static const uint8_t telling[] = {0xE8, 0x8B, 0x8D, 0x05, 0x3D, 0x00, 0xFF, 0x94, 0x97};
    struct random random = random_for_case(_i);
    uint8_t text[80], copy[sizeof text], coded[sizeof text];
    bool all_came_back = true;
    for (int round = 0; round < 5000; round++) {
        size_t size = random_below(&random, sizeof text + 1);
        uint32_t offset = random_below(&random, 1 << 28);
        for (size_t i = 0; i < sizeof text; i++) {
            uint32_t pick = random_below(&random, sizeof telling + 2);
            copy[i] = text[i] =
                pick < sizeof telling ? telling[pick] : (uint8_t)random_word(&random);
        }
        struct lzd_filter filter = {.kind = (enum lzd_filter_kind)_i};
        lzd_filter_apply(filter, text, size, offset, coded);
        lzd_filter_undo(filter, memcpy(coded, text, size), size, offset, text);
        all_came_back &= memcmp(text, copy, sizeof text) == 0;
    }
    ck_assert(all_came_back);
}

static void expect_filtered(enum lzd_filter_kind filter, const char *from, const char *to,
                            size_t size) {
    uint8_t text[16], scratch[16];
    lzd_filter_apply((struct lzd_filter){.kind = filter}, memcpy(text, from, size), size, 0x100,
                     scratch);
    ck_assert_mem_eq(text, to, size);
}

START_TEST(filters_give_known_bytes) {
    expect_filtered(LZD_FILTER_X86, "\xE8\xFB\xFF\xFF\xFF", "\xE8\x00\x01\x00\x00", 5);
    expect_filtered(LZD_FILTER_X86, "\x48\x8D\x3D\x10\x00\x00\x00", "\x48\x8D\x3D\x17\x01\x00\x00",
                    7);
    expect_filtered(LZD_FILTER_X86, "\xE8\x01\x02\x03\x04", "\xE8\x01\x02\x03\x04", 5);
    expect_filtered(LZD_FILTER_ARM64, "\xFF\xFF\xFF\x97", "\x3F\x00\x00\x94", 4);
    expect_filtered(LZD_FILTER_DELTA_2, "\x05\x10\x07\x0F\x09", "\x05\x10\x02\xFF\x09", 5);
    expect_filtered(LZD_FILTER_DELTA_16LE, "\x00\x01\xFF\x00", "\x00\x02\x01\x00", 4);
    expect_filtered(LZD_FILTER_DELTA_16BE, "\x01\x00\x00\xFF", "\x02\x00\x00\x01", 4);
}

/* Frees the text. */
static void estimate(struct bytes text, bool in_haste, struct lzd_verdict *verdicts) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    ck_assert(lzd_estimate(&allocator, text.data, text.size, in_haste, verdicts));
    free(text.data);
}

START_TEST(the_estimate_finds_each_filter) {
    enum { SEGMENTS = 8 };
    struct random random = random_for_case(_i);
    struct lzd_verdict verdicts[SEGMENTS];
    estimate(make_media((enum lzd_filter_kind)_i, SEGMENTS * LZD_SEGMENT, &random), false,
             verdicts);
    int found = 0;
    for (size_t i = 0; i < SEGMENTS; i++)
        found += (int)verdicts[i].filter == _i;
    ck_assert_int_ge(found, SEGMENTS - 1);
}

START_TEST(the_estimate_wants_pairs_only_where_strings_recur) {
    struct random random = random_for_case(_i);
    struct lzd_verdict verdict;
    struct bytes text = make_text((enum text_kind)_i, LZD_SEGMENT, &random);
    for (size_t i = 0; _i == TEXT_LETTERS && i < text.size; i++)
        text.data[i] = (uint8_t) "ACGT"[random_below(&random, 4)];
    estimate(text, false, &verdict);
    ck_assert_int_eq(verdict.wants_pairs, _i != TEXT_NOISE && _i != TEXT_LETTERS);
    ck_assert_int_eq(verdict.is_noise, _i == TEXT_NOISE);
}

START_TEST(in_haste_a_few_repeats_are_not_enough) {
    struct random random = random_for_case(0);
    struct lzd_verdict verdict;
    struct bytes text = make_text(TEXT_NOISE, LZD_SEGMENT, &random);
    for (size_t at = 0; at + 8 <= text.size; at += 90)
        memcpy(text.data + at, "refrain", 8);
    estimate(text, _i, &verdict);
    ck_assert_int_eq(verdict.wants_pairs, !_i);
}

START_TEST(the_estimate_sees_both_ends_of_a_far_repeat) {
    struct random random = random_for_case(0);
    struct lzd_verdict verdicts[4];
    struct bytes text = make_text(TEXT_NOISE, 4 * LZD_SEGMENT, &random);
    memcpy(text.data + 3 * LZD_SEGMENT, text.data + LZD_SEGMENT + 7, LZD_SEGMENT);
    estimate(text, false, verdicts);
    for (size_t i = 0; i < 4; i++)
        ck_assert_int_eq(verdicts[i].wants_pairs, i % 2);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_filter_is_undone, 0, LZD_FILTERS);
    tcase_add_test(tests, filters_give_known_bytes);
    tcase_add_loop_test(tests, the_estimate_finds_each_filter, 0, LZD_VERSION_1_FILTERS);
    tcase_add_loop_test(tests, the_estimate_wants_pairs_only_where_strings_recur, 0, TEXT_KINDS);
    tcase_add_loop_test(tests, in_haste_a_few_repeats_are_not_enough, 0, 2);
    tcase_add_test(tests, the_estimate_sees_both_ends_of_a_far_repeat);
}

int main(void) { return run_tests("filters", add_tests); }
