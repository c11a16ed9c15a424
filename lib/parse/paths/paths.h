/* paths.h - the strongest free parser: many candidates, and the cheapest path through them */
#ifndef LZD_PARSE_PATHS_PATHS_H
#define LZD_PARSE_PATHS_PATHS_H

#include "parse/free/method.h"

/* From HASTY on they are LZ77, and each takes about 1.5 times as long as the one before. */
enum lzd_path_effort {
    LZD_PATH_FACTORS, /* LZD with escapes. This and the next touch little memory, for short texts.
                       */
    LZD_PATH_HASTY,
    LZD_PATH_QUICK,
    LZD_PATH_NORMAL, /* about 2% smaller than QUICK on long texts */

    LZD_PATH_EFFORTS
};

/* Without prices, it learns those of coding 5 from the halves that it has made. */
extern const struct lzd_method lzd_path_method;

#endif
