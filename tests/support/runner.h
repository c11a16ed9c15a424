/* runner.h - the main function of every unit test program, and its random numbers */
#ifndef TESTS_SUPPORT_RUNNER_H
#define TESTS_SUPPORT_RUNNER_H

#include <check.h>
#include <stdbool.h>
#include <stdint.h>

/* Run the tests that `add_tests` adds, and return the program's exit status. */
int run_tests(const char *name, void (*add_tests)(TCase *tests));

/* Under `make check-threads`, a program may leave out its cases that start no thread. */
bool wants_only_threads(void);

struct random {
    uint64_t state;
};

/* The numbers of one case. They follow from LZD_TEST_SEED, which a failed run prints. */
struct random random_for_case(int number);
uint64_t random_word(struct random *random);
uint32_t random_below(struct random *random, uint32_t limit);

#endif
