#include "lzdfind/saved.h"

#include "common/io.h"
#include "common/message.h"
#include "lzdfind/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char magic[] = "\x89lzdsst\n";

enum { ALL_READ_AND_WRITE = 0666 };

bool starts_like_index(const void *start, size_t size) {
    return size >= strlen(magic) && memcmp(start, magic, strlen(magic)) == 0;
}

/* ---- Saving ---- */

static bool is_standard_output(const char *path) { return strcmp(path, "-") == 0; }

static bool holds_an_index(const char *path) {
    char start[sizeof magic - 1];
    int fd = open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool was_read = read_exactly_at(fd, start, sizeof start, 0);
    (void)close(fd); /* It was only read. */
    return was_read && starts_like_index(start, sizeof start);
}

bool may_save_to(const char *path) {
    struct stat status;
    if (is_standard_output(path)) {
        if (!isatty(STDOUT_FILENO))
            return true;
        message("--save", "an index is not written to a terminal");
        return false;
    }
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0 ||
        holds_an_index(path))
        return true;
    message(path, "exists and is not an index; it is left as it is");
    return false;
}

static bool write_to(void *fd, const void *bytes, size_t size) {
    return write_all(*(int *)fd, bytes, size);
}

/* These three leave the cause of a failure in errno. */
static bool write_and_close(const struct lzd_sst *tree, int fd, bool is_file) {
    bool written = lzd_sst_save(tree, write_to, &fd) == LZD_OK &&
                   (!is_file || fsync(fd) == 0 || errno == EINVAL);
    int cause = errno;
    if (close(fd) != 0 && written)
        return false;
    errno = cause;
    return written;
}

static bool write_in_place(const struct lzd_sst *tree, const char *path) {
    int fd = is_standard_output(path) ? dup(STDOUT_FILENO)
                                      : open(path, O_WRONLY | O_TRUNC | O_NOCTTY | O_CLOEXEC);
    return fd >= 0 && write_and_close(tree, fd, false);
}

static bool write_and_rename(const struct lzd_sst *tree, const char *path, mode_t mode) {
    static const char suffix[] = ".XXXXXX";
    size_t size = strlen(path) + sizeof suffix;
    char *temporary = malloc(size);
    int fd =
        temporary && snprintf(temporary, size, "%s%s", path, suffix) > 0 ? mkstemp(temporary) : -1;
    if (fd >= 0)
        (void)fchmod(fd, mode); /* If that fails, the index stays private. */
    bool saved = fd >= 0 && write_and_close(tree, fd, true) && rename(temporary, path) == 0;
    int cause = errno;
    if (fd >= 0 && !saved)
        (void)unlink(temporary);
    free(temporary);
    errno = cause;
    return saved;
}

/* An index holds the whole text, so it gets no right that the text's file does not give. */
static mode_t mode_for(const char *text_path) {
    mode_t mask = umask(0), mode = ALL_READ_AND_WRITE & ~mask;
    umask(mask);
    struct stat status;
    int result =
        is_standard_input(text_path) ? fstat(STDIN_FILENO, &status) : stat(text_path, &status);
    if (result != 0 || !S_ISREG(status.st_mode))
        return mode;
    mode_t shared = status.st_gid == getegid() ? S_IRWXG | S_IRWXO : S_IRWXO;
    mode_t as_others = (status.st_mode & S_IRWXO) << 3; /* for a group that is not the text's */
    return mode & (S_IRWXU | as_others | (status.st_mode & shared));
}

bool save_index(const struct lzd_sst *tree, const struct options *options) {
    const char *path = options->save_path;
    struct stat status;
    bool in_place =
        is_standard_output(path) || (lstat(path, &status) == 0 && !S_ISREG(status.st_mode));
    if (in_place ? write_in_place(tree, path)
                 : write_and_rename(tree, path, mode_for(options->path)))
        return true;
    message_errno(is_standard_output(path) ? "standard output" : path, "cannot save the index");
    return false;
}

/* ---- Loading ---- */

static bool read_from(void *context, void *bytes, size_t *size) {
    struct source *source = context;
    ssize_t got = source_read(source, bytes, *size);
    *size = got < 0 ? 0 : (size_t)got;
    progress_update((struct progress_counts){.input = source->consumed, .text = source->consumed});
    return got >= 0;
}

static void report(const char *name, enum lzd_status status) {
    static const char again[] = "make it anew with --save";
    if (status == LZD_ERR_FOREIGN)
        message(name, "is not an index from lzdfind --save");
    else if (status == LZD_ERR_UNSUPPORTED)
        message(name, "the index was saved by a newer version; %s", again);
    else if (status == LZD_ERR_TRUNCATED)
        message(name, "the index is cut short; %s", again);
    else if (status == LZD_ERR_DAMAGED)
        message(name, "the index is damaged; %s", again);
    else if (status == LZD_ERR_TRAILING)
        message(name, "other data follows the index; %s", again);
    else if (status != LZD_ERR_IO) /* The source has reported that. */
        message(name, "%s", lzd_status_message(status));
}

static bool read_tree(struct source *source, struct lzd_sst **tree) {
    enum lzd_status status = lzd_sst_load(NULL, read_from, source, tree);
    ssize_t more = status == LZD_OK ? source_read(source, &(uint8_t){0}, 1) : 0;
    if (more)
        status = more < 0 ? LZD_ERR_IO : LZD_ERR_TRAILING;
    if (status != LZD_OK) {
        report(source->name, status);
        return false;
    }
    struct lzd_sst_options settings;
    lzd_sst_get_options(*tree, &settings);
    if (settings.letter_bits != 8)
        message(source->name, "is an index of %u-bit letters, not of bytes", settings.letter_bits);
    return settings.letter_bits == 8;
}

struct lzd_sst *load_index(const struct options *options) {
    struct source source;
    if (!source_open(&source, options->path, options->dictionary.prepared))
        return NULL;
    struct lzd_sst *tree;
    progress_start(options->progress);
    progress_begin(source.name, source.size);
    bool loaded = read_tree(&source, &tree);
    progress_stop();
    source_close(&source);
    if (loaded)
        return tree;
    lzd_sst_free(tree);
    return NULL;
}
