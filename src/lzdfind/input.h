/* input.h - the text of a file by its name, where "-" is standard input */
#ifndef LZDFIND_INPUT_H
#define LZDFIND_INPUT_H

#include "common/reader/source.h"

bool is_standard_input(const char *path);
const char *input_name(const char *path);

/* A failure is reported, and leaves nothing to close. `dictionary` may be NULL. */
bool input_open(struct source *source, const char *path, const struct lzd_dictionary *dictionary);
void input_close(struct source *source);

#endif
