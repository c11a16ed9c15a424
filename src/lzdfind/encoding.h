/* encoding.h - what editors put at the start of a text, and encodings that are not of bytes */
#ifndef LZDFIND_ENCODING_H
#define LZDFIND_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The size of the UTF-8 byte-order mark that the text starts with, or 0. */
size_t mark_size(const uint8_t *bytes, size_t size);

/* False, and reported, if it starts with the mark of UTF-16 or UTF-32. Four bytes tell. */
bool suits_bytes(const char *name, const uint8_t *bytes, size_t size);

#endif
