/* lazy.h - the parser of level 5: an LZ77 matcher with lazy matching */
#ifndef LZD_MATCH_LAZY_H
#define LZD_MATCH_LAZY_H

#include "match/method.h"

/* It has one effort, 0. */
extern const struct lzd_method lzd_lazy_method;

#endif
