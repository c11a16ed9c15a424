/* search.h - searching open files one after another, and the exit status that comes of it */
#ifndef LZDGREP_SEARCH_H
#define LZDGREP_SEARCH_H

#include "arguments.h"
#include "common/dictionary.h"

struct search {
    /* The caller sets these, and zeroes the rest. */
    const struct arguments *arguments;
    const struct dictionary_file *dictionary;
    bool shows_names;

    struct words waiting; /* plain files, for one run of grep */
    size_t waiting_size;
    bool has_found, had_trouble;
    int fatal_status; /* 0 while the search can go on */
};

/* `path` is NULL for standard input. A plain file may be put off until search_catch_up. */
void search_file(struct search *search, int fd, const char *path);

/* Call it before anything that prints or may wait, so that all comes in order. */
void search_catch_up(struct search *search);

/* Report that a file could not be searched. */
void search_fail(struct search *search, const char *path, const char *cause);

/* Whether further files can make no difference. */
bool search_is_over(const struct search *search);

/* Returns the exit status. */
int search_finish(struct search *search);

#endif
