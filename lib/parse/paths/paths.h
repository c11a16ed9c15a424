/* paths.h - the strongest free parser: many candidates, and the cheapest path through them */
#ifndef LZD_PARSE_PATHS_PATHS_H
#define LZD_PARSE_PATHS_PATHS_H

#include "parse/free/method.h"

/* Each takes about 1.7 times as long as the one before. NORMAL gains 2.5%, and THOROUGH 0.7%. */
enum lzd_path_effort { LZD_PATH_QUICK, LZD_PATH_NORMAL, LZD_PATH_THOROUGH, LZD_PATH_EFFORTS };

/* Without prices, it learns those of coding 5 from the halves that it has made. */
extern const struct lzd_method lzd_path_method;

#endif
