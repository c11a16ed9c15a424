/* contenders.c - finds the tools, and reads lists of the form NAME[:LEVEL[-LEVEL]][@THREADS],... */
#include "lzdbench/contenders.h"

#include "common/report.h"

#include <ctype.h>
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
};

/* Look for the program `name` in the folder named by the first `length` bytes of `folder`. */
static bool find_in(const char *folder, size_t length, const char *name, char path[PATH_MAX]) {
    struct stat status;
    int size = snprintf(path, PATH_MAX, "%.*s%s/%s", (int)length, folder, length ? "" : ".", name);
    if (size < PATH_MAX && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
        access(path, X_OK) == 0)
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
    for (int tool = 0; tool < TOOL_COUNT; tool++)
        if (tool != TOOL_LZDC || !find_beside(argv0, tools[tool].name, lineup->paths[tool]))
            find_on_path(tools[tool].name, lineup->paths[tool]);
}

static int compare(const struct contender *a, const struct contender *b) {
    if (a->tool != b->tool)
        return (int)a->tool - (int)b->tool;
    if (a->threads != b->threads)
        return (int)a->threads - (int)b->threads;
    return (int)a->level - (int)b->level;
}

static bool insert(struct lineup *lineup, struct contender added) {
    struct contender *at = lineup->contenders, *end = at + lineup->count;
    while (at < end && compare(at, &added) < 0)
        at++;
    if (at < end && compare(at, &added) == 0)
        return true;
    if (lineup->count == MAX_CONTENDERS)
        return report_error(NULL, "at most %d contenders can take part", MAX_CONTENDERS);
    const struct tool *tool = &tools[added.tool];
    if (added.threads > 1)
        snprintf(added.label, LABEL_SIZE, "%s -%u %s%u", tool->name, added.level,
                 tool->threads_flag, added.threads);
    else
        snprintf(added.label, LABEL_SIZE, "%s -%u", tool->name, added.level);
    memmove(at + 1, at, (size_t)(end - at) * sizeof *at);
    *at = added;
    lineup->count++;
    return true;
}

/* If *text starts with `mark`, read a number from 1 to `max` after it. False if none is there. */
static bool read_number(const char **text, char mark, unsigned max, unsigned *number) {
    if (**text != mark)
        return true;
    if (!isdigit((unsigned char)(*text)[1]))
        return false;
    char *end;
    unsigned long value = strtoul(*text + 1, &end, 10);
    *text = end;
    *number = (unsigned)value;
    return value >= 1 && value <= max;
}

static enum tool_id read_tool(const char **text) {
    size_t length = strcspn(*text, ":@,");
    int tool = 0;
    while (tool < TOOL_COUNT &&
           (strlen(tools[tool].name) != length || memcmp(tools[tool].name, *text, length) != 0))
        tool++;
    *text += length;
    return (enum tool_id)tool;
}

static bool add_item(struct lineup *lineup, const char *item, int length, unsigned threads,
                     bool required) {
    const char *rest = item;
    enum tool_id id = read_tool(&rest);
    if (id == TOOL_COUNT)
        return report_error(
            NULL,
            "unknown contender '%.*s'; expected lzdc, gzip, pigz, libdeflate-gzip, zstd, lz4, "
            "bzip2 or xz",
            length, item);
    const struct tool *tool = &tools[id];
    unsigned first = tool->default_level;
    bool valid = read_number(&rest, ':', tool->max_level, &first);
    unsigned last = first;
    if (!valid || !read_number(&rest, '-', tool->max_level, &last) || last < first ||
        !read_number(&rest, '@', LZD_MAX_THREADS, &threads) || rest != item + length)
        return report_error(
            NULL,
            "bad contender '%.*s'; expected %s[:LEVEL[-LEVEL]][@THREADS], with levels 1 to %u",
            length, item, tool->name, tool->max_level);
    if (lineup->paths[id][0] == '\0')
        return !required || report_error(NULL, "%s is not installed, or not on PATH", tool->name);
    struct contender added = {.tool = id, .threads = tool->threads_flag ? threads : 1};
    for (added.level = first; added.level <= last; added.level++)
        if (!insert(lineup, added))
            return false;
    return true;
}

bool lineup_add(struct lineup *lineup, const char *list, unsigned threads, bool required) {
    for (const char *item = list;; item++) {
        size_t length = strcspn(item, ",");
        if (!add_item(lineup, item, (int)length, threads, required))
            return false;
        item += length;
        if (*item == '\0')
            return true;
    }
}

size_t lineup_find(const struct lineup *lineup, enum tool_id tool, unsigned level) {
    size_t at = 0;
    while (at < lineup->count &&
           (lineup->contenders[at].tool != tool || lineup->contenders[at].level != level))
        at++;
    return at;
}
