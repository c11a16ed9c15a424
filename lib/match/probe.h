/* probe.h - the fastest parser: a greedy LZ77 matcher */
#ifndef LZD_MATCH_PROBE_H
#define LZD_MATCH_PROBE_H

#include "match/method.h"

enum lzd_probe_effort {
    LZD_PROBE_HASTY,
    LZD_PROBE_QUICK,
    LZD_PROBE_TWICE, /* This and the next probe a second table, by a longer key. */
    LZD_PROBE_WIDE,
    LZD_PROBE_EFFORTS
};

extern const struct lzd_method lzd_probe_method;

#endif
