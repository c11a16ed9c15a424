/* saved.h - indexes in files, for --save and --load. Failures are reported here. */
#ifndef LZDFIND_SAVED_H
#define LZDFIND_SAVED_H

#include "lzdfind/options.h"

bool starts_like_index(const void *start, size_t size);

/* Whether `path` is free, or holds nothing that would be missed: an index, or no bytes. */
bool may_save_to(const char *path);

/* The tree is finished. A file is replaced in one step, or not at all. */
bool save_index(const struct lzd_sst *tree, const struct options *options);

/* The tree, or NULL. */
struct lzd_sst *load_index(const struct options *options);

#endif
