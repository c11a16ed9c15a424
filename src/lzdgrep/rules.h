/* rules.h - --include, --exclude and --exclude-dir: which names are searched */
#ifndef LZDGREP_RULES_H
#define LZDGREP_RULES_H

#include "common/words.h"

enum verdict { INCLUDE = '+', EXCLUDE = '-' };

/* Start from {0}. Each word is a verdict followed by a glob. */
struct rules {
    struct words words;
};

/* Both leave the cause of a failure in errno. The file has a glob to exclude on each line. */
bool rules_add(struct rules *rules, enum verdict verdict, const char *glob);
bool rules_add_file(struct rules *rules, const char *path);

/* `name` is an operand, or the last part of a path that a walk has found. */
bool rules_admit(const struct rules *rules, const char *name, bool is_file);

void rules_free(struct rules *rules);

#endif
