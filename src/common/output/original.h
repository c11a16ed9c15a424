/* original.h - a file as it was when it was read, and whether it may be let go */
#ifndef COMMON_OUTPUT_ORIGINAL_H
#define COMMON_OUTPUT_ORIGINAL_H

#include "common/place.h"

#include <sys/stat.h>

struct original {
    struct place place;
    struct stat status; /* of the file, when it was opened */
    struct stat entry;  /* of the name, which may be a link to that file */
};

/* Whether the name still stands for that file, with the same bytes. */
bool original_is_unchanged(const struct original *original);

/*
 * NULL if it is unchanged and, as far as the system can tell, nobody has it open for writing.
 * Otherwise the words that say why not. It takes a descriptor for a moment.
 */
const char *original_unrest(const struct original *original);

#define ORIGINAL_CHANGED "changed while it was being read"

#endif
