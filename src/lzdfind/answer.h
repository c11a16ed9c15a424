/* answer.h - searching the tree for each pattern, and printing what is found */
#ifndef LZDFIND_ANSWER_H
#define LZDFIND_ANSWER_H

#include "lzdfind/options.h"

/* The exit statuses, which are grep's. */
enum outcome { FOUND = 0, NOT_FOUND = 1, TROUBLE = 2 };

/* It stops early if `out` fails, and leaves that for the caller to report. */
enum outcome answer_patterns(struct lzd_sst *tree, const struct options *options,
                             struct printer *out);

#endif
