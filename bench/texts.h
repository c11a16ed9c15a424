/* texts.h - the files that a user gives to an experiment */
#ifndef BENCH_TEXTS_H
#define BENCH_TEXTS_H

#include "common/words.h"
#include "harness.h"

/* Add a file, or those directly in a folder. Ends the program with a message if it is not there. */
void add_texts(struct words *paths, const char *operand);

/* Decompressed, if it is compressed. Ends the program with a message if it fails. Free the bytes.
 */
struct file read_text(const char *path);

/* Print the last part of a path, as text in a Markdown table. */
void print_file_name(const char *path);

#endif
