/* source.h - a file to read, where "-" is standard input. Failures are reported here. */
#ifndef LZDFIND_SOURCE_H
#define LZDFIND_SOURCE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct source {
    const char *name; /* for messages */
    int fd;
    uint64_t size; /* of what is left to read, or 0 if that is not known */
};

bool is_standard_input(const char *path);
const char *source_name(const char *path);

bool source_open(struct source *source, const char *path);
void source_close(const struct source *source);

/* Read at least `least` bytes and at most `most`, or what is left. Returns -1 on failure. */
ssize_t source_read(const struct source *source, uint8_t *buffer, size_t least, size_t most);

#endif
