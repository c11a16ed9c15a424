/* attributes.c - giving a finished output its owner, permissions and times */
#include "attributes.h"

#include "access_list.h"
#include "common/report.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { PERMISSIONS = 0777, NEW_FILE_PERMISSIONS = 0666 };

static void set_permissions(int fd, const char *name, mode_t mode) {
    if (fchmod(fd, mode) != 0)
        report_warning(name, "cannot set the permissions: %s", strerror(errno));
}

/* Few users may give a file away, and not every file system has owners. */
static void set_owner(int fd, const char *name, uid_t owner) {
    if (fchown(fd, owner, (gid_t)-1) != 0 && errno != EPERM && errno != EACCES && errno != EINVAL &&
        errno != ENOSYS && errno != ENOTSUP)
        report_warning(name, "cannot set the owner: %s", strerror(errno));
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

    struct stat made;
    bool known = fstat(fd, &made) == 0;
    bool group_is_right =
        (known && made.st_gid == status->st_gid) || fchown(fd, (uid_t)-1, status->st_gid) == 0;
    mode_t mode = status->st_mode & PERMISSIONS;
    set_permissions(fd, name,
                    group_is_right ? copy_access_list(input->fd, fd, mode)
                                   : without_group_privilege(mode));

    /* The owner comes last, as the file is then no longer ours to change. */
    if (!known || made.st_uid != status->st_uid)
        set_owner(fd, name, status->st_uid);
}
