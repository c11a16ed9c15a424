/* flags.h - reads a command line by a table of its flags, and explains what is mistyped */
#ifndef COMMON_FLAGS_H
#define COMMON_FLAGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum request { REQUEST_WORK, REQUEST_HELP, REQUEST_VERSION, REQUEST_LICENSE, REQUEST_INVALID };

/* A flag has every effect whose field is set. A table of up to 128 ends with a zeroed one. */
struct flag {
    const char *name; /* It may lack this, or its letter. */
    char letter;
    const char *expected; /* What its value must be, in words. NULL if it takes none. */
    const char *implied;  /* makes the value optional, and stands for it unless it is "" */

    bool *given;
    unsigned *choice, chosen;
    enum request request;     /* The rest of the line is not read. */
    const char *const *names; /* up to a NULL: the value's place among them is chosen instead */
    const char **text;        /* which must not be empty */
    uint64_t *size, *number, least, most;
    bool (*take)(void *context, const char *value); /* false, maybe after an error of its own */
};

/* The operands are gathered from argv[1] on. REQUEST_INVALID has been reported. */
enum request parse_flags(const struct flag *flags, void *context, int argc, char **argv,
                         size_t *operand_count);

#endif
