/* size.c - numbers and byte counts, as people type and read them */
#include "size.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { UNIT_BITS = 10, UNIT = 1 << UNIT_BITS };

static const char *parse_digits(const char *text, uint64_t *number) {
    if (!isdigit((unsigned char)*text))
        return NULL;
    for (*number = 0; isdigit((unsigned char)*text); text++)
        if (__builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, *text - '0', number))
            return NULL;
    return text;
}

bool parse_number(const char *text, uint64_t *number) {
    const char *rest = parse_digits(text, number);
    return rest && !*rest;
}

const char *parse_size_prefix(const char *text, uint64_t *size) {
    static const char units[] = "KMGT";
    const char *rest = parse_digits(text, size);
    if (!rest)
        return NULL;
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    if (unit) {
        if (__builtin_mul_overflow(*size, (uint64_t)UNIT << UNIT_BITS * (unit - units), size))
            return NULL;
        rest += strncasecmp(rest + 1, "iB", 2) == 0 ? 2 : 1;
    }
    return toupper((unsigned char)*rest) == 'B' ? rest + 1 : rest;
}

bool parse_size(const char *text, uint64_t *size) {
    const char *rest = parse_size_prefix(text, size);
    return rest && !*rest;
}

struct size_text format_size(uint64_t size) {
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    double amount = (double)size;
    size_t unit = 0;
    for (; amount >= UNIT; unit++)
        amount /= UNIT;
    struct size_text result;
    (void)snprintf(result.text, sizeof result.text, "%.*f %s", unit ? 1 : 0, amount, units[unit]);
    return result;
}
