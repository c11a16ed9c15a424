/* arguments.h - sorting the command line into what grep gets and the files to search */
#ifndef LZDGREP_ARGUMENTS_H
#define LZDGREP_ARGUMENTS_H

#include "common/words.h"

/* Like words_add, but these report a lack of memory. */
bool add_joined(struct words *words, const char *front, size_t front_size, const char *back);
bool add_word(struct words *words, const char *word);

struct arguments {
    struct words options; /* for grep, the patterns among them; fit to be used many times */
    struct words files;
    bool wants_help, wants_version;
};

/* Start from {0}, and free both lists whatever the result. Reports what is invalid. */
bool parse_arguments(char **argv, struct arguments *arguments);

#endif
