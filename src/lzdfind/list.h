/* list.h - numbered strings from arguments and from lines of files: patterns, or code words */
#ifndef LZDFIND_LIST_H
#define LZDFIND_LIST_H

#include <lzd/dictionary.h>
#include <lzd/trie.h>

/* An array that grows. A zeroed struct is empty; the owner frees `items`. */
struct array {
    void *items;
    size_t count, capacity;
};

/* Make room for `more` items of `size` bytes, or say that there is none. */
bool array_reserve(struct array *array, size_t more, size_t size);

struct item {
    size_t number;        /* from 1 */
    size_t start, length; /* in the list's bytes */
};

/* A zeroed struct is empty. */
struct list {
    struct array items, bytes;
    size_t numbers; /* given out so far, to items and to empty lines */
};

/* Both report what goes wrong. */
bool list_add_string(struct list *list, const char *string);
bool list_add_lines(struct list *list, const char *path, const struct lzd_dictionary *dictionary);
void list_release(struct list *list);

size_t list_number(const struct list *list, size_t index);
struct lzd_letters list_letters(const struct list *list, size_t index);

/* The start of an item, for a message. */
struct excerpt {
    char text[80];
};

struct excerpt list_excerpt(const struct list *list, size_t index);

#endif
