/* escapes.h - the parser of the default level: LZD with escapes, on the paper's trie */
#ifndef LZD_FACTORIZE_ESCAPES_H
#define LZD_FACTORIZE_ESCAPES_H

#include "match/method.h"

/* It has one effort, 0. */
extern const struct lzd_method lzd_escape_method;

#endif
