/* input.h - what lzdfind reads: texts, and lists of patterns or words. Failures are reported. */
#ifndef LZDFIND_INPUT_H
#define LZDFIND_INPUT_H

#include "common/reader/source.h"

#include <lzd/trie.h>

/* ---- Texts, by a path or "-" ---- */

bool is_standard_input(const char *path);
const char *input_name(const char *path);

/* A failure leaves nothing to close. `dictionary` may be NULL. */
bool input_open(struct source *source, const char *path, const struct lzd_dictionary *dictionary);
void input_close(struct source *source);

/* The size of the UTF-8 byte-order mark that the text starts with, or 0. */
size_t mark_size(const uint8_t *bytes, size_t size);

/* False if it starts with the mark of UTF-16 or UTF-32. Four bytes tell. */
bool suits_bytes(const char *name, const uint8_t *bytes, size_t size);

/* ---- Numbered strings, from arguments and from lines of files (list.c) ---- */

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
