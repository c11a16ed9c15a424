/* attributes.c - giving a finished output its owner, permissions and times */
#include "attributes.h"

#include "lzdc/report.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { PERMISSIONS = 0777, NEW_FILE_PERMISSIONS = 0666, GROUP_SHIFT = 3 };

#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>

/*
 * With an access list, the group bits of the mode are the limit for everyone on the list. They
 * mean the same on the output only if it has the same list, and not one from its directory.
 */
static bool copy_access_list(int from, int to) {
    static const char attribute[] = "system.posix_acl_access";
    static char list[XATTR_SIZE_MAX];
    ssize_t size = fgetxattr(from, attribute, NULL, 0);
    if (size < 0 && (errno == ENODATA || errno == ENOTSUP))
        return fremovexattr(to, attribute) == 0 || errno == ENODATA || errno == ENOTSUP;
    size = fgetxattr(from, attribute, list, sizeof list);
    return size >= 0 && fsetxattr(to, attribute, list, (size_t)size, 0) == 0;
}
#else
static bool copy_access_list(int from, int to) {
    (void)from;
    (void)to;
    return true;
}
#endif

static void set_permissions(int fd, const char *name, mode_t mode) {
    if (fchmod(fd, mode) != 0)
        report_warning(name, "cannot set the permissions: %s", strerror(errno));
}

static mode_t current_umask(void) {
    mode_t mask = umask(0);
    umask(mask);
    return mask;
}

void copy_attributes(const struct input *input, int fd, const char *name) {
    const struct stat *status = &input->status;
    if (!input->place || !S_ISREG(status->st_mode)) {
        set_permissions(fd, name, NEW_FILE_PERMISSIONS & ~current_umask());
        return;
    }
    const struct timespec times[] = {status->st_atim, status->st_mtim};
    if (futimens(fd, times) != 0)
        report_warning(name, "cannot set the time: %s", strerror(errno));

    mode_t mode = status->st_mode & PERMISSIONS;
    if (fchown(fd, (uid_t)-1, status->st_gid) != 0 || !copy_access_list(input->fd, fd))
        mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << GROUP_SHIFT;
    set_permissions(fd, name, mode);

    /* The owner comes last, as the file is then no longer ours to change. Few may give it away. */
    if (fchown(fd, status->st_uid, (gid_t)-1) != 0 && errno != EPERM && errno != EINVAL)
        report_warning(name, "cannot set the owner: %s", strerror(errno));
}
