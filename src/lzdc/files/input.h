/* input.h - which files may be read, and which may be replaced */
#ifndef LZDC_INPUT_H
#define LZDC_INPUT_H

#include "common/place.h"
#include "lzdc/arguments/options.h"

#include <sys/stat.h>

enum origin { ORIGIN_OPERAND, ORIGIN_WALK };

struct input {
    const struct place *place; /* NULL for standard input */
    const char *name;
    int fd;
    struct stat status; /* of the open file, when it was opened */
    struct stat entry;  /* of the name, which may be a link to that file */
};

/*
 * Open a file or, with -r, a directory; `entry` is what lstat has just said about it. Whatever the
 * options do not allow is reported and, where that can be known beforehand, never opened.
 */
bool input_open(struct input *input, const struct options *options, const struct place *place,
                const struct stat *entry, enum origin origin);
bool input_open_standard(struct input *input);

void input_close(struct input *input);

/* Whether it is a stream that is flushed as it comes, so that the archive is its only copy. */
bool is_live(const struct input *input, const struct options *options);

bool is_terminal(int fd, const struct stat *status);

#endif
