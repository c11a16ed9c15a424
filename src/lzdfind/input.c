/* input.c - opening a text, and telling its encoding */
#include "lzdfind/input.h"

#include "common/message.h"
#include "common/report.h"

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

/* ---- Byte-order marks ---- */

#define STARTS_WITH(bytes, size, mark)                                                             \
    ((size) >= sizeof(mark) - 1 && memcmp(bytes, mark, sizeof(mark) - 1) == 0)

static const char utf8_mark[] = "\xEF\xBB\xBF";

size_t mark_size(const uint8_t *bytes, size_t size) {
    return STARTS_WITH(bytes, size, utf8_mark) ? strlen(utf8_mark) : 0;
}

bool suits_bytes(const char *name, const uint8_t *bytes, size_t size) {
    bool is_utf32 =
        STARTS_WITH(bytes, size, "\xFF\xFE\0\0") || STARTS_WITH(bytes, size, "\0\0\xFE\xFF");
    if (!is_utf32 && !STARTS_WITH(bytes, size, "\xFF\xFE") && !STARTS_WITH(bytes, size, "\xFE\xFF"))
        return true;
    const char *encoding = is_utf32 ? "UTF-32" : "UTF-16";
    return report_error(name, "is in %s; convert it first, as with iconv -f %s -t UTF-8", encoding,
                        encoding);
}
