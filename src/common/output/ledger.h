/* ledger.h - the files that this run reads or has written, and so must not overwrite */
#ifndef COMMON_OUTPUT_LEDGER_H
#define COMMON_OUTPUT_LEDGER_H

#include <stdbool.h>
#include <sys/stat.h>

enum use { USE_NONE, USE_INPUT, USE_DICTIONARY, USE_OUTPUT };

/* A file keeps its first use. Reports that memory ran out. */
bool ledger_add(const struct stat *file, enum use use);

/* For a file that is gone, whose number the system may give to another. */
void ledger_drop(const struct stat *file);

/* Whether the file is free to be overwritten. If not, that is reported about `name`. */
bool ledger_allows(const struct stat *file, const char *name);

#endif
