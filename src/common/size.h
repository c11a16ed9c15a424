/* size.h - numbers and byte counts, as people type and read them */
#ifndef COMMON_SIZE_H
#define COMMON_SIZE_H

#include <stdbool.h>
#include <stdint.h>

/* Decimal digits and nothing else. False if `text` is not that, or does not fit. */
bool parse_number(const char *text, uint64_t *number);

/* A number that may have a fraction, times `unit` and rounded down. Returns the rest, or NULL. */
const char *parse_decimal_prefix(const char *text, uint64_t unit, uint64_t *product);

/* A number, then perhaps K, M, G or T for a power of 1024, in either case; B or iB may follow. With
 * such a unit the number may have a fraction. */
bool parse_size(const char *text, uint64_t *size);

/* Like parse_size, but the size may be followed by more. Returns that rest, or NULL. */
const char *parse_size_prefix(const char *text, uint64_t *size);

struct size_text {
    char text[16];
};

/* Such as "512 B" or "1.5 MiB". */
struct size_text format_size(uint64_t size);

#endif
