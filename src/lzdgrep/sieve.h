/* sieve.h - an excerpt of a text, on which grep gives the same answer as on the whole */
#ifndef LZDGREP_SIEVE_H
#define LZDGREP_SIEVE_H

#include "arguments.h"
#include "finder.h"

/* A window is what grep reads at once. */
enum { SIEVE_WINDOW = 96 << 10, MAX_HELD = 256 << 10 };

/* In UTF-8, these have other cases outside ASCII. */
#define ODDLY_CASED "iIkKsS"

/* What is known of any match. */
struct clues {
    struct term *formula; /* NULL if nothing is */
    bool has_finder, has_odd_cases;
    struct finder finder;
};

/* Where they cannot be had, for whatever reason, there are none. It spends arguments->patterns. */
void find_clues(struct clues *clues, struct arguments *arguments);
void free_clues(struct clues *clues);

struct sieve {
    /* The caller sets these, and zeroes the rest. */
    const struct arguments *arguments;
    const struct clues *clues;
    uint8_t *buffer; /* of SIEVE_ROOM bytes */
    void (*put)(void *context, const uint8_t *bytes, size_t size);
    void (*settle)(void *context); /* Grep must have read all so far before it gets more. */
    void *context;

    size_t held, size;             /* in the buffer: what the last window left, and all */
    uint64_t offset;               /* in the text, of what comes next */
    uint64_t gap_lines, gap_bytes; /* dropped since anything was kept */
    uint64_t owed;                 /* So many more newlines are kept in any case. */
    bool has_kept, is_binary;
};

enum { SIEVE_ROOM = MAX_HELD + SIEVE_WINDOW + FINDER_OVERRUN };

void sieve_add(struct sieve *sieve, const uint8_t *text, size_t size);

/* Whole lines that are no match, nor context of one, nor within a window of the first zero byte. */
void sieve_skip(struct sieve *sieve, uint64_t lines, uint64_t size);

/* Judge the whole lines that it holds; at the end of the text, all. */
void sieve_flush(struct sieve *sieve, bool is_end);

#endif
