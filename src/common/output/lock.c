/*
 * lock.c - keeping two writers from mixing their bytes in one file
 *
 * The lock is fcntl's, which belongs to a process. That of flock would be shared by two writers
 * that inherit one descriptor, and would live on in the shell that opened it.
 */
#include "output.h"

#include "common/io.h"
#include "common/report.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>

enum { PATIENCE_MS = 5000, RETRY_MS = 10 };

/* Where there are no locks, there is nobody to wait for. */
static bool is_held_by_another(int fd) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    return fcntl(fd, F_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES);
}

bool is_held_by_a_writer(int fd) {
    struct flock whole = {.l_type = F_RDLCK, .l_whence = SEEK_SET};
    return fcntl(fd, F_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
}

bool lock_output(const struct output *output) {
    if (!output->rules.is_exclusive || !S_ISREG(output->status.st_mode))
        return true;
    uint64_t deadline = monotonic_milliseconds() + PATIENCE_MS;
    while (is_held_by_another(output->fd)) {
        if (monotonic_milliseconds() >= deadline)
            return report_error(output->name, "is locked by another writer; nothing was read");
        (void)poll(NULL, 0, RETRY_MS);
    }
    return true;
}
