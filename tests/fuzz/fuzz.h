/* fuzz.h - what every fuzz target shares: its entry point, checks, and choices from its input */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_fail(const char *condition, const char *file, int line);

/* `fault` is from a checker: NULL, or the rule that is broken. */
#define REQUIRE_NO_FAULT(fault) fuzz_check(fault, __FILE__, __LINE__)
void fuzz_check(const char *fault, const char *file, int line);

/* The input, read as a series of choices. Past its end every choice is 0. */
struct tape {
    const uint8_t *data;
    size_t size;
};

/* A number below `limit`, from as few bytes as can give every such number. */
size_t take_below(struct tape *tape, size_t limit);

/* For a target whose whole input is an archive: choices that follow from all of its bytes. */
uint64_t seed_from(const uint8_t *data, size_t size);
size_t draw_below(uint64_t *seed, size_t limit);

/* From 1 to `most`, and small as often as large. */
size_t draw_size(uint64_t *seed, size_t most);

static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

#endif
