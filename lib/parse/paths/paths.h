/* paths.h - the strongest free parser: many candidates, and the cheapest path through them */
#ifndef LZD_PARSE_PATHS_PATHS_H
#define LZD_PARSE_PATHS_PATHS_H

#include "parse/free/method.h"

/* Each takes about 1.5 times as long as the one before. */
enum lzd_path_effort {
    LZD_PATH_FACTORS, /* LZD with escapes, for short texts: it touches the least memory */
    LZD_PATH_QUICK, /* This and the next are LZ77. */
    LZD_PATH_NORMAL, /* about 2% smaller than QUICK on long texts */

    LZD_PATH_EFFORTS
};

/* Without prices, it learns those of coding 5 from the halves that it has made. */
extern const struct lzd_method lzd_path_method;

#endif
