/* refusals.c - every rule of the format is applied, by the library and by the small decoder */
#include "format/flaws.h"

#include <lzd/dictionary.h>
#include <lzd/lzd.h>
#include <stdlib.h>
#include <string.h>

#define FLAW_OUTCOME(name, verdict, reason) {verdict, reason},
static const struct {
    enum verdict verdict;
    const char *reason;
} outcomes[] = {FLAWS(FLAW_OUTCOME)};

/* Around the sizes at which the index thins out. */
static const size_t block_counts[] = {2, 3, 4096, 4097, 8192, 8193};

START_TEST(without_a_flaw_the_archive_is_sound) {
    struct bytes archive = forge_archive(NO_FLAW, block_counts[_i]);
    struct bytes text = zeroed_bytes(strlen(FORGED_TEXT) + block_counts[_i] - 2);
    memset(text.data, '.', text.size);
    memcpy(text.data, FORGED_TEXT, sizeof FORGED_TEXT - 1);
    expect_text(archive, text);
    free(archive.data);
    free(text.data);
}
END_TEST

START_TEST(each_flaw_is_refused_for_what_it_is) {
    struct bytes archive = forge_archive((enum flaw)_i, 2);
    expect_refusal(archive, outcomes[_i].verdict, outcomes[_i].reason);
    free(archive.data);
}
END_TEST

START_TEST(every_cut_is_a_truncation) {
    struct bytes archive = forge_archive(GARBAGE_AFTER, 3);
    for (size_t size = 0; size + 1 < archive.size; size++)
        expect_refusal((struct bytes){archive.data, size}, TRUNCATED, outcomes[NO_END].reason);
    free(archive.data);
}
END_TEST

/* Each bit of a small archive of version 2 in turn: the two decoders come to the same verdict. */
START_TEST(a_flipped_bit_is_the_same_fault_to_both) {
    static const struct lzd_encoder_options options[] = {
        {.level = 1},
        {.level = 9, .live = true},
        {.block_size = LZD_MIN_BLOCK_SIZE},
        {.level = 2, .block_size = LZD_MIN_BLOCK_SIZE, .long_window = LZD_MIN_LONG_WINDOW}};
    struct random random = random_for_case(_i);
    struct bytes text = options[_i].block_size
                            ? make_text(TEXT_ONE_BYTE, LZD_MIN_BLOCK_SIZE + 9, &random)
                            : make_text(TEXT_WORDS, 150, &random);
    struct bytes archive = zeroed_bytes(1000);
    ck_assert_int_eq(lzd_compress(&options[_i], text.data, text.size, archive.data, &archive.size),
                     LZD_OK);
    for (size_t bit = 0; bit < 8 * archive.size; bit++) {
        archive.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
        struct result result = decode(archive.data, archive.size, NULL, 0, SIZE_MAX);
        free(result.text);
        ck_assert_int_ne(result.verdict, SOUND);
        size_t room = text.size;
        bool is_cut =
            result.verdict == TRUNCATED ||
            lzd_decompress(NULL, archive.data, archive.size, text.data, &room) == LZD_ERR_TRUNCATED;
        if (!is_cut) /* One may see a fault before the other misses the end. */
            expect_refusal(archive, result.verdict, result.reason);
        archive.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    free(archive.data), free(text.data);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, without_a_flaw_the_archive_is_sound, 0,
                        sizeof block_counts / sizeof *block_counts);
    tcase_add_loop_test(tests, each_flaw_is_refused_for_what_it_is, 0, NO_FLAW);
    tcase_add_test(tests, every_cut_is_a_truncation);
    tcase_add_loop_test(tests, a_flipped_bit_is_the_same_fault_to_both, 0, 4);
}

int main(void) { return run_tests("refusals", add_tests); }
