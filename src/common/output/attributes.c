/* attributes.c - giving a draft its owner, rights, times and extended attributes */
#include "output.h"

#include "common/report.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <attr/libattr.h>

static bool takes_attributes(const struct output *output) {
    return output->kind == OUTPUT_DRAFT && !output->has_failed;
}

static void fail_for_rights(struct output *output) {
    report_errno(output->name, "cannot work out its permissions");
    output->has_failed = true;
}

static int is_users_own(const char *name, struct error_context *unused) {
    (void)unused;
    return strncmp(name, "user.", strlen("user.")) == 0;
}

/* They can be set only on a file that may be written, which the umask may have forbidden. */
static bool copy_extended_attributes(const struct output *output, int fd) {
    if (!(output->status.st_mode & S_IWUSR))
        (void)fchmod(output->fd, S_IRUSR | S_IWUSR); /* If it matters, the copying fails. */
    return attr_copy_fd("", fd, "", output->fd, is_users_own, NULL) == 0;
}

void output_copy_attributes(struct output *output, int fd, const struct stat *status) {
    if (!takes_attributes(output))
        return;
    output->lacks_attributes = !copy_extended_attributes(output, fd);
    const struct timespec times[] = {status->st_atim, status->st_mtim};
    if (futimens(output->fd, times) != 0)
        report_warning(output->name, "cannot set the time: %s", strerror(errno));
    output->owner = status->st_uid;
    gid_t group = output->status.st_gid;
    bool has_group = group == status->st_gid || fchown(output->fd, (uid_t)-1, status->st_gid) == 0;
    if (!rights_of_file(&output->rights, fd, status) ||
        (!has_group && !rights_change_group(&output->rights, group)))
        fail_for_rights(output);
}

/* As with >, a file that is replaced lets in no new readers. */
static bool start_like_new_file(struct output *output) {
    struct place directory;
    struct rights old = {0};
    bool is_known = place_beside(&directory, &output->place, ".") &&
                    rights_of_new_file(&output->rights, directory.path, &output->status) &&
                    (!S_ISREG(output->replaced.st_mode) ||
                     rights_of_path(&old, output->place.path, &output->replaced));
    if (is_known)
        rights_limit(&output->rights, &old);
    else
        fail_for_rights(output);
    rights_free(&old);
    place_free(&directory);
    return is_known;
}

static bool has_rights(struct output *output) {
    return takes_attributes(output) && (output->rights.count > 0 || start_like_new_file(output));
}

void output_holds_text_of(struct output *output, const struct rights *source) {
    if (!has_rights(output))
        return;
    rights_limit(&output->rights, source);
    if (!rights_let_read(source, output->owner))
        output->owner = output->status.st_uid;
}

void set_rights(struct output *output) {
    if (has_rights(output) && !rights_apply(&output->rights, output->fd))
        report_warning(output->name, "cannot set the permissions: %s", strerror(errno));
}

/* Few users may give a file away, and not every file system has owners. */
void set_owner(const struct output *output) {
    if (output->owner != output->status.st_uid &&
        fchown(output->fd, output->owner, (gid_t)-1) != 0 && errno != EPERM && errno != EACCES &&
        errno != EINVAL && errno != ENOSYS && errno != ENOTSUP)
        report_warning(output->name, "cannot set the owner: %s", strerror(errno));
}
