/* patterns.h - the strings that a line must hold if grep's patterns are to match it */
#ifndef LZDGREP_PATTERNS_H
#define LZDGREP_PATTERNS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_READ_PATTERNS = 16 << 20, MAX_NESTING = 32 };

/* No string holds this byte, a newline or a zero. So lines made of it cannot match. */
enum { FILLER = 0x1f };

struct syntax {
    char dialect;      /* 'F', 'G', 'E' or 'P', as in grep's flags */
    bool ignores_case; /* The strings are then ASCII, and stand for either case. */
};

/* A formula: ( a b | c ( d | e ) ) asks for a and b, or else for c and one of d and e. */
struct term {
    enum { TERM_STRING, TERM_OPEN, TERM_OR, TERM_CLOSE } kind;
    uint32_t size;
    const uint8_t *bytes;
};

/*
 * Each pattern ends with a newline. They are overwritten with the strings. Returns a formula to be
 * freed, or NULL if any line may match for all that is known, or memory ran out.
 */
struct term *read_patterns(uint8_t *patterns, size_t size, struct syntax syntax);

/* The least that any way to meet the formula has in its heaviest string. */
typedef size_t weigh_fn(const void *context, const struct term *string);
size_t weigh_formula(const struct term *formula, weigh_fn *weigh, const void *context);

/* Long strings, of which every match holds one. Returns how many; `chosen` may be NULL. */
size_t choose_strings(const struct term *formula, struct term *chosen);

#endif
