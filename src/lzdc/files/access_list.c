/*
 * access_list.c - copying a POSIX access list, and keeping rights from growing where that fails
 *
 * With a list, the group bits of the mode are not the group's rights but the limit for everyone on
 * the list. They mean the same on the output only if it has the same list, and not one from its
 * directory.
 */
#include "access_list.h"

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

enum { GROUP_SHIFT = 3 };

static mode_t limit_group(mode_t mode, mode_t rights) {
    return mode & (~(mode_t)S_IRWXG | (rights & S_IRWXO) << GROUP_SHIFT);
}

mode_t without_group_privilege(mode_t mode) { return limit_group(mode, mode); }

#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>

/* A list is a version, then entries of a tag, rights and an ID: 2, 2 and 4 bytes, little-endian. */
enum { HEADER_SIZE = 4, ENTRY_SIZE = 8, RIGHTS_OFFSET = 2, TAG_OF_OWNING_GROUP = 4 };

static const char attribute[] = "system.posix_acl_access";

/* File systems and sandboxes have many ways to say that there are no lists. */
static bool means_no_list(int error) {
    return error == ENODATA || error == ENOTSUP || error == ENOSYS || error == EINVAL ||
           error == EPERM || error == EACCES;
}

static bool has_no_list(int fd) {
    return fgetxattr(fd, attribute, NULL, 0) < 0 && means_no_list(errno);
}

static bool remove_list(int fd) { return has_no_list(fd) || fremovexattr(fd, attribute) == 0; }

static mode_t rights_of_owning_group(const uint8_t *list, size_t size) {
    for (size_t at = HEADER_SIZE; at + ENTRY_SIZE <= size; at += ENTRY_SIZE)
        if (list[at] == TAG_OF_OWNING_GROUP)
            return list[at + RIGHTS_OFFSET];
    return 0;
}

mode_t copy_access_list(int from, int to, mode_t mode) {
    static uint8_t list[XATTR_SIZE_MAX];
    if (!has_no_list(from)) {
        ssize_t size = fgetxattr(from, attribute, list, sizeof list);
        if (size >= 0 && fsetxattr(to, attribute, list, (size_t)size, 0) == 0)
            return mode;
        mode = size >= 0 ? limit_group(mode, rights_of_owning_group(list, (size_t)size))
                         : without_group_privilege(mode);
    }
    return remove_list(to) ? mode : without_group_privilege(mode);
}
#else
mode_t copy_access_list(int from, int to, mode_t mode) {
    (void)from;
    (void)to;
    return mode;
}
#endif
