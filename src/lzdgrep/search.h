/* search.h - searching open files one after another, and the exit status that comes of it */
#ifndef LZDGREP_SEARCH_H
#define LZDGREP_SEARCH_H

#include "grep.h"

#include <lzd/dictionary.h>

enum { MAX_WAITING = 900 };

struct search {
    const struct arguments *arguments;
    const struct lzd_dictionary *dictionary;
    int directory; /* that we started in, and that a walk leaves */
    bool shows_names;

    struct operand waiting[MAX_WAITING]; /* for one run of grep */
    size_t waiting_count, most_waiting;
    size_t waiting_names, waiting_text; /* in bytes */
    size_t short_text;                  /* Up to this size, a restored text waits too. */
    bool has_run, has_found, had_trouble;
    int fatal_status; /* 0 while the search can go on */
};

/* `search` is zeroed. Whatever the result, call search_finish. */
bool search_begin(struct search *search, const struct arguments *arguments,
                  const struct lzd_dictionary *dictionary);

/* `path` is NULL for standard input. The file may be put off until search_catch_up. */
void search_file(struct search *search, int fd, const char *path);

/* Call it before anything that prints or may wait, so that all comes in order. */
void search_catch_up(struct search *search);

/* Catch up, which may make a message needless, and tell whether to print one. */
bool search_admits_message(void *context);

/* Report that a file could not be searched. */
void search_fail(struct search *search, const char *path, const char *cause);

/* Whether further files can make no difference. */
bool search_is_over(const struct search *search);

/* Returns the exit status. */
int search_finish(struct search *search);

#endif
