#include "support/texts.h"

#include "base/bytes.h"

#include <stdio.h>
#include <stdlib.h>

struct bytes zeroed_bytes(size_t size) {
    struct bytes bytes = {calloc(size + LZD_TEXT_SLACK, 1), size};
    if (!bytes.data)
        abort();
    return bytes;
}

static void fill_words(struct bytes text, struct random *random) {
    for (size_t at = 0; at < text.size;) {
        struct random spelling = {random_below(random, 2U << random_below(random, 11))};
        for (uint32_t left = 2 + random_below(&spelling, 8); left > 0 && at < text.size; left--)
            text.data[at++] = (uint8_t)('a' + random_below(&spelling, 26));
        if (at < text.size)
            text.data[at++] = random_below(random, 10) ? ' ' : '\n';
    }
}

static void fill_fibonacci(struct bytes text) {
    /* Each word is the one before it, followed by the one before that, which is its prefix. */
    size_t word = 2, previous = 1;
    for (size_t at = 0; at < text.size; at++) {
        if (at == word + previous) {
            previous = word;
            word = at;
        }
        text.data[at] = at < 2 ? (uint8_t)('a' + at) : text.data[at - word];
    }
}

static void fill_copies(struct bytes text, struct random *random) {
    for (size_t at = 0; at < text.size;) {
        size_t from = random_below(random, (uint32_t)at + 1);
        text.data[at++] = (uint8_t)random_word(random);
        for (uint32_t left = random_below(random, 300); left > 0 && at < text.size; left--)
            text.data[at++] = text.data[from++];
    }
}

static uint8_t next_byte(enum text_kind kind, const uint8_t *text, size_t at, uint32_t shape,
                         struct random *random) {
    size_t period = 2 + shape % 19;
    if (kind == TEXT_NOISE)
        return (uint8_t)random_word(random);
    if (kind == TEXT_ONE_BYTE)
        return 'a';
    if (kind == TEXT_RUNS && at > 0 && random_below(random, 40))
        return text[at - 1];
    if (kind == TEXT_PERIODIC && at >= period)
        return text[at - period];
    return (uint8_t)('a' + random_below(random, 2 + shape % 3));
}

struct bytes make_text(enum text_kind kind, size_t size, struct random *random) {
    struct bytes text = zeroed_bytes(size);
    uint32_t shape = (uint32_t)random_word(random);
    if (kind == TEXT_WORDS)
        fill_words(text, random);
    else if (kind == TEXT_FIBONACCI)
        fill_fibonacci(text);
    else if (kind == TEXT_COPIES)
        fill_copies(text, random);
    else
        for (size_t at = 0; at < size; at++)
            text.data[at] = next_byte(kind, text.data, at, shape, random);
    return text;
}

struct bytes read_testdata(const char *name) {
    char path[4096];
    ck_assert_int_lt(snprintf(path, sizeof path, "%s/%s", TESTDATA, name), sizeof path);
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file != NULL, "cannot open %s", path);
    ck_assert_int_eq(fseek(file, 0, SEEK_END), 0);
    struct bytes bytes = zeroed_bytes((size_t)ftell(file));
    rewind(file);
    ck_assert_uint_eq(fread(bytes.data, 1, bytes.size, file), bytes.size);
    ck_assert_int_eq(fclose(file), 0);
    return bytes;
}
