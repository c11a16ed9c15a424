/* program.h - running another program, with no shell between */
#ifndef COMMON_PROGRAM_H
#define COMMON_PROGRAM_H

#include <sys/types.h>

enum { CANNOT_RUN = 127, KILLED_BY = 128 };

/*
 * It is looked for on the PATH, gets these as descriptors 0 to 2, and starts in `directory` unless
 * that is -1. Returns -1, with errno, on failure.
 */
pid_t program_start(char *const *command, const int standard[3], int directory);

/* Wait for its end, and return the status as a shell would. */
int program_wait(pid_t id);

#endif
