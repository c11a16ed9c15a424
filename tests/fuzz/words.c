#include "fuzz/words.h"

#include <stdlib.h>
#include <string.h>

enum { LETTER_WIDTHS = 4, MAX_NEW_LETTERS = 4, MAX_COPY = 140, MAX_SHIFT = 8 };

unsigned take_letter_bits(struct tape *tape) { return 8U >> take_below(tape, LETTER_WIDTHS); }

void word_extend(struct word *word, struct tape *tape, unsigned letter_bits) {
    size_t count = take_below(tape, MAX_NEW_LETTERS + 2);
    if (count <= MAX_NEW_LETTERS) {
        for (; count > 0 && word->length < MAX_WORD; count--)
            word->letters[word->length++] = (uint8_t)take_below(tape, (size_t)1 << letter_bits);
    } else if (word->length > 0) {
        size_t from = take_below(tape, word->length);
        for (count = take_below(tape, MAX_COPY); count > 0 && word->length < MAX_WORD; count--)
            word->letters[word->length++] = word->letters[from++];
    }
}

struct word word_part(const struct word *word, size_t start, size_t length) {
    struct word part = {.length = length};
    memcpy(part.letters, word->letters + start, length);
    return part;
}

struct lzd_letters pack(const struct word *word, unsigned letter_bits, struct tape *tape) {
    size_t start = take_below(tape, MAX_SHIFT);
    size_t size = ((start + word->length) * letter_bits + 7) / 8;
    if (size == 0)
        return (struct lzd_letters){NULL, 0, 0};
    uint8_t *bytes = malloc(size);
    REQUIRE(bytes);
    /* The bits around the word are ones, which nothing may depend on. */
    memset(bytes, UINT8_MAX, size);
    for (size_t i = 0; i < word->length; i++) {
        size_t bit = (start + i) * letter_bits;
        unsigned zeros = word->letters[i] ^ ((1U << letter_bits) - 1);
        bytes[bit / 8] ^= (uint8_t)(zeros << (8 - letter_bits - bit % 8));
    }
    return (struct lzd_letters){bytes, start, word->length};
}

void release(struct lzd_letters letters) { free((void *)letters.bytes); }

struct word unpack(struct lzd_letters letters, unsigned letter_bits) {
    REQUIRE(letters.length <= MAX_WORD);
    struct word word = {.length = letters.length};
    const uint8_t *bytes = letters.bytes;
    for (size_t i = 0; i < word.length; i++) {
        size_t bit = (letters.start + i) * letter_bits;
        word.letters[i] = (uint8_t)((uint8_t)(bytes[bit / 8] << bit % 8) >> (8 - letter_bits));
    }
    return word;
}

size_t common_prefix(const struct word *a, const struct word *b) {
    size_t length = 0;
    while (length < a->length && length < b->length && a->letters[length] == b->letters[length])
        length++;
    return length;
}

bool starts_with(const struct word *word, const struct word *prefix) {
    return prefix->length <= word->length &&
           memcmp(word->letters, prefix->letters, prefix->length) == 0;
}

bool words_equal(const struct word *a, const struct word *b) {
    return a->length == b->length && starts_with(a, b);
}

void require_next_in_order(struct order *order, const struct word *word, size_t shared) {
    const struct word *last = &order->last;
    REQUIRE(shared == common_prefix(last, word));
    if (order->count++ > 0) {
        REQUIRE(shared < word->length);
        REQUIRE(shared == last->length || last->letters[shared] < word->letters[shared]);
    }
    order->last = *word;
}
