/* search.h - searching open files, with their output in order, and the exit status that comes of it
 */
#ifndef LZDGREP_SEARCH_H
#define LZDGREP_SEARCH_H

#include "crew.h"

enum { MAX_WAITING = 900 };

struct search {
    const struct arguments *arguments;
    struct plan plan;
    struct crew crew;
    bool shows_names;

    struct operand waiting[MAX_WAITING]; /* for one run of grep */
    size_t waiting_count, most_waiting, most_tasks;
    size_t waiting_names, waiting_text; /* in bytes; restored text counts by a share */
    struct grep grep;
    struct tally tally;
    bool has_found, had_trouble;
    int fatal_status; /* 0 while the search can go on */
};

/* `search` is zeroed. Whatever the result, call search_finish. */
bool search_begin(struct search *search, struct arguments *arguments,
                  const struct lzd_dictionary *dictionary);

/* `path` is NULL for standard input. The descriptor is not kept, but the file may be put off until
 * search_catch_up. */
void search_file(struct search *search, int fd, const char *path);

/* Call it before anything that prints or may wait, so that all comes in order. */
void search_catch_up(struct search *search);

/* Catch up, which may make a message needless, and tell whether to print one. */
bool search_admits_message(struct search *search);

/* Report that a file could not be searched. */
void search_fail(struct search *search, const char *path, const char *cause);

/* Whether further files can make no difference. */
bool search_is_over(const struct search *search);

/* Returns the exit status. */
int search_finish(struct search *search);

#endif
