/* target.c - safe file replacement */
#include "target.h"

#include "attributes.h"
#include "common/io.h"
#include "common/message.h"
#include "common/output/descriptor.h"
#include "common/report.h"
#include "common/signals.h"
#include "nameless.h"
#include "names.h"
#include "standard_output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

enum { MAX_NAME_ATTEMPTS = 100 };

/* ---- Opening ---- */

static bool refuse_existing(const struct target *target) {
    return report_warning(target->name, "already exists; not overwritten (-f overwrites it)");
}

/* Writing to a file while it is read would destroy it, or never end. */
static bool check_not_input(const struct target *target, const struct stat *status,
                            const struct input *input) {
    bool two_way = S_ISCHR(status->st_mode) || S_ISSOCK(status->st_mode);
    return two_way || !same_file(status, &input->status) ||
           report_error(input->name, "is the same file as the output, %s", target->name);
}

static bool user_agrees_to_overwrite(const struct target *target) {
    if (!isatty(STDIN_FILENO))
        return false;
    progress_end();
    message_question(target->name, "already exists; overwrite it (y or n)?");
    char first = 0;
    for (char next; read_some(STDIN_FILENO, &next, 1) == 1 && next != '\n';)
        if (!first)
            first = next;
    return first == 'y' || first == 'Y';
}

/* Decide about whatever has the target's name now. */
static bool claim_name(struct target *target, const struct input *input) {
    if (repairs_in_place(target->options)) {
        target->replaces = true;
        return true;
    }
    struct stat old;
    if (fstatat(target->place.directory, target->place.name, &old, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT || report_errno(target->name, NULL);
    if (S_ISLNK(input->entry.st_mode) && !check_not_input(target, &old, input))
        return false;
    if (compresses(target->options) && dictionary_is_file(&target->options->dictionary, &old))
        return report_error(target->name, "is needed to restore the archive; not overwritten");
    if (!target->options->force && !user_agrees_to_overwrite(target))
        return refuse_existing(target);
    if (S_ISDIR(old.st_mode))
        return report_error(target->name, "is a directory");
    target->replaces = true;
    target->replaced = old;
    return true;
}

static int access_for(const struct target *target) {
    return target->options->operation == OPERATION_CONVERT ? O_RDWR : O_WRONLY;
}

/* The name is short and owes nothing to the real one, which may be as long as a name can be. */
static bool create_temporary(struct target *target) {
    static uint32_t process;
    if (!process)
        process = (uint32_t)getpid();
    for (unsigned attempt = 0; attempt < MAX_NAME_ATTEMPTS; attempt++) {
        char name[sizeof ".lzdc-12345678-12345678.tmp"];
        (void)snprintf(name, sizeof name, ".lzdc-%" PRIx32 "-%" PRIx32 ".tmp", process,
                       (uint32_t)(monotonic_milliseconds() * MAX_NAME_ATTEMPTS + attempt));
        struct place *temporary = &target->temporary;
        place_free(temporary);
        if (!place_beside(temporary, &target->place, name))
            return false;
        target->fd = openat(temporary->directory, temporary->name,
                            access_for(target) | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
        if (target->fd >= 0) {
            target->kind = TARGET_TEMPORARY;
            remove_at_signal(temporary->directory, temporary->name, target->fd);
            return true;
        }
        if (errno != EEXIST)
            break;
    }
    return report_errno(target->name, "cannot create");
}

/* It pays in a walk. Such a file cannot replace another, and its name is not synced with it. */
static bool create_nameless(struct target *target, const struct input *input) {
    const struct options *options = target->options;
    if (target->place.directory == AT_FDCWD || target->replaces || options->force ||
        options->synchronous)
        return false;
    target->fd = nameless_create(target->place.directory, access_for(target), input->status.st_uid);
    target->is_nameless = target->fd >= 0;
    if (target->is_nameless)
        target->kind = TARGET_TEMPORARY;
    return target->is_nameless;
}

static bool open_file(struct target *target, const struct input *input) {
    if (!claim_name(target, input))
        return false;
    if (create_nameless(target, input))
        return true;
    defer_signals();
    bool opened = create_temporary(target);
    if (opened && is_live(input, target->options)) { /* It is of use only under its name. */
        copy_attributes(input, target->fd, target->name);
        opened = target_publish(target);
    }
    allow_signals();
    return opened;
}

static bool open_sibling(struct target *target, const struct input *input) {
    if (!place_of_output(&target->place, target->options, input->place))
        return false;
    target->name = target->place.path;
    return open_file(target, input);
}

static bool inherit(struct target *target, int fd) {
    target->kind = TARGET_INHERITED;
    target->fd = fd;
    if (fd == STDOUT_FILENO)
        (void)standard_output();
    return true;
}

static bool can_write(int fd) { return (fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY; }

static bool open_directly(struct target *target, const struct stat *old) {
    if (S_ISREG(old->st_mode) && old->st_size > 0 && !target->options->force)
        return refuse_existing(target);
    target->kind = TARGET_DIRECT;
    target->fd = open(target->name, O_WRONLY | O_NOCTTY | (S_ISREG(old->st_mode) ? O_TRUNC : 0));
    return target->fd >= 0 || report_errno(target->name, NULL);
}

static bool open_named(struct target *target, const struct input *input) {
    target->name = target->options->output_path;
    struct stat old;
    if (stat(target->name, &old) == 0) {
        if (!check_not_input(target, &old, input))
            return false;
        int fd = descriptor_behind(target->name, &old);
        if (fd >= 0 && can_write(fd))
            return inherit(target, fd);
        if (fd >= 0 && S_ISREG(old.st_mode))
            return report_error(target->name, "is not open for writing");
        if (fd != NO_DESCRIPTOR || (!S_ISREG(old.st_mode) && !S_ISDIR(old.st_mode)))
            return open_directly(target, &old);
    }
    return place_of_path(&target->place, target->name) && open_file(target, input);
}

static bool open_standard(struct target *target, const struct input *input) {
    target->name = STANDARD_OUTPUT_NAME;
    const struct options *options = target->options;
    struct stat status;
    if (fstat(STDOUT_FILENO, &status) != 0)
        return report_errno(target->name, NULL);
    if (options->operation != OPERATION_DECOMPRESS && !options->force &&
        is_terminal(STDOUT_FILENO, &status))
        return report_error(NULL, "compressed data is not written to a terminal (-f forces it)");
    return check_not_input(target, &status, input) && inherit(target, STDOUT_FILENO);
}

bool target_open(struct target *target, const struct options *options, const struct input *input) {
    *target = (struct target){.options = options, .kind = TARGET_NONE, .fd = -1};
    if (options->destination == TO_NOWHERE)
        return true;
    if (options->destination == TO_NAMED_FILE)
        return open_named(target, input);
    if (options->destination == TO_SIBLING && input->place)
        return open_sibling(target, input);
    return open_standard(target, input);
}

/* ---- Finishing ---- */

/* Pipes, terminals and some file systems have nothing to sync. */
static bool sync_descriptor(int fd) { return fsync(fd) == 0 || errno == EINVAL; }

static bool close_once(struct target *target) {
    int fd = target->fd;
    target->fd = -1;
    return close(fd) == 0;
}

/* Closing a second descriptor brings out the same errors. */
static bool close_copy(const struct target *target) {
    int copy = dup(target->fd);
    return copy >= 0 && close(copy) == 0;
}

bool target_close(struct target *target, const struct input *input) {
    if (target->kind == TARGET_NONE)
        return true;
    if (target->kind == TARGET_TEMPORARY)
        copy_attributes(input, target->fd, target->name);
    if (target->options->synchronous && !sync_descriptor(target->fd))
        return report_errno(target->name, "cannot sync");
    if (target->kind == TARGET_INHERITED)
        return true;
    return (target->is_nameless ? close_copy(target) : close_once(target)) ||
           report_errno(target->name, "cannot write");
}

/* Fails with EEXIST if a file has taken the name meanwhile, by the best means the system has. */
static bool rename_without_replacing(int directory, const char *from, const char *to) {
#ifdef RENAME_NOREPLACE
    if (renameat2(directory, from, directory, to, RENAME_NOREPLACE) == 0)
        return true;
#endif
    if (linkat(directory, from, directory, to, 0) == 0)
        return unlinkat(directory, from, 0) == 0;
    struct stat status;
    if (fstatat(directory, to, &status, AT_SYMLINK_NOFOLLOW) == 0) {
        errno = EEXIST;
        return false;
    }
    return renameat(directory, from, directory, to) == 0;
}

static bool sync_directory(const struct target *target) {
    struct place directory;
    if (!place_beside(&directory, &target->place, "."))
        return false;
    int fd = openat(directory.directory, directory.name, O_RDONLY | O_DIRECTORY);
    bool synced =
        (fd >= 0 && sync_descriptor(fd)) || report_errno(target->name, "cannot sync its directory");
    if (fd >= 0)
        (void)close(fd);
    place_free(&directory);
    return synced;
}

static bool give_name(const struct target *target) {
    int directory = target->place.directory;
    const char *from = target->temporary.name, *to = target->place.name;
    if (target->is_nameless)
        return nameless_link(target->fd, directory, to);
    if (target->replaces || target->options->force)
        return renameat(directory, from, directory, to) == 0;
    return rename_without_replacing(directory, from, to);
}

bool target_publish(struct target *target) {
    if (!give_name(target))
        return errno == EEXIST ? refuse_existing(target)
                               : report_errno(target->name, "cannot create");
    target->kind = TARGET_DIRECT;
    remove_nothing_at_signal();
    return !target->options->synchronous || sync_directory(target);
}

void target_free(struct target *target) {
    if (target->kind != TARGET_INHERITED && target->fd >= 0)
        (void)close_once(target); /* The job has failed, or close_copy has told. */
    if (target->kind == TARGET_TEMPORARY && !target->is_nameless) {
        const struct place *temporary = &target->temporary;
        defer_signals();
        if (unlinkat(temporary->directory, temporary->name, 0) != 0 && errno != ENOENT)
            report_errno(temporary->path, "cannot delete");
        remove_nothing_at_signal();
        allow_signals();
    }
    place_free(&target->place);
    place_free(&target->temporary);
}
