/* guess.h - which filters a text might want, from a little of it; only a trial can tell */
#ifndef LZD_POLICY_GUESS_H
#define LZD_POLICY_GUESS_H

#include "filter/filter.h"

enum {
    LZD_MAX_GUESSES = 7,
    LZD_COST_ONE = 256 /* Costs are in bits a byte, times this. */
};

struct lzd_guesses {
    size_t count;
    struct lzd_filter filter[LZD_MAX_GUESSES];
};

static inline void lzd_guesses_add(struct lzd_guesses *guesses, struct lzd_filter filter) {
    guesses->filter[guesses->count++] = filter;
}

/* How far to look. */
struct lzd_reach {
    uint32_t record; /* in bytes */
    uint32_t row;    /* in records */
};

/* Add up to four filters for numbers. LZD_WORD bytes past the text are read. */
void lzd_guess_records(const uint8_t *bytes, uint32_t size, struct lzd_reach reach,
                       struct lzd_guesses *guesses);

/* The cost of what a filter for numbers leaves, by the sizes of a sample. 0 for other filters. */
uint32_t lzd_roughness(struct lzd_filter filter, const uint8_t *text, uint32_t size);

/* Add up to two filters for lines. All of the text is read. */
void lzd_guess_lines(const uint8_t *text, uint32_t size, struct lzd_guesses *guesses);

#endif
