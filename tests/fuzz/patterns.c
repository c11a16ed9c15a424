/*
 * patterns.c - lzdgrep's reader of patterns, against the C library's matcher, which grep uses too
 *
 * Any bytes are read as patterns. Where a pattern matches a line, the line must meet the formula,
 * and the finder must stop in it.
 */
#include "lzdgrep/finder.h"

#include "fuzz/fuzz.h"

#include <locale.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LINE = 64, MAX_PATTERN = 40, MAX_REPEATS = 3 };

struct line {
    char text[MAX_LINE + FINDER_OVERRUN];
    bool ignores_case;
};

static size_t lacks(const void *context, const struct term *string) {
    const struct line *line = context;
    char *wanted = strndup((const char *)string->bytes, string->size);
    REQUIRE(wanted && strlen(wanted) == string->size && !strchr(wanted, '\n') &&
            !strchr(wanted, FILLER));
    bool is_there = (line->ignores_case ? strcasestr : strstr)(line->text, wanted);
    free(wanted);
    return !is_there;
}

/* That matcher takes exponential time for many repeats, and can loop on a back-reference. */
static bool is_tame(const char *pattern, size_t size) {
    size_t repeats = 0, digits = 0;
    for (size_t i = 0; i < size; i++) {
        bool is_digit = pattern[i] >= '0' && pattern[i] <= '9';
        if (is_digit && i > 0 && pattern[i - 1] == '\\')
            return false;
        digits += is_digit;
        repeats += strchr("*+?{", pattern[i]) != NULL;
    }
    return size <= MAX_PATTERN && repeats <= MAX_REPEATS && (repeats == 0 || digits <= 2);
}

static bool matches(const char *pattern, size_t size, char dialect, const struct line *line) {
    regoff_t length = (regoff_t)strlen(line->text);
    if (dialect == 'F' || dialect == 'P')
        return memmem(line->text, (size_t)length, pattern, size);
    if (!is_tame(pattern, size))
        return false;
    regex_t compiled = {0};
    re_set_syntax((dialect == 'E' ? RE_SYNTAX_EGREP : RE_SYNTAX_GREP) |
                  (line->ignores_case ? RE_ICASE : 0));
    bool is_match = !re_compile_pattern(pattern, size, &compiled) &&
                    re_search(&compiled, line->text, length, 0, length, NULL) >= 0;
    regfree(&compiled);
    return is_match;
}

static void check(const struct term *formula, const char *patterns, size_t size, char dialect,
                  const struct line *line) {
    bool is_met = weigh_formula(formula, lacks, line) == 0;
    const uint8_t *text = (const uint8_t *)line->text, *end = text + strlen(line->text);
    struct finder finder;
    if (finder_init(&finder, formula, line->ignores_case) && is_met)
        REQUIRE(finder_next(&finder, text, end) < end);
    finder_free(&finder);
    for (const char *at = patterns, *stop; !is_met && at < patterns + size; at = stop + 1) {
        stop = memchr(at, '\n', size - (size_t)(at - patterns));
        REQUIRE(stop);
        REQUIRE(!matches(at, (size_t)(stop - at), dialect, line));
    }
}

/* The lines are the patterns' own bytes with some left out or doubled, so that many match. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint64_t seed = seed_from(data, size);
    struct tape tape = {data, size};
    struct syntax syntax = {"FGEP"[take_below(&tape, 4)], take_below(&tape, 2)};
    (void)setlocale(LC_CTYPE, !syntax.ignores_case && take_below(&tape, 2) ? "C.UTF-8" : "C");
    char *patterns = calloc(tape.size + 1, 1);
    uint8_t *strings = malloc(tape.size + 1);
    REQUIRE(patterns && strings);
    for (size_t i = 0; i <= tape.size; i++)
        patterns[i] = (char)(strings[i] = i < tape.size ? tape.data[i] : '\n');
    struct term *formula = read_patterns(strings, tape.size + 1, syntax);
    for (size_t round = 0; formula && round < 8; round++) {
        struct line line = {.ignores_case = syntax.ignores_case};
        size_t length = 0, from = round % 2 ? draw_below(&seed, tape.size) : 0;
        for (const char *at = patterns + from; *at != '\n' && length < MAX_LINE; at++) {
            if (*at && draw_below(&seed, 8) >= (strchr("\\*+?{}()|[]^$", *at) ? 7 : round / 4))
                line.text[length++] = *at;
            at -= draw_below(&seed, 16) == 0 && at > patterns;
        }
        check(formula, patterns, tape.size + 1, syntax.dialect, &line);
    }
    free(formula);
    free(strings);
    free(patterns);
    return 0;
}
