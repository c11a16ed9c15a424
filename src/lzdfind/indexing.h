/* indexing.h - from a file or an archive to its suffix tree */
#ifndef LZDFIND_INDEXING_H
#define LZDFIND_INDEXING_H

#include "lzdfind/options.h"

/* The tree of the whole input, or NULL after a message. */
struct lzd_sst *index_input(const struct options *options);

#endif
