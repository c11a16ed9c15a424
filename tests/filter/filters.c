/* The filters, against their specification. */
#include "base/word.h"
#include "filter/models.h"
#include "filter/records.h"
#include "support/runner.h"

#include <stdlib.h>

/* Mostly few columns and short rows, so that a short text has many of each. */
static struct lzd_filter random_filter(int kind, struct random *random) {
    struct lzd_filter filter = {.kind = (enum lzd_filter_kind)kind};
    if (kind == LZD_FILTER_RECORDS || kind == LZD_FILTER_COUNTERS)
        filter.parameter = (uint32_t)random_word(random);
    if (kind != LZD_FILTER_RECORDS)
        return filter;
    filter.kept = random_below(random, 2) ? (uint32_t)random_word(random) : 0;
    if (random_below(random, 10) > 0)
        filter.parameter = filter.parameter % 256 |
                           random_below(random, 1U << random_below(random, 7)) << 8 |
                           random_below(random, 1U << random_below(random, 7)) << 17;
    return filter;
}

/* Bytes that the filter looks for, so that its patterns overlap in every way. */
static void fill(uint8_t *text, size_t size, int kind, struct random *random) {
    static const char *const telling[LZD_FILTERS] = {
        [LZD_FILTER_X86] = "\xE8\x8B\x8D\x05\x3D\xFF",
        [LZD_FILTER_ARM64] = "\x94\x97\xFF",
        [LZD_FILTER_ARM64_PAGES] = "\x94\x97\xFF\x90\xB0\xF0\x91",
        [LZD_FILTER_RISCV] = "\xEF\x17\x97\x03\x07\x13\x67\x80\xF0",
        [LZD_FILTER_SORTED] = "aaaaab\n\x8A",
        [LZD_FILTER_COUNTERS] = "\n,,/:00001599999"};
    const char *bytes = telling[kind] ? telling[kind] : "\xFF";
    uint32_t count = (uint32_t)strlen(bytes) + 1, period = 1 + random_below(random, 70);
    bool repeats = random_below(random, 2);
    for (size_t i = 0; i < size; i++) {
        uint32_t pick = random_below(random, count + 1);
        text[i] = pick < count ? (uint8_t)bytes[pick] : (uint8_t)random_word(random);
        if (repeats && i >= period && random_below(random, 20) > 0)
            text[i] = text[i - period];
    }
}

/* The buffers have no byte to spare, so that a sanitizer sees every overrun. */
START_TEST(undoing_agrees_with_the_model_and_applying_reverses_it) {
    struct random random = random_for_case(_i);
    for (int round = 0; round < (_i < LZD_FILTER_RECORDS ? 300 : 1500); round++) {
        size_t size = 1 + random_below(&random, round % 4 ? 100 : MODEL_MAX_SIZE);
        uint32_t offset = random_below(&random, 1 << 28);
        struct lzd_filter filter = random_filter(_i, &random);
        uint8_t *coded = malloc(size), *text = malloc(size), *other = malloc(size);
        ck_assert(coded && text && other);
        fill(coded, size, _i, &random);
        lzd_filter_undo(filter, coded, size, offset, text);
        model_undo(filter, memcpy(other, coded, size), size, offset);
        bool agrees = memcmp(text, other, size) == 0;
        lzd_filter_apply(filter, text, size, offset, other);
        if (!agrees || memcmp(text, coded, size) != 0)
            ck_abort_msg("round %d: %s", round, agrees ? "not reversed" : "unlike the model");
        free(coded), free(text), free(other);
    }
}

START_TEST(the_examples_of_the_specification) {
    static const struct {
        struct lzd_filter filter;
        size_t size;
        const char *coded, *text;
    } examples[] = {
        {{.kind = LZD_FILTER_X86}, 5, "\xE8\x00\x01\x00\x00", "\xE8\xFB\xFF\xFF\xFF"},
        {{.kind = LZD_FILTER_ARM64}, 4, "\x3F\x00\x00\x94", "\xFF\xFF\xFF\x97"},
        {{.kind = LZD_FILTER_DELTA_16LE}, 4, "\x00\x02\x01\x00", "\x00\x01\xFF\x00"},
        {{LZD_FILTER_RECORDS, 0x11, 0}, 6, "\x02\x02\x04\x02\x00\x00", "\x01\x01\x02\x01\x04\x01"},
        {{.kind = LZD_FILTER_RISCV}, 8, "\xEF\x00\x00\x84\0\0\0\0", "\xEF\x00\x80\x00\0\0\0\0"},
        {{.kind = LZD_FILTER_SORTED}, 5, "ab\n\0c", "ab\nac"},
        {{LZD_FILTER_COUNTERS, 1, 0}, 6, "99\n002", "99\n101"}};
    for (size_t i = 0; i < LZD_COUNT(examples); i++) {
        uint8_t text[LZD_WORD];
        lzd_filter_undo(examples[i].filter, (const uint8_t *)examples[i].coded, examples[i].size,
                        0x100, text);
        ck_assert_mem_eq(text, examples[i].text, examples[i].size);
    }
}

START_TEST(parameters_come_back_and_are_refused_if_cut_short) {
    struct random random = random_for_case(_i);
    struct lzd_filter filter = random_filter(_i, &random);
    uint8_t bytes[LZD_MAX_FILTER_PARAMETERS];
    size_t size = lzd_filter_write(filter, bytes);
    for (size_t given = 0; given <= size; given++) {
        struct lzd_fields in = {.bytes = bytes, .size = given};
        struct lzd_filter read = lzd_filter_read(filter.kind, &in), none = {0};
        ck_assert_int_eq(in.status, given < size ? LZD_ERR_DAMAGED : LZD_OK);
        ck_assert(lzd_is_same_filter(read, given < size ? none : filter));
    }
}

START_TEST(a_parameter_of_33_bits_is_refused) {
    uint8_t bytes[2 * LZD_MAX_FILTER_PARAMETERS];
    size_t size = lzd_put_varint(bytes, _i == 0 ? (uint64_t)1 << 32 : 1);
    size += lzd_put_varint(bytes + size, _i == 1 ? (uint64_t)1 << 32 : 1);
    struct lzd_fields in = {.bytes = bytes, .size = size};
    lzd_filter_read(LZD_FILTER_RECORDS, &in);
    ck_assert_int_eq(in.status, LZD_ERR_DAMAGED);
}

START_TEST(a_moved_filter_keeps_to_its_columns) {
    struct lzd_layout layout = {.skip = 1, .columns = 5, .width = 4, .kept = 0x03}, moved;
    ck_assert(lzd_layout_of(lzd_filter_moved(lzd_filter_for(&layout), 100 + 6), &moved));
    ck_assert_uint_eq(moved.skip, 3);    /* Column 2 starts there, */
    ck_assert_uint_eq(moved.kept, 0x18); /* so the old columns 0 and 1 come last. */
    layout = (struct lzd_layout){.columns = 3, .width = 1, .across = true};
    ck_assert(lzd_layout_of(lzd_filter_moved(lzd_filter_for(&layout), 1 << 16), &moved));
    ck_assert_uint_eq(moved.skip, 2);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, undoing_agrees_with_the_model_and_applying_reverses_it, 0,
                        LZD_FILTERS);
    tcase_add_test(tests, the_examples_of_the_specification);
    tcase_add_loop_test(tests, parameters_come_back_and_are_refused_if_cut_short, 0, LZD_FILTERS);
    tcase_add_loop_test(tests, a_parameter_of_33_bits_is_refused, 0, 2);
    tcase_add_test(tests, a_moved_filter_keeps_to_its_columns);
}

int main(void) { return run_tests("filters", add_tests); }
