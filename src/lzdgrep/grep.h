/* grep.h - one run of grep. Failures are reported here. */
#ifndef LZDGREP_GREP_H
#define LZDGREP_GREP_H

#include "arguments.h"
#include "common/program.h"
#include "relay.h"

/* Anything above TROUBLE ends the search, and has the meaning that a shell gives it. */
enum { FOUND = 0, NOT_FOUND = 1, TROUBLE = 2 };

enum { OWN_PIPE = -1 };

struct grep_run {
    const struct arguments *arguments;
    int directory; /* where the paths start */
    bool shows_names;
    bool follows_a_match; /* An earlier run has selected a line. */
    bool is_trial;        /* It prints nothing but what is wrong with the patterns. */

    /* Without operands, grep reads `input` and calls it `label`, unless that is NULL. */
    const struct operand *operands;
    size_t count;
    int input; /* With OWN_PIPE it gets what grep_write is given. */
    const char *label;
};

/* One at a time. Whatever comes of it, call grep_finish. */
void grep_start(const struct grep_run *run);

/* Both are false once grep wants no more. The second waits until `fd` can be read. */
bool grep_write(const uint8_t *text, size_t size);
bool grep_await(void *unused, int fd);

/* Returns grep's status, as a shell would. */
int grep_finish(void);

#endif
