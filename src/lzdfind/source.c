#include "lzdfind/source.h"

#include "common/io.h"
#include "common/message.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_standard_input(const char *path) { return strcmp(path, "-") == 0; }

const char *source_name(const char *path) {
    return is_standard_input(path) ? "standard input" : path;
}

/* Fill the empty buffer with at least `least` bytes, or what is left. */
static bool refill(struct source *source, size_t least) {
    size_t size = 0;
    while (size < least && !source->at_end) {
        ssize_t got = read_some(source->fd, source->buffer + size, SOURCE_BUFFER_SIZE - size);
        if (got < 0) {
            message_errno(source->name, NULL);
            return false;
        }
        source->at_end = got == 0;
        size += (size_t)got;
    }
    source->consumed += size;
    source->pending.in = source->buffer;
    source->pending.in_size = size;
    return true;
}

static bool has_memory(const struct source *source, bool condition) {
    if (!condition)
        message(source->name, "%s", lzd_status_message(LZD_ERR_MEMORY));
    return condition;
}

/* Our own format is told by its name too, so that a damaged start is not searched as text. */
static bool choose_decoder(struct source *source, const struct lzd_dictionary *dictionary) {
    size_t size = source->pending.in_size;
    struct lzd_decoder_options options = {.dictionary = dictionary};
    const char *suffix = strrchr(source->name, '.');
    if (starts_like_gzip(source->buffer, size)) {
        source->gzip = gzip_decoder_new(false);
        return has_memory(source, source->gzip);
    }
    if (starts_like_lzd(source->buffer, size) || (suffix && strcmp(suffix, ".lzd") == 0))
        return has_memory(source, lzd_decoder_new(&options, &source->lzd) == LZD_OK);
    source->foreign = identify_foreign_format(source->buffer, size);
    return true;
}

bool source_open(struct source *source, const char *path, const struct lzd_dictionary *dictionary) {
    int fd = is_standard_input(path) ? STDIN_FILENO : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    *source = (struct source){.name = source_name(path), .fd = fd};
    if (fd < 0) {
        message_errno(source->name, NULL);
        return false;
    }
    struct stat status;
    off_t start = lseek(fd, 0, SEEK_CUR);
    if (start >= 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > start)
        source->size = (uint64_t)(status.st_size - start);
    source->buffer = malloc(SOURCE_BUFFER_SIZE);
    if (has_memory(source, source->buffer) && refill(source, MAGIC_SIZE) &&
        choose_decoder(source, dictionary))
        return true;
    source_close(source);
    return false;
}

void source_close(struct source *source) {
    lzd_decoder_free(source->lzd);
    if (source->gzip)
        gzip_decoder_free(source->gzip);
    free(source->buffer);
    if (source->fd != STDIN_FILENO)
        (void)close(source->fd); /* It was only read. */
}

/* As in gzip, garbage after the last member of a .gz is worth only a warning. */
static bool decode(struct source *source) {
    enum lzd_action action = source->at_end ? LZD_FINISH : LZD_RUN;
    enum lzd_status status = source->gzip ? gzip_decode(source->gzip, &source->pending, action)
                                          : lzd_decode(source->lzd, &source->pending, action);
    bool only_garbage = source->gzip && status == LZD_ERR_TRAILING;
    source->restored = only_garbage || (status == LZD_DONE && source->at_end);
    if (status == LZD_OK || status == LZD_DONE)
        return true;
    const char *advice = status == LZD_ERR_DICTIONARY ? "name it with -D or --patch-from" : NULL;
    message_fault(source->name,
                  source->gzip ? gzip_decoder_fault(source->gzip) : lzd_decoder_fault(source->lzd),
                  only_garbage ? "ignored" : advice);
    return only_garbage;
}

ssize_t source_read(struct source *source, uint8_t *text, size_t size) {
    struct lzd_buffers *pending = &source->pending;
    pending->out = text;
    pending->out_size = size;
    while (pending->out_size == size && !source->restored) {
        if (!pending->in_size && !refill(source, 1))
            return -1;
        if (!source->lzd && !source->gzip) {
            size = size < pending->in_size ? size : pending->in_size;
            memcpy(text, pending->in, size);
            pending->in = (const uint8_t *)pending->in + size;
            pending->in_size -= size;
            return (ssize_t)size;
        }
        if (!decode(source))
            return -1;
    }
    return (ssize_t)(size - pending->out_size);
}
