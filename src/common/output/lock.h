/* lock.h - keeping two writers from mixing their bytes in one file */
#ifndef COMMON_OUTPUT_LOCK_H
#define COMMON_OUTPUT_LOCK_H

#include "output.h"

/*
 * Lock an exclusive output that is a regular file, until it is closed or the process ends. False,
 * and reported, if another writer does not leave within some seconds.
 */
bool lock_output(const struct output *output);

#endif
