/* method.h - what every way of making a free parse offers */
#ifndef LZD_PARSE_FREE_METHOD_H
#define LZD_PARSE_FREE_METHOD_H

#include "base/cpu.h"
#include "parse/free/halves.h"

struct lzd_prices; /* what a coding expects its symbols to cost; see parse/paths/prices.h */

/* The halves follow from the text, the effort, the prices and the order of the calls alone. */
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
     * Parse from halves->at until it reaches `stop`, which is at most LZD_STRETCH further and not
     * past halves->size. The last half may run on past `stop`. At most one half is added for each
     * LZD_MIN_LENGTH bytes before `stop`, and one more. Between calls the owner may take the halves
     * away, add its own, move `anchor` and `at` forward, and change `size`. `prices` may be NULL.
     */
    void (*parse)(void *state, struct lzd_halves *halves, uint32_t stop,
                  const struct lzd_prices *prices);

    uint64_t (*memory)(uint32_t size, unsigned effort);
};

#endif
