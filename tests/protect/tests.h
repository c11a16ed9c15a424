/* tests.h - the parts of the test program for protection */
#ifndef TESTS_PROTECT_TESTS_H
#define TESTS_PROTECT_TESTS_H

#include <check.h>

void add_code_tests(TCase *tests);
void add_writing_tests(TCase *tests);
void add_damage_tests(TCase *tests);
void add_reader_tests(TCase *tests);
void add_version_tests(TCase *tests);

#endif
