#include "harness.h"

#include "base/memory.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

void require(bool condition, const char *failure) {
    if (condition)
        return;
    (void)fprintf(stderr, "benchmark: %s\n", failure);
    exit(EXIT_FAILURE);
}

void require_ok(enum lzd_status status) { require(status == LZD_OK, lzd_status_message(status)); }

/* From the library's allocator, so that every contender has the same huge pages. */
void *allocate(size_t count, size_t size) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    void *memory = lzd_allocate(&allocator, count, size);
    require(memory, "out of memory");
    return memory;
}

struct file read_corpus_file(const char *directory, const char *name) {
    char path[PATH_MAX];
    require(snprintf(path, sizeof path, "%s/%s", directory, name) < PATH_MAX, "path too long");
    FILE *stream = fopen(path, "rb");
    struct stat status;
    if (!stream || fstat(fileno(stream), &status) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    struct file file = {allocate((size_t)status.st_size + 1, 1), (size_t)status.st_size};
    require(fread(file.bytes, 1, file.size, stream) == file.size && fclose(stream) == 0,
            "cannot read the corpus");
    file.bytes[file.size] = 0;
    return file;
}

double cpu_seconds(void) {
    struct timespec now;
    require(clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now) == 0, "no clock");
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void keep_best(double *best, double start) {
    double seconds = cpu_seconds() - start;
    if (*best == 0 || seconds < *best)
        *best = seconds;
}

void mean_add(struct mean *mean, double value) {
    mean->log_sum += log(value);
    mean->least = mean->count++ ? fmin(mean->least, value) : value;
}

double geometric_mean(const struct mean *mean) { return exp(mean->log_sum / mean->count); }
