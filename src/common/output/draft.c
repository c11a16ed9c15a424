/*
 * draft.c - a file that does not have its name yet
 *
 * A temporary name changes a directory three times where a nameless file changes it once. Over many
 * small files, that is a fifth of all the time. And not even SIGKILL leaves a nameless one behind.
 * But its link must be synced too, so a single output is quicker with a name.
 */
#include "draft.h"

#include "common/io.h"
#include "common/report.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define DESCRIPTORS "/proc/self/fd"

enum { MAX_NAME_ATTEMPTS = 100, PRIVATE = S_IRUSR | S_IWUSR };

bool is_draft_name(const char *name) { return fnmatch(".lzdc-*.tmp", name, 0) == 0; }

static bool link_nameless(int fd, const struct place *place) {
    char path[sizeof DESCRIPTORS "/-2147483648"];
    (void)snprintf(path, sizeof path, DESCRIPTORS "/%d", fd);
    return linkat(AT_FDCWD, path, place->directory, place->name, AT_SYMLINK_FOLLOW) == 0;
}

static int create_nameless(const struct place *place) {
    static enum { UNKNOWN, PRESENT, ABSENT } descriptors;
    if (descriptors == UNKNOWN)
        descriptors = access(DESCRIPTORS, X_OK) == 0 ? PRESENT : ABSENT;
    struct place directory;
    if (descriptors == ABSENT || !place_beside(&directory, place, "."))
        return -1;
    int fd = openat(directory.directory, directory.name, O_RDWR | O_TMPFILE | O_CLOEXEC, PRIVATE);
    place_free(&directory);
    return fd;
}

/* The name is short and owes nothing to the real one, which may be as long as a name can be. */
static bool choose_name(struct place *temporary, const struct place *place) {
    static uint32_t process, serial;
    if (!process) {
        process = (uint32_t)getpid();
        serial = (uint32_t)monotonic_milliseconds();
    }
    char name[sizeof ".lzdc-12345678-12345678.tmp"];
    (void)snprintf(name, sizeof name, ".lzdc-%" PRIx32 "-%" PRIx32 ".tmp", process, serial++);
    return place_beside(temporary, place, name);
}

/* Put the nameless file `fd` under a temporary name, or a new one if that is -1. Returns it. */
static int take_temporary_name(struct draft *draft, const struct place *place, int fd) {
    struct place *temporary = &draft->temporary;
    for (unsigned attempt = 0; attempt < MAX_NAME_ATTEMPTS; attempt++) {
        if (!choose_name(temporary, place))
            break;
        defer_signals();
        int named = fd;
        if (fd < 0)
            named = openat(temporary->directory, temporary->name,
                           O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE);
        else if (!link_nameless(fd, temporary))
            named = -1;
        if (named >= 0)
            remove_at_signal(&draft->doomed, temporary, named);
        allow_signals();
        if (named >= 0)
            return named;
        place_free(temporary);
        if (errno != EEXIST)
            break;
    }
    return -1;
}

int draft_create(struct draft *draft, const struct place *place, bool nameless) {
    int fd = nameless ? create_nameless(place) : -1;
    *draft = (struct draft){.is_nameless = fd >= 0};
    return fd >= 0 ? fd : take_temporary_name(draft, place, -1);
}

/* By the best means that the file system has. */
static bool rename_without_replacing(const struct place *from, const struct place *to) {
    int directory = to->directory;
    if (renameat2(directory, from->name, directory, to->name, RENAME_NOREPLACE) == 0)
        return true;
    if (linkat(directory, from->name, directory, to->name, 0) == 0)
        return unlinkat(directory, from->name, 0) == 0;
    if (place_look(to, &(struct stat){0})) {
        errno = EEXIST;
        return false;
    }
    return renameat(directory, from->name, directory, to->name) == 0;
}

static void forget_temporary_name(struct draft *draft) {
    spare_at_signal(&draft->doomed);
    place_free(&draft->temporary);
}

bool draft_publish(struct draft *draft, int fd, const struct place *place, bool replaces) {
    if (draft->is_nameless && !replaces)
        return link_nameless(fd, place);
    if (draft->is_nameless && take_temporary_name(draft, place, fd) < 0)
        return false;
    const struct place *from = &draft->temporary;
    defer_signals();
    bool is_named = replaces
                        ? renameat(from->directory, from->name, place->directory, place->name) == 0
                        : rename_without_replacing(from, place);
    if (is_named)
        forget_temporary_name(draft);
    allow_signals();
    return is_named;
}

/* NFS would keep a file that is still open under another name. */
void draft_discard(struct draft *draft, int fd) {
    const struct place *temporary = &draft->temporary;
    if (fd >= 0)
        (void)close(fd); /* It is given up, or a close has told of its errors already. */
    if (!temporary->path)
        return;
    defer_signals();
    if (unlinkat(temporary->directory, temporary->name, 0) != 0 && errno != ENOENT)
        report_errno(temporary->path, "cannot delete");
    forget_temporary_name(draft);
    allow_signals();
}
