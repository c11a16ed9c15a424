/* words.c - a growing list of strings, fit to be an argv */
#include "words.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool words_add(struct words *words, const char *front, size_t front_size, const char *back) {
    if (words->count == words->capacity) {
        size_t capacity = 2 * words->capacity + 1;
        char **items = realloc(words->items, (capacity + 1) * sizeof *items);
        if (!items)
            return false;
        words->items = items;
        words->capacity = capacity;
    }
    char *word = malloc(front_size + strlen(back) + 1);
    if (!word)
        return false;
    memcpy(word, front, front_size);
    (void)stpcpy(word + front_size, back);
    words->items[words->count++] = word;
    words->items[words->count] = NULL;
    return true;
}

static int compare(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void words_sort(struct words *words) {
    if (words->count > 1)
        qsort(words->items, words->count, sizeof *words->items, compare);
}

/* Leaves errno at 0 if all names were read. */
static void read_names(DIR *stream, struct words *names) {
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(stream);
        if (!entry)
            return;
        bool is_child = strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
        if (is_child && !words_add(names, "", 0, entry->d_name))
            return;
    }
}

bool words_of_directory(struct words *names, int directory) {
    int fd = dup(directory);
    DIR *stream = fd >= 0 ? fdopendir(fd) : NULL;
    if (stream)
        read_names(stream, names);
    int error = errno;
    if (stream)
        (void)closedir(stream);
    else if (fd >= 0)
        (void)close(fd);
    words_sort(names);
    errno = error;
    return error == 0;
}

void words_free(struct words *words) {
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
}
