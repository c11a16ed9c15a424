/* dictionary.h - the file of -D, or the chain of --patch-from, read and prepared */
#ifndef COMMON_DICTIONARY_H
#define COMMON_DICTIONARY_H

#include "link.h"
#include "output/original.h"
#include "output/rights.h"
#include "words.h"

/* Zeroed, it is no file. Whatever happens, end with dictionary_unload. */
struct dictionary_file {
    struct words paths;  /* oldest first */
    bool is_old_version; /* They came from --patch-from. */

    /* Once it is loaded: */
    const struct lzd_dictionary *prepared; /* the text of the last */
    struct link *last;
    struct original *files; /* one for each path, as are the rights */
    struct rights *rights;
};

/* Failures are reported as messages. */

/* --patch-from adds to a chain. Any other file takes the place of those named before. */
bool dictionary_name(struct dictionary_file *file, const char *path, bool is_old_version);

/* A path may name a pipe. With no path there is nothing to do. */
bool dictionary_load(struct dictionary_file *file, struct dictionary_use use);

/* False if the last file has turned out to be of no use: see link_close. */
bool dictionary_unload(struct dictionary_file *file);

/* Whether `status` is that of a loaded file. Without it, its archives cannot be restored. */
bool dictionary_is_file(const struct dictionary_file *file, const struct stat *status);

#endif
