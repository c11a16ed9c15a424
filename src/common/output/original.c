/* original.c - a file as it was when it was read, and whether it may be let go */
#include "original.h"

#include "common/io.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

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

bool original_is_unchanged(const struct original *original) {
    const struct place *place = &original->place;
    struct stat now;
    if (!place_look(place, &now) || !same_file(&now, &original->entry))
        return false;
    if (S_ISLNK(now.st_mode) && fstatat(place->directory, place->name, &now, 0) != 0)
        return false;
    return same_content(&original->status, &now);
}

/*
 * A read lease is refused while anyone has the file open for writing, but a server may refuse it
 * for no such reason. Only the owner and root can ask. The lease ends with the descriptor; a writer
 * who comes before that is announced by a signal, so we choose one that does nothing.
 */
static bool has_writer(int fd) {
    return fcntl(fd, F_SETSIG, SIGURG) == 0 && fcntl(fd, F_SETLEASE, F_RDLCK) != 0 &&
           errno == EAGAIN && !is_on_a_server(fd);
}

/* In this order, a writer that leaves between the two checks is still found out. */
const char *original_unrest(const struct original *original) {
    const struct place *place = &original->place;
    int flags = O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
    int fd = openat(place->directory, place->name,
                    S_ISLNK(original->entry.st_mode) ? flags : flags | O_NOFOLLOW);
    const char *unrest = fd < 0 ? strerror(errno) : has_writer(fd) ? "is open for writing" : NULL;
    if (fd >= 0)
        (void)close(fd);
    return original_is_unchanged(original) ? unrest : ORIGINAL_CHANGED;
}
