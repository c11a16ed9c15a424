/* machine.h - the cores and memory that this process may use, container limits included */
#ifndef COMMON_MACHINE_H
#define COMMON_MACHINE_H

#include <stdint.h>

/* By default the commands take so many threads, and this part of the memory. */
enum { MAX_DEFAULT_THREADS = 8, MEMORY_SHARE = 4 };

/* Up to these sizes there is rarely a second block for a second thread. */
enum { SHORT_TEXT = 512 << 10, SHORT_ARCHIVE = 192 << 10 };

struct machine {
    unsigned cores;           /* at least 1 */
    uint64_t memory;          /* that is free to use; UINT64_MAX if nothing tells, here and below */
    uint64_t address_space;   /* Past it, allocations are sure to fail. */
    uint64_t installed, swap; /* Past the sum of these two, the system kills the process. */
};

/* `root` is put before /proc and /sys. It is "" except in tests. */
struct machine probe_machine(const char *root);

/* Probed once, at the first call. */
struct machine this_machine(void);

/* The most memory that a process can ever fill there. */
uint64_t machine_capacity(struct machine machine);

#endif
