/* method.h - what every parser of literals and matches offers */
#ifndef LZD_MATCH_METHOD_H
#define LZD_MATCH_METHOD_H

#include "base/cpu.h"
#include "match/matches.h"

struct lzd_branches; /* in match/branches.h */
struct lzd_prices;   /* in match/prices.h */

/* One block's parse. */
struct lzd_parse_job {
    uint32_t size;   /* of the text, at most */
    unsigned effort; /* Each method lists its own. */
    enum lzd_cpu cpu;

    /* The first part of so many bytes of history. Those and the block are under 4 GiB. */
    const struct lzd_branches *dictionary;
    uint32_t history_size;
};

/* The matches follow from the text, the job, the prices and the order of the calls alone. */
struct lzd_method {
    /* The bytes of its state. The owner supplies them, starting on a cache line. */
    size_t (*memory)(const struct lzd_parse_job *job);

    /* Start a block, whatever the state holds, in time in proportion to its size. */
    void (*begin)(void *state, const struct lzd_parse_job *job);

    /*
     * Parse from matches->at until it reaches `stop`, which is at most LZD_STRETCH further and not
     * past matches->size. The last match may run on past `stop`. At most one is added for each
     * LZD_MIN_LENGTH bytes before `stop`, and one more. Between calls the owner may take the
     * matches away, add its own, move `anchor` and `at` forward, and change `size`. `prices` may be
     * NULL.
     */
    void (*parse)(void *state, struct lzd_matches *matches, uint32_t stop,
                  const struct lzd_prices *prices);
};

#endif
