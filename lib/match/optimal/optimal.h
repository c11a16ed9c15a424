/* optimal.h - the optimal parse: many candidates, and the cheapest path through them */
#ifndef LZD_MATCH_OPTIMAL_OPTIMAL_H
#define LZD_MATCH_OPTIMAL_OPTIMAL_H

#include "match/method.h"

/* From HASTY on they are LZ77, and each takes about 1.5 times as long as the one before. */
enum lzd_optimal_effort {
    LZD_OPTIMAL_FACTORS, /* LZD with escapes. This and the next are lean, for short texts. */
    LZD_OPTIMAL_HASTY,
    LZD_OPTIMAL_QUICK,
    LZD_OPTIMAL_NORMAL, /* about 2% smaller than QUICK on long texts */

    LZD_OPTIMAL_EFFORTS
};

/* Without prices, it learns those of coding 5 from the matches that it has made. */
extern const struct lzd_method lzd_optimal_method;

#endif
