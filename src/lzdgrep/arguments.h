/* arguments.h - sorting the command line into what grep gets and the files to search */
#ifndef LZDGREP_ARGUMENTS_H
#define LZDGREP_ARGUMENTS_H

#include <stdbool.h>
#include <stddef.h>

/* Owns copies of its words. Once it has any, a NULL follows the last. */
struct words {
    char **items;
    size_t count;
};

/* Add `front`, cut to `front_size` bytes, joined with `back`. Reports a lack of memory. */
bool words_add(struct words *words, const char *front, size_t front_size, const char *back);
bool words_add_copy(struct words *words, const char *word);
void words_free(struct words *words);

struct arguments {
    struct words options; /* for grep, the patterns among them; fit to be used many times */
    struct words files;
    bool wants_help, wants_version;
};

/* Start from {0}, and free both lists whatever the result. Reports what is invalid. */
bool parse_arguments(char **argv, struct arguments *arguments);

#endif
