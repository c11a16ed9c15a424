/* expect.h - assertions for hot loops. Check's own write to a file each time that they pass. */
#ifndef TESTS_TRIE_EXPECT_H
#define TESTS_TRIE_EXPECT_H

#include "support/runner.h"

#define EXPECT(condition) ((condition) ? (void)0 : ck_abort_msg("not so: %s", #condition))

/* `fault` is from a checker: NULL, or the rule that is broken. */
static inline void expect_no_fault(const char *fault) {
    if (fault)
        ck_abort_msg("not so: %s", fault);
}

#endif
