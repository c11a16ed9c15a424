/* printer.c - buffered text output to a descriptor */
#include "printer.h"

#include "io.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MAX_DIGITS = 20, MAX_FORMATTED = PRINTER_CAPACITY / 2 };

void printer_init(struct printer *printer, int fd) {
    printer->fd = fd;
    printer->error = 0;
    printer->used = 0;
}

bool printer_flush(struct printer *printer) {
    if (!printer->error && !write_all(printer->fd, printer->buffer, printer->used))
        printer->error = errno;
    printer->used = 0;
    if (printer->error)
        errno = printer->error;
    return !printer->error;
}

static char *room_for(struct printer *printer, size_t size) {
    if (size > PRINTER_CAPACITY - printer->used)
        (void)printer_flush(printer); /* a failure sticks */
    return printer->buffer + printer->used;
}

void print_bytes(struct printer *printer, const void *bytes, size_t size) {
    for (size_t done = 0, piece; done < size; done += piece) {
        piece = size - done < PRINTER_CAPACITY ? size - done : PRINTER_CAPACITY;
        memcpy(room_for(printer, piece), (const char *)bytes + done, piece);
        printer->used += piece;
    }
}

void print_text(struct printer *printer, const char *text) {
    print_bytes(printer, text, strlen(text));
}

/* The length of the UTF-8 character at `text`, or 0 if it is malformed or a control character. */
static size_t printable_length(const unsigned char *text) {
    static const uint32_t first_printable[] = {[2] = 0xA0, [3] = 0x800, [4] = 0x10000};
    if (text[0] < 0x80)
        return text[0] >= ' ' && text[0] != 0x7F;
    if (text[0] < 0xC0 || text[0] >= 0xF8)
        return 0;
    size_t length = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    uint32_t code = text[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= first_printable[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

void print_escaped(struct printer *printer, const char *text) {
    for (const unsigned char *next = (const unsigned char *)text; *next;) {
        size_t length = printable_length(next);
        if (*next == '\\')
            print_text(printer, "\\\\");
        else if (length)
            print_bytes(printer, next, length);
        else if (*next == '\n' || *next == '\t')
            print_text(printer, *next == '\n' ? "\\n" : "\\t");
        else
            print_format(printer, "\\x%02x", *next);
        next += length ? length : 1;
    }
}

void print_number(struct printer *printer, uint64_t number, char after) {
    /* The digits end in the middle, so that a copy of fixed size can take them. */
    char digits[2 * MAX_DIGITS + 1] = {[MAX_DIGITS] = after};
    size_t first = MAX_DIGITS;
    do
        digits[--first] = (char)('0' + number % 10);
    while (number /= 10);
    memcpy(room_for(printer, MAX_DIGITS + 1), digits + first, MAX_DIGITS + 1);
    printer->used += MAX_DIGITS + 1 - first;
}

void print_format(struct printer *printer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(room_for(printer, MAX_FORMATTED), MAX_FORMATTED, format, arguments);
    va_end(arguments);
    if (length >= 0 && length < MAX_FORMATTED)
        printer->used += (size_t)length;
    else if (!printer->error)
        printer->error = EOVERFLOW;
}
