/* dictionary.h - the file of -D or --patch-from, read and prepared */
#ifndef COMMON_DICTIONARY_H
#define COMMON_DICTIONARY_H

#include "output/original.h"
#include "output/rights.h"

#include <lzd/dictionary.h>

/* Zeroed, it is no file. */
struct dictionary_file {
    struct lzd_dictionary *prepared;
    void *bytes;
    struct original file;
    struct rights rights;
};

struct dictionary_use {
    bool is_old_version; /* It came from --patch-from. */
    bool to_compress;
    bool input_is_standard; /* The dictionary must then come from elsewhere. */
};

/* `path` may name a pipe. A failure is reported as a message, and leaves *file zeroed. */
bool dictionary_load(struct dictionary_file *file, const char *path, struct dictionary_use use);
void dictionary_unload(struct dictionary_file *file);

/* Whether `status` is that of the loaded file. Without it, its archives cannot be restored. */
bool dictionary_is_file(const struct dictionary_file *file, const struct stat *status);

/* Whether it is a regular file with a name, and so can be had again for restoring. */
bool dictionary_lasts(const struct dictionary_file *file);

#endif
