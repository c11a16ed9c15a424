/* threads.c - how many threads to use, and how much memory they may take together */
#include "threads.h"

struct thread_budget plan_threads_on(const struct options *options, struct machine machine) {
    struct thread_budget budget = {(unsigned)options->threads,
                                   machine.address_space / MEMORY_SHARE};
    if (options->threads == THREADS_DEFAULT || options->threads == THREADS_PER_CORE) {
        unsigned most = options->threads == THREADS_DEFAULT ? MAX_DEFAULT_THREADS : LZD_MAX_THREADS;
        budget.threads = machine.cores < most ? machine.cores : most;
        budget.memory = machine.memory / MEMORY_SHARE;
    }
    if (options->memory_limit && options->memory_limit < budget.memory)
        budget.memory = options->memory_limit;
    return budget;
}

struct thread_budget plan_threads(const struct options *options, bool short_input) {
    if (short_input || options->threads == 1)
        return (struct thread_budget){1, UINT64_MAX};
    return plan_threads_on(options, this_machine());
}

unsigned threads_that_fit(struct thread_budget budget, uint64_t memory_per_thread) {
    uint64_t fitting = memory_per_thread ? budget.memory / memory_per_thread : budget.threads;
    if (fitting >= budget.threads)
        return budget.threads;
    return fitting ? (unsigned)fitting : 1;
}
