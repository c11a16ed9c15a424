/* factors.h - the free parser of the middle levels: LZD's rule on a hashed packed trie */
#ifndef LZD_PARSE_FREE_FACTORS_H
#define LZD_PARSE_FREE_FACTORS_H

#include "parse/free/method.h"

enum lzd_factor_effort { LZD_FACTORS_QUICK, LZD_FACTORS_FULL, LZD_FACTOR_EFFORTS };

extern const struct lzd_method lzd_factor_method;

#endif
