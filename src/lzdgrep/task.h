/* task.h - the search of one file, as far as it can go before its turn to print */
#ifndef LZDGREP_TASK_H
#define LZDGREP_TASK_H

#include "grep.h"
#include "skim.h"

#include <lzd/dictionary.h>

/* What all tasks share, and none changes. */
struct plan {
    const struct arguments *arguments;
    const struct lzd_dictionary *dictionary;
    struct clues clues;
    int directory;     /* that we started in, and that a walk leaves */
    size_t short_text; /* Up to this size, an excerpt may share a run of grep. */
};

struct task {
    /* The caller sets these, and zeroes the rest. */
    const struct plan *plan;
    int fd;
    char *path; /* NULL for standard input */
    bool shows_names, is_one_of_many;
    struct turn turn;

    /* Asks for the turn, and waits for it if told to. */
    void (*ask)(struct task *task, bool waits);
    void *context;
    bool has_asked, is_done; /* for the caller */

    /* What is left to do, in its turn */
    enum { LEFT_NOTHING, LEFT_PLAIN_FILE, LEFT_EXCERPT, LEFT_RUN, LEFT_STATUS } left;
    int excerpt;   /* a file in memory, of tally.given bytes */
    bool ends_run; /* After a binary match grep starts with a separator, which we would double. */
    struct grep *grep; /* to finish; in any case to be freed */
    int status;
    bool has_failed, is_in_doubt; /* The second: a line that grep found may not be the text's. */
    struct tally tally;
};

/* Failures are reported here. */
void task_run(struct task *task);

#endif
