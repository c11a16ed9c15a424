/*
 * traps.c - writes inputs that could make an LZD encoder slow
 *
 *     traps zeros|periods|fibonacci|random|descents MEBIBYTES > FILE
 */
#include "base/seed.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MEBIBYTE = 1 << 20, MAX_MEBIBYTES = 1024 };

/* Bytes that are put after the end are dropped. */
struct text {
    uint8_t *bytes;
    size_t size, capacity;
    uint64_t seed;
};

static bool is_full(const struct text *text) { return text->size == text->capacity; }

static void put(struct text *text, const uint8_t *bytes, size_t size) {
    if (size > text->capacity - text->size)
        size = text->capacity - text->size;
    memcpy(text->bytes + text->size, bytes, size);
    text->size += size;
}

static uint8_t random_byte(struct text *text) { return (uint8_t)lzd_seed_next(&text->seed); }

static void put_zeros(struct text *text) {
    memset(text->bytes, 0, text->capacity);
    text->size = text->capacity;
}

static void put_random(struct text *text) {
    while (!is_full(text))
        text->bytes[text->size++] = random_byte(text);
}

/* A mebibyte of each period from 2 to 17 in turn. */
static void put_periods(struct text *text) {
    enum { SHORTEST = 2, PERIODS = 16 };
    for (size_t at = 0; at < text->capacity; at++) {
        size_t period = SHORTEST + at / MEBIBYTE % PERIODS;
        text->bytes[at] = at % MEBIBYTE < period ? random_byte(text) : text->bytes[at - period];
    }
    text->size = text->capacity;
}

static void put_fibonacci(struct text *text) {
    put(text, (const uint8_t *)"ab", 2);
    for (size_t previous = 1; !is_full(text);) {
        size_t word = text->size;
        put(text, text->bytes, previous);
        previous = word;
    }
}

/*
 * Text that makes the greedy parse descend far into the trie and match little. The idea is from
 * Badkobeh, Gagie, Inenaga, Kociumaka, Kosolobov and Puglisi (arXiv 1705.09538); this form of it
 * fits the alphabet of bytes.
 *
 * A word W is cut into pieces. The first and last letter of each piece occur nowhere else.
 *
 *     1. Every proper suffix of every piece becomes a factor.
 *     2. For each piece, all of W from there on, followed by a letter #, becomes a factor.
 *     3. For j = 2, 3, ...: the first j letters of every piece become a factor, and W follows from
 *        its letter j on. That parses as (rest of a piece, j letters of the next), again and again.
 *
 * In step 3 each right half starts a piece, so the search follows the factor of step 2 to the end
 * of W, misses at #, and falls back to j letters. No new factor starts at a piece, so every round
 * does the same. A trie is descended for about 18 bytes for each byte of text.
 */
enum {
    PIECES = 112,
    PIECE_SIZE = 110,
    WORD_SIZE = PIECES * PIECE_SIZE,
    END_LETTER = UINT8_MAX,
    INNER_LETTERS = END_LETTER - 2 * PIECES,
    DEFAULT_BLOCK_SIZE = 6 * MEBIBYTE
};

static void put_descent_block(struct text *text) {
    uint8_t word[WORD_SIZE + 1];
    for (size_t at = 0; at < WORD_SIZE; at++)
        word[at] = (uint8_t)(2 * PIECES + random_byte(text) % INNER_LETTERS);
    word[WORD_SIZE] = END_LETTER;
    for (size_t piece = 0; piece < PIECES; piece++) {
        uint8_t *start = word + piece * PIECE_SIZE, *end = start + PIECE_SIZE;
        start[0] = (uint8_t)piece;
        end[-1] = (uint8_t)(PIECES + piece);
        for (size_t length = 2; length < PIECE_SIZE; length++)
            put(text, end - length, length);
    }
    for (size_t piece = PIECES; piece-- > 0;) {
        size_t start = piece * PIECE_SIZE;
        put(text, word + start + 1, sizeof word - start - 1);
        put(text, word + start, sizeof word - start);
    }
    for (size_t length = 2; length < PIECE_SIZE - 1; length++) {
        for (size_t piece = 0; piece < PIECES; piece++)
            put(text, word + piece * PIECE_SIZE, length);
        /* A factor of two letters that keeps the last prefix from running on into W. */
        put(text, (const uint8_t[]){END_LETTER, (uint8_t)(PIECES + length)}, 2);
        put(text, word + length, WORD_SIZE - PIECE_SIZE);
    }
}

/* Each block of the default size gets a word of its own, since the dictionary starts anew. */
static void put_descents(struct text *text) {
    while (!is_full(text)) {
        put_descent_block(text);
        while (!is_full(text) && text->size % DEFAULT_BLOCK_SIZE != 0)
            text->bytes[text->size++] = END_LETTER;
    }
}

static const struct kind {
    const char *name;
    void (*fill)(struct text *text);
} kinds[] = {{"zeros", put_zeros},
             {"periods", put_periods},
             {"fibonacci", put_fibonacci},
             {"random", put_random},
             {"descents", put_descents}};

static bool write_text(const struct kind *kind, size_t size) {
    struct text text = {.bytes = malloc(size), .capacity = size};
    if (text.bytes)
        kind->fill(&text);
    bool written = text.bytes && fwrite(text.bytes, 1, size, stdout) == size && fflush(stdout) == 0;
    if (!written)
        perror("traps");
    free(text.bytes);
    return written;
}

int main(int argc, char **argv) {
    unsigned long mebibytes = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (mebibytes >= 1 && mebibytes <= MAX_MEBIBYTES)
        for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
            if (strcmp(argv[1], kinds[i].name) == 0)
                return write_text(&kinds[i], mebibytes * MEBIBYTE) ? EXIT_SUCCESS : EXIT_FAILURE;
    fputs("usage: traps zeros|periods|fibonacci|random|descents MEBIBYTES > FILE\n", stderr);
    return EXIT_FAILURE;
}
