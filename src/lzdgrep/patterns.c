/*
 * patterns.c - the strings that a line must hold if grep's patterns are to match it
 *
 * A pattern is a row of atoms, each perhaps repeated. Literal atoms that stand together make a
 * string; any other atom or a repeat ends it, and what may be left out is dropped.
 *
 * Invariant: the formula never asks for more than the pattern does, in a locale of single bytes or
 * in UTF-8. Asking for less only costs time, so whatever is malformed, or read in more than one way
 * by grep's two matchers, gives no formula. Reading is linear; so is choosing, times the nesting.
 */
#include "patterns.h"

#include <stdlib.h>
#include <string.h>

struct parser {
    struct syntax syntax;
    const uint8_t *at; /* It never passes the newline that ends the pattern. */
    uint8_t *out;
    struct term *next;
    bool is_in_string, is_unsure;
};

static bool is_among(uint8_t byte, const char *set) { return byte && strchr(set, byte); }
static bool is_digit(uint8_t byte) { return byte >= '0' && byte <= '9'; }

/* Take one of the operators that need a backslash in a basic expression. */
static bool take(struct parser *parser, uint8_t sign) {
    bool is_basic = parser->syntax.dialect == 'G';
    if (parser->syntax.dialect == 'F' || (is_basic && parser->at[0] != '\\') ||
        parser->at[is_basic] != sign)
        return false;
    parser->at += 1 + is_basic;
    return true;
}

enum repeat { ONCE, AT_LEAST_ONCE, PERHAPS_NEVER };

/* In an extended expression, a brace that starts no interval stands for itself. */
static enum repeat take_repeats(struct parser *parser) {
    for (enum repeat repeat = ONCE;;) {
        bool is_needed = false;
        if (parser->syntax.dialect != 'F' && *parser->at == '*') {
            parser->at++;
        } else if (take(parser, '+')) {
            is_needed = true;
        } else if ((*parser->at != '{' || is_among(parser->at[1], "0123456789,}\\")) &&
                   take(parser, '{')) {
            for (; is_digit(*parser->at); parser->at++)
                is_needed |= *parser->at != '0';
            while (is_digit(*parser->at) || *parser->at == ',')
                parser->at++;
            parser->is_unsure |= !take(parser, '}');
        } else if (!take(parser, '?')) {
            return repeat;
        }
        repeat = is_needed && repeat != PERHAPS_NEVER ? AT_LEAST_ONCE : PERHAPS_NEVER;
    }
}

static void skip_bracket(struct parser *parser) {
    const uint8_t *at = parser->at;
    at += *at == '^';
    at += *at == ']';
    for (uint8_t inner = 0; *at != '\n' && (inner || *at != ']'); at++)
        if (!inner && at[0] == '[' && is_among(at[1], ":.=")) {
            inner = *++at;
        } else if (inner && at[0] == inner && at[1] == ']') {
            inner = 0;
            at++;
        }
    parser->is_unsure |= *at == '\n';
    parser->at = at + (*at != '\n');
}

/* Returns the size of the character that it stands for, which ends at parser->at; or 0. */
static size_t take_atom(struct parser *parser) {
    const uint8_t *start = parser->at++;
    char dialect = parser->syntax.dialect;
    if (*start >= 0x80) {
        while ((*parser->at & 0xc0) == 0x80)
            parser->at++;
        return parser->syntax.ignores_case ? 0 : (size_t)(parser->at - start);
    }
    if (dialect != 'F' && *start == '\\') {
        parser->is_unsure |= start[1] == '\n' || start[1] >= 0x80;
        parser->at += !parser->is_unsure;
        return is_among(start[1], dialect == 'G' ? "\\.*[]^$/-" : "\\.*[]^$/-(){}|+?");
    }
    if (dialect != 'F' && *start == '[')
        skip_bracket(parser);
    return *start && *start != FILLER &&
           (dialect == 'F' || !is_among(*start, dialect == 'G' ? ".[^$" : ".[^${"));
}

static void add(struct parser *parser, struct term term) {
    *parser->next++ = term;
    parser->is_in_string = term.kind == TERM_STRING;
}

static void read_alternatives(struct parser *parser, unsigned depth) {
    while (!parser->is_unsure && *parser->at != '\n') {
        struct term *first = parser->next;
        if (take_repeats(parser) != ONCE || depth > MAX_NESTING) {
            parser->is_unsure = true;
        } else if (take(parser, '|')) {
            add(parser, (struct term){.kind = TERM_OR});
        } else if (take(parser, ')')) {
            parser->is_unsure = depth == 0;
            return;
        } else if (take(parser, '(')) {
            add(parser, (struct term){.kind = TERM_OPEN});
            read_alternatives(parser, depth + 1);
            add(parser, (struct term){.kind = TERM_CLOSE});
            parser->next = take_repeats(parser) == PERHAPS_NEVER ? first : parser->next;
        } else {
            size_t size = take_atom(parser);
            const uint8_t *character = parser->at - size;
            enum repeat repeat = take_repeats(parser);
            if (size > 0 && repeat != PERHAPS_NEVER) {
                if (!parser->is_in_string)
                    add(parser, (struct term){TERM_STRING, 0, parser->out});
                parser->out = (uint8_t *)memmove(parser->out, character, size) + size;
                parser->next[-1].size += (uint32_t)size;
            }
            parser->is_in_string &= size > 0 && repeat == ONCE;
        }
    }
    parser->is_unsure |= depth > 0;
}

static size_t weigh_length(const void *unused, const struct term *string) {
    (void)unused;
    return string->size;
}

/* Of Perl's expressions, only those that are plain strings are read. */
struct term *read_patterns(uint8_t *patterns, size_t size, struct syntax syntax) {
    if (size == 0 || size > MAX_READ_PATTERNS)
        return NULL;
    struct term *formula = malloc((size + 1 + MAX_NESTING + 1) * sizeof *formula);
    struct parser parser = {syntax, patterns, patterns, formula, false, !formula};
    for (size_t i = 0; syntax.dialect == 'P' && i < size; i++)
        parser.is_unsure |= is_among(patterns[i], "\\.*[^$(){|+?");
    for (; !parser.is_unsure && parser.at < patterns + size; parser.at++) {
        add(&parser, (struct term){.kind = parser.at == patterns ? TERM_OPEN : TERM_OR});
        read_alternatives(&parser, 0);
    }
    if (!parser.is_unsure) {
        add(&parser, (struct term){.kind = TERM_CLOSE});
        if (weigh_formula(formula, weigh_length, NULL) > 0)
            return formula;
    }
    free(formula);
    return NULL;
}

/* ---- Formulas ---- */

/* Of the string or the group at *at, which moves past it. `weigh` may be dear. */
static size_t weigh_term(const struct term **at, weigh_fn *weigh, const void *context) {
    if ((*at)->kind == TERM_STRING)
        return weigh(context, (*at)++);
    size_t least = SIZE_MAX;
    while ((*at)++->kind != TERM_CLOSE) {
        size_t most = 0;
        while ((*at)->kind <= TERM_OPEN) {
            size_t weight = weigh_term(at, least > 0 ? weigh : weigh_length, context);
            most = weight > most ? weight : most;
        }
        least = most < least ? most : least;
    }
    return least;
}

size_t weigh_formula(const struct term *formula, weigh_fn *weigh, const void *context) {
    return weigh_term(&formula, weigh, context);
}

size_t choose_strings(const struct term *formula, struct term *chosen) {
    if (formula->kind == TERM_STRING) {
        if (chosen)
            *chosen = *formula;
        return 1;
    }
    size_t count = 0;
    while (formula++->kind != TERM_CLOSE) {
        const struct term *best = formula;
        for (size_t most = 0; formula->kind <= TERM_OPEN;) {
            const struct term *term = formula;
            size_t weight = weigh_term(&formula, weigh_length, NULL);
            best = weight > most ? term : best;
            most = weight > most ? weight : most;
        }
        count += choose_strings(best, chosen ? chosen + count : NULL);
    }
    return count;
}
