/* descriptor.c - following links until one is the system's name for a descriptor */
#include "output.h"

#include "common/io.h"
#include "common/size.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

static bool is_open_as(int fd, const struct stat *file) {
    struct stat status;
    return fstat(fd, &status) == 0 && same_file(&status, file);
}

static size_t directory_size(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash + 1 - path) : 0;
}

/* Replace the path of a link by the path that it leads to. */
static bool follow(char path[PATH_MAX]) {
    char target[PATH_MAX];
    ssize_t size = readlink(path, target, sizeof target);
    size_t kept = size > 0 && target[0] != '/' ? directory_size(path) : 0;
    if (size <= 0 || kept + (size_t)size >= PATH_MAX)
        return false;
    memcpy(path + kept, target, (size_t)size);
    path[kept + (size_t)size] = '\0';
    return true;
}

/* Such a link has a number for its name, and lies on the file system of /dev/fd. */
static bool is_descriptor_link(const char *path, const struct stat *link, uint64_t *number) {
    struct stat home;
    return parse_number(path + directory_size(path), number) && *number <= INT_MAX &&
           (stat("/proc/self/fd", &home) == 0 || stat("/dev/fd", &home) == 0) &&
           home.st_dev == link->st_dev;
}

int descriptor_behind(const char *path, const struct stat *file) {
    char step[PATH_MAX];
    (void)snprintf(step, sizeof step, "%s", path); /* It fits, as stat has taken it. */
    struct stat link;
    unsigned links = 0;
    for (; links < MAX_LINKS && lstat(step, &link) == 0 && S_ISLNK(link.st_mode); links++) {
        uint64_t number;
        if (is_descriptor_link(step, &link, &number))
            return is_open_as((int)number, file) ? (int)number : FOREIGN_DESCRIPTOR;
        if (!follow(step))
            break;
    }
    for (int fd = STDOUT_FILENO; links > 0 && fd <= STDERR_FILENO; fd++)
        if (is_open_as(fd, file))
            return fd;
    return NO_DESCRIPTOR;
}
