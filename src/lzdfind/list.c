/*
 * list.c - reading lists as any editor may have saved them
 *
 * A line ends with LF or CRLF, or with CR in a file that has no LF; the last needs no end. A UTF-8
 * byte-order mark is dropped. All other bytes count, blanks too. The mark of UTF-16 or UTF-32 is
 * refused, as the text is searched as bytes.
 */
#include "lzdfind/input.h"

#include "common/report.h"

#include <stdlib.h>
#include <string.h>

bool array_reserve(struct array *array, size_t more, size_t size) {
    if (array->items && more <= array->capacity - array->count)
        return true;
    size_t most = SIZE_MAX / 4 / size, capacity = 2 * array->count + more + 1;
    void *items =
        array->count < most && more < most ? realloc(array->items, capacity * size) : NULL;
    if (!items)
        return report_error(NULL, "%s", lzd_status_message(LZD_ERR_MEMORY));
    array->items = items;
    array->capacity = capacity;
    return true;
}

static bool add_item(struct list *list, size_t start, size_t length) {
    if (!array_reserve(&list->items, 1, sizeof(struct item)))
        return false;
    struct item *items = list->items.items;
    items[list->items.count++] = (struct item){++list->numbers, start, length};
    return true;
}

bool list_add_string(struct list *list, const char *string) {
    size_t start = list->bytes.count, length = strlen(string);
    if (!array_reserve(&list->bytes, length + 1, 1))
        return false;
    memcpy((char *)list->bytes.items + start, string, length + 1);
    list->bytes.count += length;
    return add_item(list, start, length);
}

static bool read_whole(struct array *bytes, const char *path,
                       const struct lzd_dictionary *dictionary) {
    struct source source;
    if (!input_open(&source, path, dictionary))
        return false;
    const uint8_t *text;
    bool has_room = array_reserve(bytes, 0, 1);
    for (size_t size; has_room && (size = source_view(&source, &text)) > 0; bytes->count += size)
        if ((has_room = array_reserve(bytes, size, 1)))
            memcpy((uint8_t *)bytes->items + bytes->count, text, size);
    input_close(&source);
    return has_room && !source.has_failed;
}

static bool split_lines(struct list *list, size_t at) {
    const uint8_t *bytes = list->bytes.items;
    size_t size = list->bytes.count;
    int line_end = memchr(bytes + at, '\n', size - at) ? '\n' : '\r';
    while (at < size) {
        const uint8_t *end = memchr(bytes + at, line_end, size - at);
        size_t whole = end ? (size_t)(end - bytes) - at : size - at;
        size_t length = whole - (whole && bytes[at + whole - 1] == '\r');
        if (length == 0)
            list->numbers++;
        else if (!add_item(list, at, length))
            return false;
        at += whole + 1;
    }
    return true;
}

bool list_add_lines(struct list *list, const char *path, const struct lzd_dictionary *dictionary) {
    size_t start = list->bytes.count;
    if (!read_whole(&list->bytes, path, dictionary))
        return false;
    const uint8_t *bytes = (const uint8_t *)list->bytes.items + start;
    size_t size = list->bytes.count - start;
    return suits_bytes(input_name(path), bytes, size) &&
           split_lines(list, start + mark_size(bytes, size));
}

void list_release(struct list *list) {
    free(list->items.items);
    free(list->bytes.items);
}

size_t list_number(const struct list *list, size_t index) {
    return ((const struct item *)list->items.items)[index].number;
}

struct lzd_letters list_letters(const struct list *list, size_t index) {
    const struct item *item = (const struct item *)list->items.items + index;
    return (struct lzd_letters){list->bytes.items, item->start, item->length};
}

struct excerpt list_excerpt(const struct list *list, size_t index) {
    static const char zero[] = "<NUL>", more[] = "...";
    struct lzd_letters letters = list_letters(list, index);
    const char *bytes = (const char *)letters.bytes + letters.start;
    struct excerpt excerpt = {0};
    size_t used = 0, at = 0;
    for (; at < letters.length && used + sizeof zero + sizeof more < sizeof excerpt.text; at++) {
        size_t size = bytes[at] ? 1 : sizeof zero - 1;
        memcpy(excerpt.text + used, bytes[at] ? bytes + at : zero, size);
        used += size;
    }
    if (at < letters.length)
        memcpy(excerpt.text + used, more, sizeof more);
    return excerpt;
}
