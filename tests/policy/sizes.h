/* sizes.h - whole archives of inputs that have tripped up compressors, against their bounds */
#ifndef TESTS_BLOCK_PLAN_SIZES_H
#define TESTS_BLOCK_PLAN_SIZES_H

#include "support/runner.h"

void add_size_tests(TCase *tests);

#endif
