/* harness.h - what the two experiments of the paper share: files, a clock and means */
#ifndef BENCH_HARNESS_H
#define BENCH_HARNESS_H

#include <lzd/base.h>

struct file {
    char *bytes; /* with a zero byte after them */
    size_t size;
};

/* Each of these ends the program with a message if it fails. */
void require(bool condition, const char *failure);
void require_ok(enum lzd_status status);
void *allocate(size_t count, size_t size);
struct file read_corpus_file(const char *directory, const char *name);

double cpu_seconds(void);

/* Lower *best to the time since `start`, if that is less or *best is 0. */
void keep_best(double *best, double start);

/* A zeroed struct has no values. */
struct mean {
    double log_sum, least;
    unsigned count;
};

void mean_add(struct mean *mean, double value);
double geometric_mean(const struct mean *mean);

#endif
