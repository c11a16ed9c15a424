/* What the decoder makes of archives that are cut, changed, or not archives at all. */
#include "base/word.h"
#include "stream/archives.h"

#include <stdlib.h>

/* Decode, see that only the start of the text came out, and return the fault. */
static struct lzd_fault fault_of(struct bytes archive, struct bytes text) {
    struct outcome outcome = run_decoder(new_decoder(NULL), archive, text.size, 0, NULL);
    if (outcome.text.size > text.size ||
        memcmp(outcome.text.data, text.data, outcome.text.size) != 0)
        ck_abort_msg("a wrong byte came out");
    free(outcome.text.data);
    return outcome.fault;
}

/* A text whose archive is small and has this coding; those of the quick codings have blocks. */
static struct bytes small_text(enum lzd_coding coding, struct random *random) {
    if (coding == LZD_CODING_SLOTS || coding == LZD_CODING_FREE)
        return make_text(TEXT_FIBONACCI, SMALL_BLOCK + 100, random);
    if (lzd_is_modelled(coding))
        return make_text(TEXT_FIBONACCI, 300, random);
    struct bytes text = make_text(TEXT_NOISE, coding == LZD_CODING_STORED ? 100 : 4100, random);
    for (size_t i = 0; coding == LZD_CODING_HUFFMAN && i < text.size; i++)
        text.data[i] = (uint8_t) "ACGT"[text.data[i] % 4];
    return text;
}

START_TEST(every_truncation_and_every_flipped_bit_is_refused) {
    struct random random = random_for_case(_i);
    enum lzd_coding coding = (enum lzd_coding)_i;
    struct lzd_encoder_options options = {.level = lzd_is_modelled(coding) ? 8 : 6,
                                          .block_size = SMALL_BLOCK,
                                          .parse = lzd_has_pairs(coding) ? LZD_PARSE_GREEDY
                                                                         : LZD_PARSE_FREE};
    struct bytes text = small_text(coding, &random), archive = archive_of(&options, text);
    ck_assert_uint_gt(expect_restored(archive, text).chunks[_i], 0);
    for (size_t size = 0; size < archive.size; size++) {
        struct lzd_fault fault = fault_of((struct bytes){archive.data, size}, text);
        if (fault.status != LZD_ERR_TRUNCATED || fault.offset != size)
            ck_abort_msg("cut to %zu bytes: %s", size, lzd_status_message(fault.status));
    }
    for (size_t bit = 0; bit < 8 * archive.size; bit++) {
        archive.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
        struct lzd_fault fault = fault_of(archive, text);
        archive.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
        bool is_right = fault.status == LZD_ERR_TRUNCATED ||
                        (fault.status == LZD_ERR_UNSUPPORTED && bit / 8 == LZD_MAGIC_SIZE) ||
                        (fault.status == LZD_ERR_DAMAGED && fault.offset <= bit / 8 + LZD_MAX_HEAD);
        if (!is_right)
            ck_abort_msg("bit %zu: %s", bit, lzd_status_message(fault.status));
    }
    free(archive.data);
    free(text.data);
}

START_TEST(dropped_repeated_and_swapped_chunks_are_caught) {
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_NOISE, 6 * SMALL_BLOCK, &random);
    struct bytes archive = archive_of(
        &(struct lzd_encoder_options){.block_size = 3 * SMALL_BLOCK, .parse = LZD_PARSE_GREEDY},
        text);
    for (size_t number = 0; number < 6; number++) {
        struct lzd_record chunk;
        size_t at = find_record(archive, LZD_RECORD_CHUNK, number, &chunk);
        struct bytes own = {archive.data + at, chunk.size};
        struct bytes other = {archive.data +
                                  find_record(archive, LZD_RECORD_CHUNK, (number + 1) % 6, &chunk),
                              own.size};
        struct bytes changed[] = {replace(archive, at, own.size, (struct bytes){0}),
                                  replace(archive, at, 0, own),
                                  replace(archive, at, own.size, other)};
        for (size_t i = 0; i < LZD_COUNT(changed); i++) {
            struct outcome outcome = run_decoder(new_decoder(NULL), changed[i], text.size, 0, NULL);
            ck_assert_int_eq(outcome.status, LZD_ERR_DAMAGED);
            free(outcome.text.data);
            free(changed[i].data);
        }
    }
    free(archive.data);
    free(text.data);
}

static const struct trailer {
    const char *bytes;
    size_t size;
    enum lzd_status alone, after_frame;
} trailers[] = {
    {"", 0, LZD_ERR_TRUNCATED, LZD_DONE},
    {"\0", 1, LZD_ERR_FOREIGN, LZD_DONE},
    {"\0\0\0\0\0\0\0\0\0", 9, LZD_ERR_FOREIGN, LZD_DONE},
    {"\0\0\0\0\0\0\0\0x", 9, LZD_ERR_FOREIGN, LZD_ERR_TRAILING},
    {"x", 1, LZD_ERR_FOREIGN, LZD_ERR_TRAILING},
    {"some plain text", 15, LZD_ERR_FOREIGN, LZD_ERR_TRAILING},
    {"\x89PNG\r\n", 6, LZD_ERR_FOREIGN, LZD_ERR_TRAILING},
    {"xLZD\x9F\x10", 6, LZD_ERR_FOREIGN, LZD_ERR_TRAILING}, /* No head check is 31, */
    {"xLZD\x96\x11", 6, LZD_ERR_FOREIGN, LZD_ERR_TRAILING}, /* and this is no tag. */
    {"\x89L", 2, LZD_ERR_TRUNCATED, LZD_ERR_TRUNCATED},
};

START_TEST(other_data_is_named_or_passed_through) {
    struct random random = random_for_case(_i);
    struct bytes trailer = {(uint8_t *)trailers[_i].bytes, trailers[_i].size};
    struct bytes text = make_text(TEXT_WORDS, 100, &random), frame = archive_of(NULL, text);
    struct bytes inputs[] = {trailer, join(frame, trailer)},
                 copies[] = {trailer, join(text, trailer)};
    for (size_t i = 0; i < 2; i++) {
        struct outcome strict = run_decoder(new_decoder(NULL), inputs[i], 200, 4, &random);
        ck_assert_int_eq(strict.status, i ? trailers[_i].after_frame : trailers[_i].alone);
        expect_equal(strict.text, (struct bytes){text.data, i * text.size});
        struct lzd_decoder_options options = {.pass_through = true};
        struct outcome lenient = run_decoder(new_decoder(&options), inputs[i], 200, 4, &random);
        ck_assert_int_eq(lenient.status, LZD_DONE);
        expect_equal(lenient.text, copies[i]);
        free(strict.text.data);
        free(lenient.text.data);
    }
    free(inputs[1].data);
    free(copies[1].data);
    free(frame.data);
    free(text.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_truncation_and_every_flipped_bit_is_refused, LZD_CODING_STORED,
                        LZD_CODING_FREE_MODEL + 1);
    tcase_add_test(tests, dropped_repeated_and_swapped_chunks_are_caught);
    tcase_add_loop_test(tests, other_data_is_named_or_passed_through, 0, LZD_COUNT(trailers));
}

int main(void) { return run_tests("damage", add_tests); }
