/* inputs.h - the texts to measure, and samples of them. Every failure here has had its message. */
#ifndef LZDBENCH_INPUTS_H
#define LZDBENCH_INPUTS_H

#include "common/words.h"
#include "lzdbench/contenders.h"

#include <stdint.h>

#define NO_SAMPLE UINT64_MAX

enum { COPY_SIZE = 64 << 10 };

struct reading {
    uint64_t sample; /* No more will be measured of any one text. */
    bool is_raw;     /* A compressed file stands for its bytes, and not for its text. */
};

struct input {
    const char *path, *name; /* They differ for standard input. */
    struct reading reading;
    uint64_t size;            /* of the whole text */
    uint64_t measured[TIERS]; /* how much of it each tier gets */
    int fd;                   /* the file or its copy; -1 while it is put away */
    bool is_copy, is_unpacked, can_reopen;
};

/* ---- Which files, and how much of each (inputs.c) ---- */

/* Add an operand's files, but for empty ones. Failures are counted by report.h. */
void gather_paths(struct words *paths, const char *operand);

/* Cut the largest inputs to one length, so that together all hold at most about `total` bytes. */
void inputs_share(struct input *inputs, size_t count, enum tier tier, uint64_t total);

/* ---- One text (text.c) ---- */

/* Learn the size, which for a stream or a compressed file means to read and check all of it. */
bool input_open(struct input *input, const char *path, struct reading reading);

/* Append `size` bytes to the file `to`, in pieces that are spread over the whole text. */
bool input_copy_sample(const struct input *input, uint64_t size, int to);

/* A new descriptor of what the tier measures, or -1. */
int input_text(const struct input *input, enum tier tier);

/* After this it can be used only if `can_reopen`, and is then read anew for each use. */
void input_close(struct input *input);

/* An empty file in TMPDIR, or -1. It has no name, so that nothing is left behind. */
int open_scratch_file(void);

#endif
