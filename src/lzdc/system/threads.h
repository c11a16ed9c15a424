/* threads.h - how many threads to use, and how much memory they may take together */
#ifndef LZDC_THREADS_H
#define LZDC_THREADS_H

#include "common/machine.h"
#include "lzdc/arguments/options.h"

struct thread_budget {
    unsigned threads;
    uint64_t memory;
};

/* A short input gets one thread, and saves the time that it takes to look at the machine. */
struct thread_budget plan_threads(const struct options *options, bool short_input);

/* The same on a given machine. */
struct thread_budget plan_threads_on(const struct options *options, struct machine machine);

/* How many threads of this size the budget holds; at least one. */
unsigned threads_that_fit(struct thread_budget budget, uint64_t memory_per_thread);

#endif
