#include "lzdfind/input.h"

#include "common/message.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

bool is_standard_input(const char *path) { return strcmp(path, "-") == 0; }

const char *input_name(const char *path) {
    return is_standard_input(path) ? "standard input" : path;
}

bool input_open(struct source *source, const char *path, const struct lzd_dictionary *dictionary) {
    int fd = is_standard_input(path) ? STDIN_FILENO : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    *source = (struct source){.fd = fd, .name = input_name(path), .dictionary = dictionary};
    if (fd < 0)
        message_errno(source->name, NULL);
    else if (source_open(source))
        return true;
    input_close(source);
    return false;
}

void input_close(struct source *source) {
    source_close(source);
    release_spare_decoder();
    if (source->fd > STDIN_FILENO)
        (void)close(source->fd); /* It was only read. */
}
