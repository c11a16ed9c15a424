#include "texts.h"

#include "base/word.h"
#include "common/message.h"
#include "common/reader/source.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void require_of(const char *path, bool condition) {
    if (condition)
        return;
    message_errno(path, NULL);
    exit(EXIT_FAILURE);
}

void add_texts(struct words *paths, const char *operand) {
    struct stat status;
    require_of(operand, stat(operand, &status) == 0);
    if (!S_ISDIR(status.st_mode)) {
        require_of(operand, words_add(paths, "", 0, operand));
        return;
    }
    struct words names = {0};
    int folder = open(operand, O_RDONLY);
    require_of(operand, folder >= 0 && words_of_directory(&names, folder));
    for (size_t i = 0; i < names.count; i++) {
        char *path;
        require_of(operand, asprintf(&path, "%s/%s", operand, names.items[i]) >= 0);
        require_of(path, stat(path, &status) == 0 &&
                             (!S_ISREG(status.st_mode) || words_add(paths, "", 0, path)));
        free(path);
    }
    words_free(&names);
    close(folder);
}

struct file read_text(const char *path) {
    struct source source = {.fd = open(path, O_RDONLY), .name = path};
    struct file read = {0};
    FILE *stream = open_memstream(&read.bytes, &read.size);
    require_of(path, source.fd >= 0 && stream);
    const uint8_t *text;
    if (source_open(&source))
        for (size_t size; (size = source_view(&source, &text)) > 0;)
            require_of(path, fwrite(text, 1, size, stream) == size);
    if (source.has_failed)
        exit(EXIT_FAILURE);
    require_of(path, fclose(stream) == 0);
    source_close(&source);
    release_spare_decoder();
    close(source.fd);
    /* On huge pages, like all else that is timed. */
    struct file file = {memcpy(allocate(read.size + 1, 1), read.bytes, read.size + 1), read.size};
    free(read.bytes);
    return file;
}

void print_file_name(const char *path) {
    static struct printer name;
    const char *slash = strrchr(path, '/');
    printer_init(&name, -1);
    print_escaped(&name, slash ? slash + 1 : path);
    for (const char *next = name.buffer; next < name.buffer + name.used; next++)
        printf(strchr("\\`*_~[]<>&|$", *next) ? "\\%c" : "%c", *next);
}
