/*
 * target.h - safe file replacement
 *
 * A file is written in its own directory under a temporary name or none, readable by its owner
 * alone. It gets its real name in one step, once it is complete and closed; until then an old file
 * of that name is untouched. Every failure is reported here.
 */
#ifndef LZDC_TARGET_H
#define LZDC_TARGET_H

#include "input.h"

enum target_kind {
    TARGET_NONE,
    TARGET_INHERITED, /* such as standard output: not ours to close */
    TARGET_DIRECT,    /* a fifo, a device, or a file that has its name already */
    TARGET_TEMPORARY
};

struct target {
    const struct options *options;
    enum target_kind kind;
    const char *name;
    int fd; /* -1 with TARGET_NONE */
    struct place place, temporary;
    bool is_nameless; /* A temporary file that lives only by `fd`, which stays open for that. */
    bool replaces;    /* A file has this name, and we have leave to replace it. */
    struct stat replaced;
};

/* Open the output that the options ask for. Whatever the result, call target_free afterwards. */
bool target_open(struct target *target, const struct options *options, const struct input *input);

/* Give a file its attributes, sync it if asked to, and close it. */
bool target_close(struct target *target, const struct input *input);

/* Give a temporary file its real name. Call it with signals deferred. */
bool target_publish(struct target *target);

/* Removes a temporary file that was not published. */
void target_free(struct target *target);

#endif
