/* child.h - processes, and the pipes between them. Failures are reported here. */
#ifndef LZDGREP_CHILD_H
#define LZDGREP_CHILD_H

#include <stdbool.h>
#include <sys/types.h>

/* Anything above TROUBLE ends the search, and has the meaning that a shell gives it. */
enum { FOUND = 0, NOT_FOUND = 1, TROUBLE = 2, CANNOT_RUN = 127, KILLED_BY = 128 };

struct child {
    pid_t id;   /* 0 for none */
    int output; /* the end of a pipe from its standard output */
};

/* It runs in the child, and returns the exit status. */
typedef int child_fn(const void *context);

/* The child has `input` as its standard input. */
bool child_start(struct child *child, int input, child_fn *work, const void *context);

/* Whether it has closed its output and all of that has been read. May wait for the first byte. */
bool child_has_no_more(const struct child *child, int milliseconds);

/* Wait for its end, and tell whether that is a failure. child_finish is still to be called. */
bool child_fails(const struct child *child);

/* Close the pipe, wait for the end, and return the status as a shell would. */
int child_finish(struct child *child);

int wait_for_process(pid_t id);

#endif
