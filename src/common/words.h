/* words.h - a growing list of strings, fit to be an argv */
#ifndef COMMON_WORDS_H
#define COMMON_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Owns copies of its words. Start from {0}. Once it has any, a NULL follows the last. */
struct words {
    char **items;
    size_t count, capacity;
};

/* Add `front`, cut to `front_size` bytes, joined with `back`. False, with errno, if that fails. */
bool words_add(struct words *words, const char *front, size_t front_size, const char *back);

/* By bytes, whatever the locale. */
void words_sort(struct words *words);

/* Add the names in an open directory, and sort. False, with errno, if some could not be read. */
bool words_of_directory(struct words *names, int directory);

void words_free(struct words *words);

#endif
