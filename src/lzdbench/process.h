/* process.h - running one compressor as a filter, and what that cost */
#ifndef LZDBENCH_PROCESS_H
#define LZDBENCH_PROCESS_H

#include "lzdbench/contenders.h"

#include <stdint.h>
#include <sys/types.h>

enum direction { COMPRESS, DECOMPRESS, DIRECTIONS };

struct process {
    pid_t pid;
    double started;
};

struct cost {
    double elapsed, cpu; /* in seconds */
    uint64_t memory;     /* the peak resident set, in bytes */
};

/* Remove the variables from which the tools would take further options. False if out of memory. */
bool process_clean_environment(void);

/* Start the program at `path` on all of the file `in`. False, with errno set, on failure. */
bool process_start(struct process *process, const char *path, const struct contender *contender,
                   enum direction direction, int in, int out);

/* Wait for the end. False unless the program exited with status 0. */
bool process_finish(const struct process *process, struct cost *cost);

#endif
