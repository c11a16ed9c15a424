/* grep.h - one run of grep */
#ifndef LZDGREP_GREP_H
#define LZDGREP_GREP_H

#include "arguments.h"

struct grep_run {
    const struct arguments *arguments;
    bool shows_names;
    bool follows_a_match;      /* An earlier run has selected a line. */
    const struct words *files; /* If this is NULL, grep reads `input` and calls it `label`. */
    int input;
    const char *label; /* NULL leaves the name to grep. */
};

/* Returns grep's status, as a shell would. */
int run_grep(const struct grep_run *run);

#endif
