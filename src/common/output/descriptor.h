/* descriptor.h - names such as /dev/fd/3, which stand for an open file and cannot be replaced */
#ifndef COMMON_OUTPUT_DESCRIPTOR_H
#define COMMON_OUTPUT_DESCRIPTOR_H

#include <sys/stat.h>

enum { NO_DESCRIPTOR = -1, FOREIGN_DESCRIPTOR = -2 /* another process's */ };

/* The descriptor of ours that `path` stands for, or one of the above. `file` is what stat says. */
int descriptor_behind(const char *path, const struct stat *file);

#endif
