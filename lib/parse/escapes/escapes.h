/* escapes.h - the parser of the default level: LZD with escapes, on the paper's trie */
#ifndef LZD_PARSE_ESCAPES_ESCAPES_H
#define LZD_PARSE_ESCAPES_ESCAPES_H

#include "parse/free/method.h"

/* It has one effort, 0. */
extern const struct lzd_method lzd_escape_method;

#endif
