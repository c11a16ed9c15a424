#include "lzdfind/encoding.h"

#include <stdbool.h>
#include <string.h>

#define STARTS_WITH(bytes, size, mark)                                                             \
    ((size) >= sizeof(mark) - 1 && memcmp(bytes, mark, sizeof(mark) - 1) == 0)

static const char utf8_mark[] = "\xEF\xBB\xBF";

size_t mark_size(const uint8_t *bytes, size_t size) {
    return STARTS_WITH(bytes, size, utf8_mark) ? strlen(utf8_mark) : 0;
}

/*
 * Whether this looks like unmarked UTF-16 with the high byte of each pair at offset `high`: either
 * it is all ASCII, or it has line ends and hardly a newline byte outside of them.
 */
static bool is_unmarked_utf16(const uint8_t *bytes, size_t size, size_t high) {
    size_t ascii = 0, line_ends = 0, other_newlines = 0;
    for (size_t at = 0; at + 1 < size; at += 2) {
        uint8_t high_byte = bytes[at + high], low_byte = bytes[at + 1 - high];
        ascii += high_byte == 0 && low_byte != 0;
        line_ends += high_byte == 0 && low_byte == '\n';
        other_newlines += high_byte == '\n' || (high_byte != 0 && low_byte == '\n');
    }
    return size % 2 == 0 && size > 2 && (2 * ascii == size || line_ends > other_newlines);
}

/* Whether this is ASCII in unmarked UTF-32, with the low byte of each four at offset `low`. */
static bool is_unmarked_utf32(const uint8_t *bytes, size_t size, size_t low) {
    for (size_t at = 0; at < size; at++)
        if (at % 4 == low ? bytes[at] < '\t' || bytes[at] > '~' : bytes[at] != 0)
            return false;
    return size % 4 == 0 && size > 4;
}

const char *wide_encoding(const uint8_t *bytes, size_t size) {
    if (STARTS_WITH(bytes, size, "\xFF\xFE\0\0") || STARTS_WITH(bytes, size, "\0\0\xFE\xFF"))
        return "UTF-32";
    if (STARTS_WITH(bytes, size, "\xFF\xFE") || STARTS_WITH(bytes, size, "\xFE\xFF"))
        return "UTF-16";
    if (is_unmarked_utf32(bytes, size, 0))
        return "UTF-32LE";
    if (is_unmarked_utf32(bytes, size, 3))
        return "UTF-32BE";
    if (is_unmarked_utf16(bytes, size, 1))
        return "UTF-16LE";
    return is_unmarked_utf16(bytes, size, 0) ? "UTF-16BE" : NULL;
}
