/* words.c - a growing list of strings, fit to be an argv */
#include "words.h"

#include <stdlib.h>
#include <string.h>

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

void words_free(struct words *words) {
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
}
