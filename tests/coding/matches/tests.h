/* tests.h - the parts of the test program of coding 5 */
#ifndef TESTS_CODING_FREE_TESTS_H
#define TESTS_CODING_FREE_TESTS_H

#include "support/texts.h"

void add_array_tests(TCase *tests);
void add_refusal_tests(TCase *tests);

#endif
