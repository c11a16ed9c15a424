/* filters.h - really coding a sample of a segment in each way that might suit it */
#ifndef LZD_POLICY_FILTERS_H
#define LZD_POLICY_FILTERS_H

#include "filter/lines.h"
#include "filter/records.h"
#include "policy/guess.h"
#include "policy/trial.h"

/* What the sample took, in bytes. */
struct lzd_sizes {
    uint32_t parsed, plain; /* with the filter that won */
    uint32_t unfiltered;    /* the lesser of the two without it */
};

struct lzd_finding {
    struct lzd_filter filter;
    struct lzd_sizes sizes;
};

struct lzd_filter_trial {
    const uint8_t *segment;
    uint32_t size, sample_size;
    const struct lzd_guesses *guesses;
    struct lzd_filter present; /* It need not win by as much, as a change of filter loses copies. */
    const struct lzd_setup *setup; /* If not NULL, it parses in place of the quick parser. */
};

/* Whether both are for numbers, or both for lines. */
static inline bool lzd_are_akin(enum lzd_filter_kind one, enum lzd_filter_kind other) {
    return (lzd_is_for_numbers(one) && lzd_is_for_numbers(other)) ||
           (lzd_is_for_lines(one) && lzd_is_for_lines(other));
}

/* Adds what the trials are charged to *work. False if memory runs out. */
bool lzd_try_filters(struct lzd_trial *trial, const struct lzd_filter_trial *sampling,
                     struct lzd_finding *finding, uint64_t *work);

#endif
