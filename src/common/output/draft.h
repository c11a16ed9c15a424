/*
 * draft.h - a file that does not have its name yet
 *
 * It lies in its own directory under a temporary name or none, readable by its owner alone, and a
 * signal that ends the process removes it. Every function that fails leaves the cause in errno.
 */
#ifndef COMMON_OUTPUT_DRAFT_H
#define COMMON_OUTPUT_DRAFT_H

#include "common/place.h"
#include "common/signals.h"

/* It must stay at its address until it is discarded. */
struct draft {
    struct place temporary; /* Its path is NULL while there is no such name. */
    struct doomed_file doomed;
    bool is_nameless;
};

/* Returns a descriptor for reading and writing, or -1. A nameless one is only a wish. */
int draft_create(struct draft *draft, const struct place *place, bool nameless);

/* Give it its name in one step. Unless it `replaces`, a name that is taken fails with EEXIST. */
bool draft_publish(struct draft *draft, int fd, const struct place *place, bool replaces);

/* Close `fd` unless it is -1, and remove the file if it is still a draft. Reports a failure. */
void draft_discard(struct draft *draft, int fd);

/* Whether a name in a directory is that of a draft, ours or another run's. */
bool is_draft_name(const char *name);

#endif
