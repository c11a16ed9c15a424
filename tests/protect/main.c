/* main.c - the tests of protection; without ISA-L, that the library says what it cannot do */
#include "protect/harm.h"
#include "protect/tests.h"

#include <stdlib.h>

START_TEST(what_needs_isal_is_unavailable) {
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(&(struct lzd_encoder_options){.protection = 1}, &encoder),
                     LZD_ERR_UNAVAILABLE);
    struct repaired repaired = repair(NULL, (struct bytes){0}, 0);
    ck_assert_int_eq(repaired.status, LZD_ERR_UNAVAILABLE);
    free(repaired.archive.data);
}

static void add_tests(TCase *tests) {
    if (!lzd_protection_is_available()) {
        tcase_add_test(tests, what_needs_isal_is_unavailable);
        return;
    }
    add_code_tests(tests);
    add_writing_tests(tests);
    add_damage_tests(tests);
    add_reader_tests(tests);
    add_version_tests(tests);
}

int main(void) { return run_tests("protection", add_tests); }
