/* file.c - opens and closes a file, on a path, a descriptor or the caller's functions */
#include "file/file.h"

#include "frame/walker.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>

/* ---- Descriptors ---- */

static bool read_descriptor(void *descriptor, void *buffer, size_t *size) {
    ssize_t count;
    do
        count = read(*(int *)descriptor, buffer, *size);
    while (count < 0 && errno == EINTR);
    *size = count < 0 ? 0 : (size_t)count;
    return count >= 0;
}

static bool write_descriptor(void *descriptor, const void *buffer, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(*(int *)descriptor, (const char *)buffer + done, size - done);
        if (count < 0 && errno != EINTR)
            return false;
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}

static bool seek_descriptor(void *descriptor, int64_t offset, int whence, uint64_t *position) {
    off_t reached = lseek(*(int *)descriptor, (off_t)offset, whence);
    *position = (uint64_t)reached;
    return reached >= 0;
}

/* ---- Appending ---- */

static bool read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    const struct lzd_file_io *io = context;
    return io->seek(io->context, (int64_t)offset, SEEK_SET, &offset) &&
           lzd_file_read_all(io, buffer, size, &offset);
}

/* Go to the end, and see that a reader would get there too. */
static enum lzd_status reach_end(struct lzd_file *file, struct lzd_file_io io) {
    struct lzd_walker walker = {
        .source = {.allocator = &file->allocator, .read_at = read_at, .context = &io},
        .skims = true,
        .refuses_padding = true};
    uint64_t *size = &walker.source.size;
    if (!io.seek(io.context, 0, SEEK_END, size))
        return LZD_ERR_IO;
    enum lzd_status status = *size > 0 && io.read ? LZD_OK : LZD_DONE;
    while (status == LZD_OK)
        status = lzd_walk_on(&walker);
    lzd_walker_release(&walker);
    return status != LZD_DONE                       ? status
           : io.seek(io.context, 0, SEEK_END, size) ? LZD_OK
                                                    : LZD_ERR_IO;
}

/* The file's own descriptor may be for writing only, so it is opened once more. */
static enum lzd_status reach_end_of(struct lzd_file *file, int descriptor, const char *path) {
    char name[32];
    struct stat facts;
    if (fstat(descriptor, &facts) != 0 || (lseek(descriptor, 0, SEEK_END) < 0 && errno != ESPIPE))
        return LZD_ERR_IO;
    if (!S_ISREG(facts.st_mode) || facts.st_size == 0)
        return LZD_OK;
    (void)snprintf(name, sizeof name, "/dev/fd/%d", descriptor);
    int other = open(path ? path : name, O_RDONLY | O_CLOEXEC);
    if (other < 0)
        return LZD_ERR_IO;
    enum lzd_status status =
        reach_end(file, (struct lzd_file_io){read_descriptor, NULL, seek_descriptor, &other});
    return close(other) == 0 ? status : LZD_ERR_IO;
}

/* ---- Opening ---- */

struct mode {
    int flags; /* of open */
    int level;
};

static bool parse_mode(const char *letters, struct mode *mode) {
    switch (letters[0]) {
    case 'r':
        *mode = (struct mode){.flags = O_RDONLY};
        break;
    case 'w':
        *mode = (struct mode){.flags = O_WRONLY | O_CREAT | O_TRUNC};
        break;
    case 'a':
        *mode = (struct mode){.flags = O_WRONLY | O_CREAT | O_APPEND};
        break;
    case 'x':
        *mode = (struct mode){.flags = O_WRONLY | O_CREAT | O_EXCL};
        break;
    default:
        return false;
    }
    for (const char *letter = letters + 1; *letter; letter++) {
        if (*letter >= '0' + LZD_MIN_LEVEL && *letter <= '0' + LZD_MAX_LEVEL && mode->level == 0)
            mode->level = *letter - '0';
        else if (*letter == 'x' && letters[0] == 'w')
            mode->flags |= O_EXCL;
        else if (*letter != 'b')
            return false;
    }
    return true;
}

static void free_file(struct lzd_file *file) {
    int kept = errno;
    struct lzd_allocator allocator = file->allocator;
    if (!lzd_file_is_inherited(file)) { /* A lost thread may have left them half changed. */
        lzd_encoder_free(file->encoder);
        lzd_decoder_free(file->input.decoder);
    }
    lzd_reader_free(file->input.reader);
    lzd_buffer_release(&allocator, &file->line);
    lzd_release(&allocator, file);
    errno = kept;
}

/* A file that lacks only its io. One that is no stream may be searched for a lost start. */
static enum lzd_status new_file(const char *letters, const struct lzd_file_options *options,
                                bool is_stream, struct mode *mode, struct lzd_file **file) {
    if (!letters || !parse_mode(letters, mode))
        return LZD_ERR_USAGE;
    bool reads = mode->flags == O_RDONLY;
    struct lzd_encoder_options writing = {0};
    struct lzd_decoder_options reading = {0};
    if (options && options->encoder)
        writing = *options->encoder;
    if (options && options->decoder)
        reading = *options->decoder;
    reading.flags |= is_stream ? 0 : LZD_SEEK_PARITY;
    writing.level = mode->level ? mode->level : writing.level;
    struct lzd_allocator allocator =
        lzd_allocator_or_default(reads ? &reading.allocator : &writing.allocator);
    struct lzd_file *made = lzd_allocate_zeroed(&allocator, 1, sizeof *made);
    if (!made)
        return LZD_ERR_MEMORY;
    made->allocator = allocator;
    made->descriptor = -1;
    made->process = (reads ? reading.threads : writing.threads) > 1 ? getpid() : 0;
    made->fault.detail = "";
    made->input = (struct lzd_file_input){.options = reading, .needs_input = true};
    if (!reads)
        made->buffers = (struct lzd_buffers){.out = made->buffer, .out_size = sizeof made->buffer};
    enum lzd_status status = reads ? lzd_decoder_new(&reading, &made->input.decoder)
                                   : lzd_encoder_new(&writing, &made->encoder);
    if (status == LZD_OK)
        *file = made;
    else
        free_file(made);
    return status;
}

static enum lzd_status give_up(struct lzd_file **file, enum lzd_status status) {
    free_file(*file);
    *file = NULL;
    return status;
}

/* With a `path`, the descriptor is ours to close. */
static enum lzd_status attach(struct lzd_file **file, int descriptor, const char *path, int flags) {
    if (descriptor < 0)
        return give_up(file, LZD_ERR_IO);
    enum lzd_status status = flags & O_APPEND ? reach_end_of(*file, descriptor, path) : LZD_OK;
    if (status != LZD_OK)
        return give_up(file, path && close(descriptor) != 0 ? LZD_ERR_IO : status);
    bool can_seek = lseek(descriptor, 0, SEEK_CUR) >= 0;
    (*file)->descriptor = descriptor;
    (*file)->io = (struct lzd_file_io){read_descriptor, write_descriptor,
                                       can_seek ? seek_descriptor : NULL, &(*file)->descriptor};
    return LZD_OK;
}

enum lzd_status lzd_fopen(const char *path, const char *mode,
                          const struct lzd_file_options *options, struct lzd_file **file) {
    enum { FOR_ALL = 0666 };
    struct mode parsed;
    if (file)
        *file = NULL;
    enum lzd_status status =
        path && file ? new_file(mode, options, false, &parsed, file) : LZD_ERR_USAGE;
    if (status != LZD_OK)
        return status;
    int descriptor;
    do
        descriptor = open(path, parsed.flags | O_CLOEXEC | O_NOCTTY, FOR_ALL);
    while (descriptor < 0 && errno == EINTR);
    return attach(file, descriptor, path, parsed.flags);
}

enum lzd_status lzd_fdopen(int descriptor, const char *mode, const struct lzd_file_options *options,
                           struct lzd_file **file) {
    struct mode parsed;
    if (file)
        *file = NULL;
    enum lzd_status status =
        file ? new_file(mode, options, lseek(descriptor, 0, SEEK_CUR) < 0, &parsed, file)
             : LZD_ERR_USAGE;
    if (status != LZD_OK)
        return status;
    return attach(file, fcntl(descriptor, F_GETFL) < 0 ? -1 : descriptor, NULL, parsed.flags);
}

enum lzd_status lzd_fopen_io(const struct lzd_file_io *io, const char *mode,
                             const struct lzd_file_options *options, struct lzd_file **file) {
    struct mode parsed;
    if (file)
        *file = NULL;
    enum lzd_status status =
        io && file ? new_file(mode, options, !io->seek, &parsed, file) : LZD_ERR_USAGE;
    if (status != LZD_OK)
        return status;
    (*file)->io = *io;
    if ((*file)->encoder ? !io->write : !io->read)
        return give_up(file, LZD_ERR_USAGE);
    status = parsed.flags & O_APPEND && io->seek ? reach_end(*file, *io) : LZD_OK;
    return status == LZD_OK ? status : give_up(file, status);
}

enum lzd_status lzd_fclose(struct lzd_file *file) {
    if (!file)
        return LZD_OK;
    enum lzd_status status = file->encoder ? lzd_file_finish(file) : LZD_OK;
    if (file->descriptor >= 0 && close(file->descriptor) != 0 && status == LZD_OK)
        status = LZD_ERR_IO;
    else if (status == LZD_ERR_IO)
        status = lzd_file_status(file);
    free_file(file);
    return status;
}

/* ---- The position ---- */

enum lzd_status lzd_fseek(struct lzd_file *file, int64_t offset, int whence) {
    if (!file || (whence != SEEK_SET && whence != SEEK_CUR && whence != SEEK_END) ||
        lzd_file_is_inherited(file))
        return LZD_ERR_USAGE;
    uint64_t base = whence == SEEK_SET ? 0 : file->position;
    if (whence == SEEK_END && !file->encoder) {
        enum lzd_status status = lzd_file_find_end(file, &base);
        if (status != LZD_OK)
            return status;
    }
    uint64_t target = base + (uint64_t)offset;
    if (target > INT64_MAX)
        return LZD_ERR_USAGE;
    return file->encoder ? lzd_file_seek_output(file, target) : lzd_file_seek_input(file, target);
}

uint64_t lzd_ftell(const struct lzd_file *file) { return file->position; }
