/* input.c - which files may be read, and when one may be deleted */
#include "input.h"

#include "common/io.h"
#include "common/report.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

bool is_terminal(int fd, const struct stat *status) {
    return S_ISCHR(status->st_mode) && isatty(fd);
}

bool is_live(const struct input *input, const struct options *options) {
    return options->operation == OPERATION_COMPRESS && options->flush != FLUSH_NEVER &&
           !S_ISREG(input->status.st_mode);
}

/* Only a file that is named, and is not to be replaced, may be a fifo or a device. */
static bool takes_streams(const struct options *options, enum origin origin) {
    return options->destination != TO_SIBLING && origin == ORIGIN_OPERAND;
}

/* Replacing such a file would lose something that the archive cannot hold. */
static bool check_replaceable(const struct input *input, const struct options *options) {
    mode_t mode = input->status.st_mode;
    if (mode & (S_ISUID | S_ISGID))
        return report_warning(input->name, "is set-%s-ID; skipped",
                              mode & S_ISUID ? "user" : "group");
    if (!options->keep && dictionary_is_file(&options->dictionary, &input->status))
        return report_warning(input->name, "is needed to restore the archives; skipped");
    if (options->force)
        return true;
    if (mode & S_ISVTX)
        return report_warning(input->name, "has the sticky bit; skipped (-f takes it)");
    if (input->status.st_nlink > 1)
        return report_warning(input->name, "has other hard links; skipped (-f takes it)");
    return true;
}

static bool check_kind(const struct input *input, const struct options *options,
                       enum origin origin) {
    if (S_ISDIR(input->status.st_mode)) {
        if (!options->recursive)
            return report_warning(input->name, "is a directory; skipped (-r walks it)");
        if (origin == ORIGIN_WALK && S_ISLNK(input->entry.st_mode))
            return report_warning(input->name, "is a symbolic link to a directory; skipped");
        return true;
    }
    if (!S_ISREG(input->status.st_mode) && !takes_streams(options, origin))
        return report_warning(input->name, "is not a regular file; skipped");
    return options->destination != TO_SIBLING || check_replaceable(input, options);
}

static bool follow_link(struct input *input, const struct options *options) {
    if (options->destination == TO_SIBLING && !options->force)
        return report_error(input->name, "is a symbolic link; skipped (-f follows it)");
    return fstatat(input->place->directory, input->place->name, &input->status, 0) == 0 ||
           report_errno(input->name, NULL);
}

bool input_open(struct input *input, const struct options *options, const struct place *place,
                const struct stat *entry, enum origin origin) {
    *input = (struct input){place, place->path, -1, *entry, *entry};
    bool is_link = S_ISLNK(entry->st_mode);
    if ((is_link && !follow_link(input, options)) || !check_kind(input, options, origin))
        return false;

    /* The name may stand for something else by now: do not hang on it, and look again. */
    int flags = O_RDONLY | O_NOCTTY | (is_link ? 0 : O_NOFOLLOW) |
                (takes_streams(options, origin) ? 0 : O_NONBLOCK);
    input->fd = openat(place->directory, place->name, flags);
    if (input->fd < 0)
        return report_errno(input->name, NULL);
    bool usable = fstat(input->fd, &input->status) == 0 ? check_kind(input, options, origin)
                                                        : report_errno(input->name, NULL);
    if (!usable)
        input_close(input);
    return usable;
}

bool input_open_standard(struct input *input, const struct options *options) {
    *input = (struct input){.name = options->standard_input_name, .fd = STDIN_FILENO};
    return fstat(input->fd, &input->status) == 0 || report_errno(input->name, NULL);
}

void input_close(struct input *input) {
    if (input->place && input->fd >= 0)
        (void)close(input->fd); /* Nothing was written, so nothing can be lost. */
    input->fd = -1;
}

static bool same_time(struct timespec a, struct timespec b) {
    return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

/*
 * The ctime gives away a writer that puts the mtime back. It also moves when another name of the
 * file is deleted, as by a second lzdc -f, and that is no change of content.
 */
static bool same_content(const struct stat *before, const struct stat *now) {
    return same_file(before, now) && before->st_size == now->st_size &&
           same_time(before->st_mtim, now->st_mtim) &&
           (same_time(before->st_ctim, now->st_ctim) || before->st_nlink != now->st_nlink);
}

bool input_is_unchanged(const struct input *input, uint64_t bytes_read) {
    const struct place *place = input->place;
    struct stat now;
    if (fstatat(place->directory, place->name, &now, AT_SYMLINK_NOFOLLOW) != 0 ||
        !same_file(&now, &input->entry))
        return false;
    if (S_ISLNK(now.st_mode) && fstatat(place->directory, place->name, &now, 0) != 0)
        return false;
    return same_content(&input->status, &now) && (uint64_t)now.st_size == bytes_read;
}

bool input_delete(struct input *input) {
    input_close(input);
    return unlinkat(input->place->directory, input->place->name, 0) == 0 ||
           report_warning(input->name, "cannot delete: %s", strerror(errno));
}
