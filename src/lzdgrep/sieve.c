/*
 * sieve.c - an excerpt of a text, on which grep gives the same answer as on the whole
 *
 * Lines that lack the strings of every match are dropped. What grep could tell from them is kept:
 *
 *     -n, -b     a gap becomes as many lines or bytes of filler, once something follows it
 *     context    a window with a possible match stays whole, with lines enough on either side,
 *                and a gap leaves a line, so that groups stay apart
 *     binary     grep prints no line from the first window with a zero byte on; so it gets all
 *                that came before that window, and only then a zero byte
 *
 * It takes one pass and a buffer of fixed size. A line or context that outgrows it is kept.
 */
#include "sieve.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

/* In other encodings a character may end in an ASCII byte, or have a case that we do not know. */
void find_clues(struct clues *clues, struct arguments *arguments) {
    *clues = (struct clues){0};
    const char *program = getenv("GREP"), *encoding = nl_langinfo(CODESET);
    bool is_utf8 = strcmp(encoding, "UTF-8") == 0, ignores_case = arguments->syntax.ignores_case;
    bool is_ascii = strcmp(setlocale(LC_CTYPE, NULL), "C") == 0;
    if (arguments->needs_all_lines || (program && *program && strcmp(program, "grep") != 0) ||
        (!is_utf8 && (MB_CUR_MAX > 1 || (ignores_case && !is_ascii))))
        return;
    struct byte_list *patterns = &arguments->patterns;
    clues->formula = read_patterns(patterns->data, patterns->size, arguments->syntax);
    clues->has_finder = clues->formula && finder_init(&clues->finder, clues->formula, ignores_case);
    for (const char *letter = ODDLY_CASED; clues->formula && *letter; letter++)
        clues->has_odd_cases |=
            is_utf8 && ignores_case && memchr(patterns->data, *letter, patterns->size);
}

void free_clues(struct clues *clues) {
    finder_free(&clues->finder);
    free(clues->formula);
}

/* ---- The excerpt ---- */

static void put_many(struct sieve *sieve, uint8_t byte, uint64_t count) {
    uint8_t run[4096];
    memset(run, byte, count < sizeof run ? (size_t)count : sizeof run);
    for (size_t size; (size = count < sizeof run ? (size_t)count : sizeof run) > 0; count -= size)
        sieve->put(sieve->context, run, size);
}

static void put_zero(struct sieve *sieve) { sieve->put(sieve->context, (uint8_t[]){0, '\n'}, 2); }

static void fill_gap(struct sieve *sieve) {
    const struct arguments *arguments = sieve->arguments;
    uint64_t lines = sieve->gap_lines, size = sieve->gap_bytes;
    sieve->gap_lines = sieve->gap_bytes = 0;
    if (size == 0 || arguments->hides_lines || sieve->is_binary)
        return;
    if (!arguments->shows_offsets || !arguments->shows_numbers)
        put_many(sieve, '\n',
                 arguments->shows_offsets   ? size
                 : arguments->shows_numbers ? lines
                                            : arguments->has_context);
    else
        for (; lines > 0; size -= size / lines, lines--) {
            put_many(sieve, FILLER, size / lines - 1);
            put_many(sieve, '\n', 1);
        }
}

static void keep(struct sieve *sieve, const uint8_t *start, const uint8_t *end) {
    if (start == end)
        return;
    if (sieve->is_binary && !sieve->has_kept)
        put_zero(sieve);
    sieve->has_kept = true;
    fill_gap(sieve);
    sieve->put(sieve->context, start, (size_t)(end - start));
}

static void drop(struct sieve *sieve, const uint8_t *start, const uint8_t *end) {
    sieve->gap_bytes += (size_t)(end - start);
    sieve->gap_lines += sieve->arguments->shows_numbers ? count_newlines(start, end) : 0;
}

/* ---- Windows ---- */

static const uint8_t *line_start(const uint8_t *limit, const uint8_t *at) {
    const uint8_t *newline = memrchr(limit, '\n', (size_t)(at - limit));
    return newline ? newline + 1 : limit;
}

static const uint8_t *line_end(const uint8_t *at, const uint8_t *limit) {
    const uint8_t *newline = memchr(at, '\n', (size_t)(limit - at));
    return newline ? newline + 1 : limit;
}

/* By a byte that each has in UTF-8: the dotted and dotless i, the long s, and the kelvin sign. */
static bool may_hold_odd_case(const uint8_t *text, size_t size) {
    return memchr(text, 0xc4, size) || memchr(text, 0xc5, size) || memchr(text, 0x84, size);
}

/* Where lines are owed, one of ours would show. So the window itself goes; true if it has. */
static bool turn_binary(struct sieve *sieve) {
    bool is_owed = sieve->owed > 0;
    if (is_owed)
        keep(sieve, sieve->buffer, sieve->buffer + sieve->held);
    if (sieve->has_kept)
        sieve->settle(sieve->context);
    sieve->is_binary = true;
    if (is_owed)
        keep(sieve, sieve->buffer + sieve->held, sieve->buffer + sieve->size);
    else if (sieve->has_kept)
        put_zero(sieve);
    return is_owed;
}

/* Returns the start of what is held for the next window. */
static const uint8_t *sift(struct sieve *sieve, bool is_end) {
    const struct arguments *arguments = sieve->arguments;
    const struct finder *finder = &sieve->clues->finder;
    const uint8_t *at = sieve->buffer, *all = at + sieve->size;
    const uint8_t *end = is_end ? all : line_start(at, all);
    uint64_t context = arguments->context;
    if (!sieve->is_binary && !arguments->takes_all_as_text &&
        memchr(at + sieve->held, 0, sieve->size - sieve->held) && turn_binary(sieve)) {
        sieve->owed = context + 1;
        return all;
    }
    if (end > at &&
        (!sieve->clues->has_finder || (context > 0 && finder_next(finder, at, end) < end) ||
         (sieve->clues->has_odd_cases && may_hold_odd_case(at, sieve->size)))) {
        keep(sieve, at, end);
        sieve->owed = context;
        return end;
    }
    for (; sieve->owed > 0 && at < end; sieve->owed--)
        at = line_end(at, end);
    keep(sieve, sieve->buffer, at);
    for (const uint8_t *hit; context == 0 && (hit = finder_next(finder, at, end)) < end;) {
        const uint8_t *start = line_start(at, hit);
        drop(sieve, at, start);
        keep(sieve, start, at = line_end(hit, end));
    }
    for (; context > 0 && end > at; context--)
        end = line_start(at, end - 1);
    drop(sieve, at, end);
    return end;
}

void sieve_flush(struct sieve *sieve, bool is_end) {
    memset(sieve->buffer + sieve->size, 0, FINDER_OVERRUN);
    const uint8_t *rest = sift(sieve, is_end), *all = sieve->buffer + sieve->size;
    if (all - rest > MAX_HELD) {
        keep(sieve, rest, all);
        sieve->owed = sieve->arguments->context + 1;
        rest = all;
    }
    memmove(sieve->buffer, rest, sieve->size = sieve->held = (size_t)(all - rest));
}

void sieve_add(struct sieve *sieve, const uint8_t *text, size_t size) {
    for (size_t count; size > 0; text += count, size -= count) {
        size_t room = SIEVE_WINDOW - (size_t)(sieve->offset % SIEVE_WINDOW);
        count = size < room ? size : room;
        memcpy(sieve->buffer + sieve->size, text, count);
        sieve->size += count;
        sieve->offset += count;
        if (count == room)
            sieve_flush(sieve, false);
    }
}

void sieve_skip(struct sieve *sieve, uint64_t lines, uint64_t size) {
    sieve_flush(sieve, false);
    drop(sieve, sieve->buffer, sieve->buffer + sieve->size);
    sieve->size = sieve->held = sieve->owed = 0;
    sieve->gap_lines += lines;
    sieve->gap_bytes += size;
    sieve->offset += size;
}
