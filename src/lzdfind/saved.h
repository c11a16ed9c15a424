/* saved.h - indexes in files, for --save and --load. Failures are reported here. */
#ifndef LZDFIND_SAVED_H
#define LZDFIND_SAVED_H

#include "common/output/output.h"
#include "lzdfind/options.h"

bool starts_like_index(const void *start, size_t size);

/* Before the work: the output of --save, or NULL. It replaces only an index, or an empty file. */
struct output *open_index(const struct options *options);

/* The tree is finished. Whatever the result, the output is freed. */
bool save_index(const struct lzd_sst *tree, struct output *output);

/* The tree, or NULL. */
struct lzd_sst *load_index(const struct options *options);

#endif
