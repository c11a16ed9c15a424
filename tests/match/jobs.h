/* jobs.h - runs a parser of matches as its owner may, and judges its matches */
#ifndef TESTS_MATCH_JOBS_H
#define TESTS_MATCH_JOBS_H

#include "match/method.h"
#include "support/texts.h"

/* ck_assert notes each place that it passes, which is too slow for an inner loop. */
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg("%s", #condition);                                                        \
    } while (0)

struct job {
    const struct lzd_method *method;
    unsigned effort;
    struct bytes text;
    const struct lzd_prices *prices;
    int meddling; /* If not 0, it seeds an owner who does all that a method must allow. */
};

/* Just the memory that the method asks for, full of junk. */
void *state_for(struct job job);

/* The parser sees a copy of the text, with other junk on each processor where none has arrived. */
struct lzd_matches parse_with(void *state, enum lzd_cpu cpu, struct job job);

/* The same with a state of its own. */
struct lzd_matches parse_on(enum lzd_cpu cpu, struct job job);

void free_matches(struct lzd_matches matches);
void assert_same_matches(struct lzd_matches a, struct lzd_matches b);

/* Every match is a true repeat, by the suffix array too, and on every processor. Frees the text. */
void check_job(struct job job);

#endif
