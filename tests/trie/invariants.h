/* invariants.h - checkers that look inside. Each returns NULL, or the rule that is broken. */
#ifndef TESTS_TRIE_INVARIANTS_H
#define TESTS_TRIE_INVARIANTS_H

#include "trie/core/keys.h"

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return #condition;                                                                     \
    } while (0)

#define PASS_ON(call)                                                                              \
    do {                                                                                           \
        const char *broken_rule = (call);                                                          \
        if (broken_rule)                                                                           \
            return broken_rule;                                                                    \
    } while (0)

const char *nma_fault(const struct lzd_nma *nma);

/* Also checks all of its dictionaries, and its tree of marks. It recurses once per micro trie. */
const char *trie_fault(const struct lzd_trie *trie);

#endif
