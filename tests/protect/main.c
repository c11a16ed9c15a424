/* main.c - the tests of protection */
#include "protect/tests.h"
#include "support/runner.h"

static void add_tests(TCase *tests) {
    add_code_tests(tests);
    add_writing_tests(tests);
    add_damage_tests(tests);
    add_reader_tests(tests);
    add_version_tests(tests);
}

int main(void) { return run_tests("protection", add_tests); }
