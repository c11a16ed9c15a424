/*
 * printer.h - buffered text output to a descriptor
 *
 * Unlike stdio it waits on a non-blocking descriptor. The first failure sticks, so one check of
 * printer_flush covers everything printed before it.
 */
#ifndef COMMON_PRINTER_H
#define COMMON_PRINTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum { PRINTER_CAPACITY = 64 << 10 };

struct printer {
    int fd;
    int error; /* the errno of the first failure, or 0 */
    size_t used;
    char buffer[PRINTER_CAPACITY];
};

void printer_init(struct printer *printer, int fd);

void print_bytes(struct printer *printer, const void *bytes, size_t size);
void print_text(struct printer *printer, const char *text);

/* Control characters (C0, DEL, C1) and bytes that are not UTF-8 come out as \n, \t or \xNN, and a
 * backslash is doubled. */
void print_escaped(struct printer *printer, const char *text);

/* A number in decimal and one more character, several times as fast as print_format. */
void print_number(struct printer *printer, uint64_t number, char after);

/* For pieces shorter than half of the capacity. */
PRINTF_LIKE(2) void print_format(struct printer *printer, const char *format, ...);

/* False, with the cause in errno, if this or any earlier write failed. */
bool printer_flush(struct printer *printer);

#endif
