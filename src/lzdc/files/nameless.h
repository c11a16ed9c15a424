/* nameless.h - files that have no name until they are complete, where the system has those */
#ifndef LZDC_NAMELESS_H
#define LZDC_NAMELESS_H

#include <stdbool.h>
#include <sys/types.h>

/* A private file in an open directory, that `owner` will own; or -1 if it cannot be had. */
int nameless_create(int directory, int access, uid_t owner);

/* Give it its name. Fails with EEXIST if that is taken. */
bool nameless_link(int fd, int directory, const char *name);

#endif
