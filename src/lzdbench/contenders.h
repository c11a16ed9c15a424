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
    TOOL_OTHER, /* any filter that takes -d */
    TOOL_COUNT
};

enum { MAX_CONTENDERS = 128, ITEM_SIZE = 512, LABEL_SIZE = ITEM_SIZE + 32, BASELINE_LEVEL = 6 };

struct tool {
    const char *name;
    unsigned default_level, max_level;
    const char *filter_flags; /* Write to standard output, storing no name or time. */
    const char *threads_flag; /* NULL for a tool with one thread */
    const char *alone_flag;   /* for one thread, where threads_flag with 1 would mean more */
    const char *size_flag;    /* for a tool that does not look up the size of standard input */
};

extern const struct tool tools[TOOL_COUNT];

/* A tier's contenders get the same bytes, and are compared with the gzip among them. */
enum tier { MAIN_TIER, SLOW_TIER, TIERS };

struct contender {
    enum tool_id tool;
    enum tier tier;
    unsigned level, threads; /* 0 where that is left to the program and its flags */
    bool flags_have_level;
    char name[ITEM_SIZE];   /* the program and its flags as typed, such as "zstd --long" */
    char label[LABEL_SIZE]; /* such as "zstd -3 --long" */
    char path[PATH_MAX];
    char flags[ITEM_SIZE]; /* one after the other, each with its zero byte */
    size_t flag_count;
};

struct lineup {
    struct contender contenders[MAX_CONTENDERS]; /* by tier, tool, name, threads and level */
    size_t count;
    char lzdc[PATH_MAX]; /* empty if it was not found */
};

/* ---- The lineup (contenders.c) ---- */

/* Start an empty lineup, and look for lzdc: beside this program first, then on PATH. */
void lineup_init(struct lineup *lineup, const char *argv0);

/* Look for a program as a shell would. False if there is none. */
bool lineup_locate(const struct lineup *lineup, const char *program, char path[PATH_MAX]);

/* Nothing changes if it is there already. False after a message. */
bool lineup_insert(struct lineup *lineup, const struct contender *added);

/* Move every contender to the main tier. */
void lineup_join_tiers(struct lineup *lineup);

/* The place of the contender with this name and level, or lineup->count if there is none. */
size_t lineup_find(const struct lineup *lineup, enum tier tier, const char *name, unsigned level);

/* Whether this is a contender of the main tier that runs again beside the slow ones. */
bool lineup_repeats(const struct lineup *lineup, size_t place);

/* ---- Lists (list.c) ---- */

struct list_rules {
    unsigned threads; /* for the items that name none */
    enum tier tier;
    bool is_required; /* A program that is not installed is an error, and not just left out. */
};

/* Add a list such as "lzdc:1-9,zstd:3@2,zstd --long -9,brotli". False after a message. */
bool lineup_add(struct lineup *lineup, const char *list, struct list_rules rules);

#endif
