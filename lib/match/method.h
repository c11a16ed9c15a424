/* method.h - what every way of making a free parse offers */
#ifndef LZD_MATCH_METHOD_H
#define LZD_MATCH_METHOD_H

#include "base/cpu.h"
#include "match/matches.h"

struct lzd_prices; /* what a coding expects its symbols to cost; see match/prices.h */

/* The matches follow from the text, the effort, the prices and the order of the calls alone. */
struct lzd_method {
    /* NULL if memory runs out. `allocator` must outlive the result. Large tables wait for begin. */
    void *(*create)(const struct lzd_allocator *allocator, enum lzd_cpu cpu);
    void (*destroy)(void *state);

    /*
     * Start a block of at most `size` bytes, in time and memory in proportion to that. Each method
     * lists its own efforts. False if memory runs out.
     */
    bool (*begin)(void *state, uint32_t size, unsigned effort);

    /*
     * Parse from matches->at until it reaches `stop`, which is at most LZD_STRETCH further and not
     * past matches->size. The last match may run on past `stop`. At most one match is added for each
     * LZD_MIN_LENGTH bytes before `stop`, and one more. Between calls the owner may take the matches
     * away, add its own, move `anchor` and `at` forward, and change `size`. `prices` may be NULL.
     */
    void (*parse)(void *state, struct lzd_matches *matches, uint32_t stop,
                  const struct lzd_prices *prices);

    uint64_t (*memory)(uint32_t size, unsigned effort);
};

#endif
