/* contenders.c - finds the programs, and keeps the lineup in order */
#include "lzdbench/contenders.h"

#include "common/report.h"

#include <libgen.h>
#include <lzd/lzd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const struct tool tools[TOOL_COUNT] = {
    [TOOL_LZDC] = {"lzdc", LZD_DEFAULT_LEVEL, LZD_MAX_LEVEL, "-c", .threads_flag = "-T"},
    [TOOL_GZIP] = {"gzip", 6, 9, "-cn", .threads_flag = NULL},
    [TOOL_PIGZ] = {"pigz", 6, 9, "-cn", .threads_flag = "-p"},
    [TOOL_LIBDEFLATE] = {"libdeflate-gzip", 6, 12, "-c", .threads_flag = NULL},
    [TOOL_ZSTD] = {"zstd", 3, 19, "-c", "-T", "--single-thread", "--stream-size="},
    [TOOL_LZ4] = {"lz4", 1, 12, "-c", .threads_flag = NULL},
    [TOOL_BZIP2] = {"bzip2", 9, 9, "-c", .threads_flag = NULL},
    [TOOL_XZ] = {"xz", 6, 9, "-c", .threads_flag = "-T"},
    [TOOL_OTHER] = {"", 0, 99, NULL, .threads_flag = NULL},
};

static bool is_program(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

/* Look for the program `name` in the folder named by the first `length` bytes of `folder`. */
static bool find_in(const char *folder, size_t length, const char *name, char path[PATH_MAX]) {
    int size = snprintf(path, PATH_MAX, "%.*s%s/%s", (int)length, folder, length ? "" : ".", name);
    if (size < PATH_MAX && is_program(path))
        return true;
    path[0] = '\0';
    return false;
}

static bool find_on_path(const char *name, char path[PATH_MAX]) {
    const char *folders = getenv("PATH");
    for (const char *folder = folders ? folders : "/usr/bin:/bin";; folder++) {
        size_t length = strcspn(folder, ":");
        if (find_in(folder, length, name, path))
            return true;
        folder += length;
        if (*folder == '\0')
            return false;
    }
}

static bool find_beside(const char *argv0, const char *name, char path[PATH_MAX]) {
    char self[PATH_MAX], resolved[PATH_MAX];
    if (!strchr(argv0, '/')) {
        if (!find_on_path(argv0, self))
            return false;
        argv0 = self;
    }
    if (!realpath(argv0, resolved))
        return false;
    const char *folder = dirname(resolved);
    return find_in(folder, strlen(folder), name, path);
}

void lineup_init(struct lineup *lineup, const char *argv0) {
    lineup->count = 0;
    if (!find_beside(argv0, "lzdc", lineup->lzdc))
        find_on_path("lzdc", lineup->lzdc);
}

bool lineup_locate(const struct lineup *lineup, const char *program, char path[PATH_MAX]) {
    bool is_lzdc = strcmp(program, "lzdc") == 0;
    if (!is_lzdc && !strchr(program, '/'))
        return find_on_path(program, path);
    snprintf(path, PATH_MAX, "%s", is_lzdc ? lineup->lzdc : program);
    return is_program(path);
}

static int compare(const struct contender *a, const struct contender *b) {
    const int orders[] = {(int)a->tier - (int)b->tier, (int)a->tool - (int)b->tool,
                          strcmp(a->name, b->name), (int)a->threads - (int)b->threads};
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++)
        if (orders[i] != 0)
            return orders[i];
    return (int)a->level - (int)b->level;
}

bool lineup_insert(struct lineup *lineup, const struct contender *added) {
    struct contender *at = lineup->contenders, *end = at + lineup->count;
    while (at < end && compare(at, added) < 0)
        at++;
    if (at < end && compare(at, added) == 0)
        return true;
    if (lineup->count == MAX_CONTENDERS)
        return report_error(NULL, "at most %d contenders can take part", MAX_CONTENDERS);
    memmove(at + 1, at, (size_t)(end - at) * sizeof *at);
    *at = *added;
    lineup->count++;
    return true;
}

void lineup_join_tiers(struct lineup *lineup) {
    size_t count = lineup->count;
    lineup->count = 0;
    for (size_t i = 0; i < count; i++) {
        struct contender moved = lineup->contenders[i];
        moved.tier = MAIN_TIER;
        (void)lineup_insert(lineup, &moved); /* It has had room before. */
    }
}

size_t lineup_find(const struct lineup *lineup, enum tier tier, const char *name, unsigned level) {
    const struct contender *at = lineup->contenders, *end = at + lineup->count;
    while (at < end && (at->tier != tier || at->level != level || strcmp(at->name, name) != 0))
        at++;
    return (size_t)(at - lineup->contenders);
}

bool lineup_repeats(const struct lineup *lineup, size_t place) {
    const struct contender *it = &lineup->contenders[place];
    return it->tier != MAIN_TIER && lineup_find(lineup, MAIN_TIER, it->name, it->level) < place;
}
