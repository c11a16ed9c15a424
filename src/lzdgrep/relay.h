/* relay.h - passing on what grep prints, with the real names of files in place of their aliases */
#ifndef LZDGREP_RELAY_H
#define LZDGREP_RELAY_H

#include "common/printer.h"

enum { MAX_ALIAS = 100, RELAY_SIZE = 64 << 10 };

struct alias {
    char text[MAX_ALIAS];
};

/* A path by which a child opens this descriptor, and which no text holds. */
struct alias alias_of(int fd);

/* A file for grep. With a descriptor other than -1 it goes by that one's alias. */
struct operand {
    char *path;
    int fd;
};

struct relay {
    int from; /* -1 once it has ended */
    const struct operand *operands;
    size_t count, latest;
    const char *heading[3]; /* Unless they are NULL, these go before the first byte. */
    size_t held;
    char buffer[RELAY_SIZE];
    struct printer out;
};

/* Read once, and print all that cannot be part of an alias. A failure stays in `out`. */
void relay_some(struct relay *relay);

#endif
