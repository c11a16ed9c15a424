#include "lzdfind/source.h"

#include "common/io.h"
#include "common/message.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_standard_input(const char *path) { return strcmp(path, "-") == 0; }

const char *source_name(const char *path) {
    return is_standard_input(path) ? "standard input" : path;
}

bool source_open(struct source *source, const char *path) {
    int fd = is_standard_input(path) ? STDIN_FILENO : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    *source = (struct source){source_name(path), fd, 0};
    if (fd < 0) {
        message_errno(source->name, NULL);
        return false;
    }
    struct stat status;
    off_t start = lseek(fd, 0, SEEK_CUR);
    if (start >= 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > start)
        source->size = (uint64_t)(status.st_size - start);
    return true;
}

void source_close(const struct source *source) {
    if (source->fd != STDIN_FILENO)
        (void)close(source->fd); /* It was only read. */
}

ssize_t source_read(const struct source *source, uint8_t *buffer, size_t least, size_t most) {
    size_t size = 0;
    while (size < least) {
        ssize_t got = read_some(source->fd, buffer + size, most - size);
        if (got < 0) {
            message_errno(source->name, NULL);
            return -1;
        }
        if (got == 0)
            break;
        size += (size_t)got;
    }
    return (ssize_t)size;
}
