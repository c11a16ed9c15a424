/* inputs.c - from operands and folders to the files that are measured, and the share of each */
#include "lzdbench/inputs.h"

#include "common/message.h"
#include "common/report.h"

#include <errno.h>
#include <fts.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>

static void add_path(struct words *paths, const char *path) {
    if (!words_add(paths, "", 0, path))
        report_errno(path, NULL);
}

static int compare_names(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

/* As with gzip -r, the links and devices in a folder are passed over. */
static void gather_folder(struct words *paths, const char *folder) {
    char *const roots[] = {(char *)folder, NULL};
    size_t before = paths->count;
    FTS *tree = fts_open(roots, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, compare_names);
    for (const FTSENT *entry; tree && (entry = fts_read(tree));) {
        if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR || entry->fts_info == FTS_NS)
            report_error(entry->fts_path, "%s", strerror(entry->fts_errno));
        else if (entry->fts_info == FTS_F && entry->fts_statp->st_size > 0)
            add_path(paths, entry->fts_path);
    }
    if (errno)
        report_errno(folder, NULL);
    else if (paths->count == before)
        message(folder, "has no file to measure; skipped");
    if (tree)
        (void)fts_close(tree); /* It has no directory to return to. */
}

/* That of <(command) has a writer. A named one, which * may match, could wait for one for ever. */
static bool is_nameless_pipe(const char *path) {
    struct statfs system;
    return statfs(path, &system) == 0 && system.f_type == PIPEFS_MAGIC;
}

void gather_paths(struct words *paths, const char *operand) {
    struct stat status;
    if (strcmp(operand, "-") == 0 || is_nameless_pipe(operand)) {
        add_path(paths, operand);
        return;
    }
    if (stat(operand, &status) != 0)
        report_errno(operand, NULL);
    else if (S_ISDIR(status.st_mode))
        gather_folder(paths, operand);
    else if (!S_ISREG(status.st_mode))
        report_error(operand, "is not a regular file; give it as standard input");
    else if (status.st_size == 0)
        message(operand, "is empty; skipped");
    else
        add_path(paths, operand);
}

void inputs_share(struct input *inputs, size_t count, enum tier tier, uint64_t total) {
    /* What the files under the present length leave over raises it, until it stands still. */
    uint64_t length = 0, raised = 1;
    while (raised > length) {
        uint64_t left = total, longer = 0;
        length = raised;
        for (size_t i = 0; i < count; i++) {
            if (inputs[i].size > length)
                longer++;
            else
                left -= inputs[i].size < left ? inputs[i].size : left;
        }
        raised = longer ? left / longer : 0;
    }
    for (size_t i = 0; i < count; i++)
        inputs[i].measured[tier] = inputs[i].size < length ? inputs[i].size : length;
}
