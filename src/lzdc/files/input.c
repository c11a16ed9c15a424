/* input.c - which files may be read, and which may be replaced */
#include "input.h"

#include "common/report.h"

#include <fcntl.h>
#include <unistd.h>

bool is_terminal(int fd, const struct stat *status) {
    return S_ISCHR(status->st_mode) && isatty(fd);
}

bool is_live(const struct input *input, const struct options *options) {
    return options->operation == OPERATION_COMPRESS && options->flush != FLUSH_NEVER &&
           !S_ISREG(input->status.st_mode);
}

static bool may_be_replaced(const struct options *options) {
    return options->destination == TO_SIBLING || !options->keep;
}

/* Only a file that is named, and is not to be replaced, may be a fifo or a device. */
static bool takes_streams(const struct options *options, enum origin origin) {
    return !may_be_replaced(options) && origin == ORIGIN_OPERAND;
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
    return !may_be_replaced(options) || check_replaceable(input, options);
}

static bool follow_link(struct input *input, const struct options *options) {
    if (may_be_replaced(options) && !options->force)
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

bool input_open_standard(struct input *input) {
    *input = (struct input){.name = "standard input", .fd = STDIN_FILENO};
    return fstat(input->fd, &input->status) == 0 || report_errno(input->name, NULL);
}

void input_close(struct input *input) {
    if (input->place && input->fd >= 0)
        (void)close(input->fd); /* Nothing was written, so nothing can be lost. */
    input->fd = -1;
}
