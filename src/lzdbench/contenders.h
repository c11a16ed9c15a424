/* contenders.h - the compressors that lzdbench knows, and the list of those that take part */
#ifndef LZDBENCH_CONTENDERS_H
#define LZDBENCH_CONTENDERS_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

enum tool_id {
    TOOL_LZDC,
    TOOL_GZIP,
    TOOL_PIGZ,
    TOOL_LIBDEFLATE,
    TOOL_ZSTD,
    TOOL_LZ4,
    TOOL_BZIP2,
    TOOL_XZ,
    TOOL_COUNT
};

enum { MAX_CONTENDERS = 128, LABEL_SIZE = 40, BASELINE_LEVEL = 6 };

struct tool {
    const char *name;
    unsigned default_level, max_level;
    const char *filter_flags; /* Write to standard output, storing no name or time. */
    const char *threads_flag; /* NULL for a tool with one thread */
    const char *alone_flag;   /* for one thread, where threads_flag with 1 would mean more */
    const char *size_flag;    /* for a tool that does not look up the size of standard input */
};

extern const struct tool tools[TOOL_COUNT];

struct contender {
    enum tool_id tool;
    unsigned level, threads;
    char label[LABEL_SIZE]; /* such as "zstd -3" */
};

struct lineup {
    struct contender contenders[MAX_CONTENDERS]; /* by tool, threads and level */
    size_t count;
    char paths[TOOL_COUNT][PATH_MAX]; /* empty for a tool that was not found */
};

/* Start an empty lineup and look for each tool: lzdc beside this program first, all on PATH. */
void lineup_init(struct lineup *lineup, const char *argv0);

/*
 * Add the contenders of a list such as "lzdc:1-9,zstd:3@2,xz". A tool that is not installed is an
 * error if `required`, and is otherwise left out. Returns false after a message.
 */
bool lineup_add(struct lineup *lineup, const char *list, unsigned threads, bool required);

/* The place of `tool` at `level`, or lineup->count if it does not take part. */
size_t lineup_find(const struct lineup *lineup, enum tool_id tool, unsigned level);

#endif
