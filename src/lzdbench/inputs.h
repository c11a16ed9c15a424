/* inputs.h - the files to measure, samples of them, and scratch files */
#ifndef LZDBENCH_INPUTS_H
#define LZDBENCH_INPUTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { COPY_SIZE = 64 << 10 };

struct input {
    const char *name;
    uint64_t file_size;
    uint64_t size; /* how much of the file's start is measured */
};

/* False, after a message, unless `name` is a regular file. */
bool input_examine(const char *name, struct input *input);

/* Cut the largest inputs to one length, so that together all hold at most about `total` bytes. */
void inputs_share(struct input *inputs, size_t count, uint64_t total);

/* A descriptor of the input, or of a copy of the part that is measured. -1 after a message. */
int input_open(const struct input *input);

/* An empty file in TMPDIR. It has no name, so that nothing is left behind. -1 after a message. */
int open_scratch_file(void);

#endif
