#include "support/runner.h"

#include "base/seed.h"

#include <stdio.h>
#include <stdlib.h>

enum { TIMEOUT_SECONDS = 600 };

static unsigned long long test_seed(void) {
    const char *text = getenv("LZD_TEST_SEED");
    return text ? strtoull(text, NULL, 10) : 1;
}

int run_tests(const char *name, void (*add_tests)(TCase *tests)) {
    Suite *suite = suite_create(name);
    TCase *tests = tcase_create(name);
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    if (failed)
        printf("To replay: LZD_TEST_SEED=%llu\n", test_seed());
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

bool wants_only_threads(void) { return getenv("LZD_ONLY_THREADS") != NULL; }

struct random random_for_case(int number) {
    uint64_t state = (uint64_t)test_seed() << 32 | (uint32_t)number;
    return (struct random){lzd_seed_next(&state)};
}

uint64_t random_word(struct random *random) { return lzd_seed_next(&random->state); }

uint32_t random_below(struct random *random, uint32_t limit) {
    return (uint32_t)((random_word(random) >> 32) * limit >> 32);
}
