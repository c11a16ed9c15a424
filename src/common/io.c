/* io.c - descriptor I/O that survives signals, short transfers and non-blocking descriptors */
#include "io.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/vfs.h>
#include <time.h>
#include <unistd.h>

bool reserve_standard_descriptors(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        int wrong_way = fd == STDIN_FILENO ? O_WRONLY : O_RDONLY;
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", wrong_way) != fd)
            return false;
    }
    return true;
}

/* A failure of poll counts as ready: the transfer that follows will name the cause. */
static bool wait_for(int fd, int other, short event, int milliseconds) {
    struct pollfd wanted[] = {{.fd = fd, .events = event}, {.fd = other, .events = event}};
    return TEMP_FAILURE_RETRY(poll(wanted, 2, milliseconds)) != 0;
}

static bool worth_retrying(int fd, short event) {
    return errno == EINTR || (errno == EAGAIN && wait_for(fd, -1, event, WAIT_FOREVER));
}

ssize_t read_some(int fd, void *buffer, size_t size) {
    ssize_t count;
    do
        count = read(fd, buffer, size);
    while (count < 0 && worth_retrying(fd, POLLIN));
    return count;
}

bool read_exactly_at(int fd, void *buffer, size_t size, uint64_t offset) {
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(fd, (char *)buffer + done, size - done, (off_t)(offset + done));
        if (count == 0)
            errno = ENODATA;
        if (count > 0)
            done += (size_t)count;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

/* At `offset`, or where the descriptor stands if that is NULL. */
static bool write_from(int fd, const char *bytes, size_t size, const uint64_t *offset) {
    for (size_t done = 0; done < size;) {
        ssize_t count = offset ? pwrite(fd, bytes + done, size - done, (off_t)(*offset + done))
                               : write(fd, bytes + done, size - done);
        if (count == 0)
            errno = ENOSPC;
        if (count > 0)
            done += (size_t)count;
        else if (!worth_retrying(fd, POLLOUT))
            return false;
    }
    return true;
}

bool write_all(int fd, const void *buffer, size_t size) {
    return write_from(fd, buffer, size, NULL);
}

bool write_all_at(int fd, const void *buffer, size_t size, uint64_t offset) {
    return write_from(fd, buffer, size, &offset);
}

bool wait_for_input(int fd, int milliseconds) { return wait_for(fd, -1, POLLIN, milliseconds); }

bool wait_for_either_input(int fd, int other, int milliseconds) {
    return wait_for(fd, other, POLLIN, milliseconds);
}

size_t bytes_waiting(int fd) {
    int count;
    return ioctl(fd, FIONREAD, &count) == 0 && count > 0 ? (size_t)count : 0;
}

bool same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool is_on_a_server(int fd) {
    struct statfs system;
    if (fstatfs(fd, &system) != 0)
        return false;
    uint32_t type = (uint32_t)system.f_type;
    return type == NFS_SUPER_MAGIC || type == CIFS_SUPER_MAGIC || type == SMB2_SUPER_MAGIC ||
           type == FUSE_SUPER_MAGIC;
}

uint64_t monotonic_milliseconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now); /* POSIX requires this clock */
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}
