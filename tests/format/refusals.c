/* refusals.c - every rule of the format is applied, by the library and by the small decoder */
#include "format/flaws.h"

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

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, without_a_flaw_the_archive_is_sound, 0,
                        sizeof block_counts / sizeof *block_counts);
    tcase_add_loop_test(tests, each_flaw_is_refused_for_what_it_is, 0, NO_FLAW);
    tcase_add_test(tests, every_cut_is_a_truncation);
}

int main(void) { return run_tests("refusals", add_tests); }
