/* encoding.h - what editors put at the start of a text, and encodings that are not of bytes */
#ifndef LZDFIND_ENCODING_H
#define LZDFIND_ENCODING_H

#include <stddef.h>
#include <stdint.h>

/* The size of the UTF-8 byte-order mark that the text starts with, or 0. */
size_t mark_size(const uint8_t *bytes, size_t size);

/* iconv's name for the form of UTF-16 or UTF-32 that the text seems to be in, or NULL. */
const char *wide_encoding(const uint8_t *bytes, size_t size);

/* For printf, with that name twice. */
#define WIDE_ADVICE "is in %s; convert it first, as with iconv -f %s -t UTF-8"

#endif
