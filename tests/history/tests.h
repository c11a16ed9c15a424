/* tests.h - what the files of the history's test program share. The caller frees each result. */
#ifndef TESTS_HISTORY_TESTS_H
#define TESTS_HISTORY_TESTS_H

#include "support/texts.h"

#include <lzd/dictionary.h>

struct lzd_dictionary *dictionary_of(struct bytes bytes, bool is_old_version);

/* A copy in which a few bytes are changed, added or removed about every `spacing` bytes. */
struct bytes edited(struct bytes text, uint32_t spacing, struct random *random);

void add_tests_of_parts(TCase *tests);
void add_tests_of_archives(TCase *tests);
void add_tests_of_training(TCase *tests);

#endif
