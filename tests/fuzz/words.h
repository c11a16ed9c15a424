/* words.h - short strings with one letter to a byte, for the models of the trie and suffix trees */
#ifndef TESTS_FUZZ_WORDS_H
#define TESTS_FUZZ_WORDS_H

#include "fuzz/fuzz.h"

#include <lzd/trie.h>

enum { MAX_WORD = 400, TRIE_VARIANTS = 2, TRIE_DICTIONARIES = 2 };

struct word {
    size_t length;
    uint8_t letters[MAX_WORD];
};

unsigned take_letter_bits(struct tape *tape);

/* Add a few letters, or a copy of some of its own, as far as there is room. */
void word_extend(struct word *word, struct tape *tape, unsigned letter_bits);

struct word word_part(const struct word *word, size_t start, size_t length);

/* Packed at a random shift into a block that just holds it. The caller frees it with `release`. */
struct lzd_letters pack(const struct word *word, unsigned letter_bits, struct tape *tape);
void release(struct lzd_letters letters);
struct word unpack(struct lzd_letters letters, unsigned letter_bits);

size_t common_prefix(const struct word *a, const struct word *b);
bool starts_with(const struct word *word, const struct word *prefix);
bool words_equal(const struct word *a, const struct word *b);

/* Checks that a walk gives keys in rising order, each with the prefix that it shares. */
struct order {
    size_t count;
    struct word last;
};

void require_next_in_order(struct order *order, const struct word *word, size_t shared);

#endif
