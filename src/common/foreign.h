/* foreign.h - telling from its first bytes what kind of file this is */
#ifndef COMMON_FOREIGN_H
#define COMMON_FOREIGN_H

#include <stdbool.h>
#include <stddef.h>

/* No test here looks further into a file. */
enum { MAGIC_SIZE = 8 };

struct foreign_format {
    const char *name;   /* "gzip" */
    const char *opener; /* "gunzip" */
    const char *filter; /* a program that restores it given -dc; NULL if none is needed or known */
};

/* For printf, with the name and the opener. */
#define FOREIGN_ADVICE "this is %s data, which %s opens"

/* The other compressed format that starts with these bytes, or NULL. */
const struct foreign_format *identify_foreign_format(const void *start, size_t size);

bool starts_like_lzd(const void *start, size_t size);

/* Whether more bytes could change the answers above. */
bool could_start_magic(const void *start, size_t size);

#endif
