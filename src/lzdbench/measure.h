/* measure.h - the files to measure, and all contenders on one of them */
#ifndef LZDBENCH_MEASURE_H
#define LZDBENCH_MEASURE_H

#include "lzdbench/contenders.h"

#include <math.h>
#include <stdint.h>

/* ---- Files, samples of them, and scratch files (inputs.c) ---- */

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

/* ---- Measuring ---- */

enum direction { COMPRESS, DECOMPRESS, DIRECTIONS };

#define NO_TIME_LIMIT HUGE_VAL

struct method {
    unsigned runs;  /* the most runs of a contender in one direction */
    double seconds; /* It is not run again in that direction once it has taken this long. */
    bool cpu_time;
};

struct result {
    bool sound; /* Every run succeeded and every round trip was right; else ignore the rest. */
    uint64_t archive_size;
    struct timing {
        unsigned runs;
        double best, total; /* in seconds */
        uint64_t memory;    /* the highest peak, in bytes */
    } timings[DIRECTIONS];
};

/* Fill in a result for each contender. False if any is not sound; there has been a message. */
bool measure(const struct lineup *lineup, const struct method *method, const struct input *input,
             struct result *results);

/* Call first: remove the variables from which the tools take options. False if out of memory. */
bool clean_environment(void);

#endif
