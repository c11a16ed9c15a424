/* texts.h - inputs for tests. The caller frees `data`, which has LZD_TEXT_SLACK spare bytes. */
#ifndef TESTS_SUPPORT_TEXTS_H
#define TESTS_SUPPORT_TEXTS_H

#include "support/runner.h"

#include <stddef.h>

struct bytes {
    uint8_t *data;
    size_t size;
};

enum text_kind {
    TEXT_WORDS,     /* lines of made-up words, some far more common than others */
    TEXT_LETTERS,   /* random letters of an alphabet of 2 to 4 */
    TEXT_ONE_BYTE,  /* aaaa... */
    TEXT_RUNS,      /* runs of random lengths */
    TEXT_PERIODIC,  /* a short random period */
    TEXT_FIBONACCI, /* abaababaabaab... */
    TEXT_COPIES,    /* long copies of earlier text, with small edits */
    TEXT_NOISE,     /* random bytes */
    TEXT_KINDS
};

struct bytes zeroed_bytes(size_t size);
struct bytes make_text(enum text_kind kind, size_t size, struct random *random);
struct bytes read_testdata(const char *name);

#endif
