/* size.c - numbers and byte counts, as people type and read them */
#include "size.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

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

/* Taking the digits from last to first keeps the result exact, however many there are. */
static uint64_t fraction_of(uint64_t unit, const char *digits, size_t count) {
    uint64_t part = 0;
    while (count-- > 0)
        part = (part + unit * (uint64_t)(digits[count] - '0')) / 10;
    return part;
}

const char *parse_decimal_prefix(const char *text, uint64_t unit, uint64_t *product) {
    const char *rest = parse_digits(text, product);
    if (!rest || __builtin_mul_overflow(*product, unit, product))
        return NULL;
    size_t count = *rest == '.' ? strspn(rest + 1, DIGITS) : 0;
    if (count == 0)
        return rest;
    return __builtin_add_overflow(*product, fraction_of(unit, rest + 1, count), product)
               ? NULL
               : rest + 1 + count;
}

const char *parse_size_prefix(const char *text, uint64_t *size) {
    static const char units[] = "KMGT";
    const char *letter = text + strspn(text, DIGITS ".");
    const char *unit = *letter ? strchr(units, toupper((unsigned char)*letter)) : NULL;
    const char *rest =
        unit ? parse_decimal_prefix(text, (uint64_t)UNIT << UNIT_BITS * (unit - units), size)
             : parse_digits(text, size);
    if (rest != letter)
        return NULL;
    if (unit)
        rest += strncasecmp(rest + 1, "iB", 2) == 0 ? 2 : 1;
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
