/*
 * nameless.c - files that have no name until they are complete
 *
 * A temporary name changes a directory three times where this changes it once. Over many small
 * files, that is a fifth of all the time.
 */
#include "nameless.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define DESCRIPTORS "/proc/self/fd"

/* The link is made through /proc, and may be refused for a file that has been given away. */
static bool can_link(uid_t owner) {
    static enum { UNKNOWN, PRESENT, ABSENT } descriptors;
    static uid_t user;
    if (descriptors == UNKNOWN) {
        descriptors = access(DESCRIPTORS, X_OK) == 0 ? PRESENT : ABSENT;
        user = geteuid();
    }
    return descriptors == PRESENT && owner == user;
}

int nameless_create(int directory, int access, uid_t owner) {
#ifdef O_TMPFILE
    return can_link(owner) ? openat(directory, ".", access | O_TMPFILE, S_IRUSR | S_IWUSR) : -1;
#else
    (void)directory, (void)access, (void)can_link(owner);
    return -1;
#endif
}

bool nameless_link(int fd, int directory, const char *name) {
    char path[sizeof DESCRIPTORS "/-2147483648"];
    (void)snprintf(path, sizeof path, DESCRIPTORS "/%d", fd);
    return linkat(AT_FDCWD, path, directory, name, AT_SYMLINK_FOLLOW) == 0;
}
