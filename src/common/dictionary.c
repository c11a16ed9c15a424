/*
 * dictionary.c - reads a dictionary or an old version into memory
 *
 * It is not mapped: if it changed under the encoder, no file would ever restore the archive.
 */
#include "dictionary.h"

#include "io.h"
#include "message.h"
#include "output/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { FIRST_ROOM = 256 << 10, HUGE_PAGE = 2 << 20 };

/* A large file is searched at random, and fills far faster on huge pages. */
static void *allocate_for_file(size_t size) {
    if (size < HUGE_PAGE)
        return malloc(size);
    void *memory;
    if ((errno = posix_memalign(&memory, HUGE_PAGE, size)) != 0)
        return NULL;
    (void)madvise(memory, size, MADV_HUGEPAGE); /* only a hint */
    return memory;
}

/* Read to the end, or fail with EFBIG. One byte of spare room finds the end without growing. */
static bool read_whole(int fd, uint64_t expected, void **bytes, size_t *size) {
    const size_t most_room = (size_t)LZD_MAX_DICTIONARY_SIZE + 1;
    if (expected >= most_room) {
        errno = EFBIG;
        return false;
    }
    size_t room = expected ? (size_t)expected + 1 : FIRST_ROOM;
    void *grown = allocate_for_file(room);
    for (*size = 0; grown; grown = realloc(*bytes, room)) {
        *bytes = grown;
        while (*size < room) {
            ssize_t count = read_some(fd, (uint8_t *)*bytes + *size, room - *size);
            if (count <= 0)
                return count == 0;
            *size += (size_t)count;
        }
        if (room == most_room) {
            errno = EFBIG;
            return false;
        }
        room = room < most_room / 2 ? 2 * room : most_room;
    }
    return false;
}

static bool read_file(struct dictionary_file *file, const char *path, size_t *size) {
    int fd = open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (fd < 0)
        return false;
    struct stat *status = &file->file.status;
    bool is_read = fstat(fd, status) == 0 && lstat(path, &file->file.entry) == 0 &&
                   rights_of_file(&file->rights, fd, status) &&
                   read_whole(fd, S_ISREG(status->st_mode) ? (uint64_t)status->st_size : 0,
                              &file->bytes, size);
    int cause = errno;
    (void)close(fd); /* It was only read. */
    errno = cause;
    return is_read;
}

/* A regular file may serve as both, if it is given by a name of its own. */
static bool is_standard_input(const char *path) {
    struct stat file, input;
    return stat(path, &file) == 0 && fstat(STDIN_FILENO, &input) == 0 && same_file(&file, &input) &&
           (S_ISFIFO(file.st_mode) || descriptor_behind(path, &file) == STDIN_FILENO);
}

bool dictionary_load(struct dictionary_file *file, const char *path, struct dictionary_use use) {
    const char *failure =
        use.is_old_version ? "cannot use it as the old file" : "cannot use it as a dictionary";
    struct lzd_dictionary_options options = {.is_old_version = use.is_old_version,
                                             .by_reference = true,
                                             .restore_only = !use.to_compress};
    *file = (struct dictionary_file){0};
    if (!place_of_path(&file->file.place, path))
        return false;
    size_t size;
    if (use.input_is_standard && is_standard_input(path)) {
        message(path, "%s: standard input cannot be both that and the input", failure);
    } else if (read_file(file, path, &size)) {
        enum lzd_status status = lzd_dictionary_new(&options, file->bytes, size, &file->prepared);
        if (status == LZD_OK)
            return true;
        message(path, "%s: %s", failure, lzd_status_message(status));
    } else if (errno == EFBIG) {
        message(path, "%s: it is larger than 2 GiB", failure);
    } else {
        message_errno(path, failure);
    }
    dictionary_unload(file);
    return false;
}

void dictionary_unload(struct dictionary_file *file) {
    lzd_dictionary_free(file->prepared);
    free(file->bytes);
    place_free(&file->file.place);
    rights_free(&file->rights);
    *file = (struct dictionary_file){0};
}

bool dictionary_is_file(const struct dictionary_file *file, const struct stat *status) {
    return file->prepared && same_file(&file->file.status, status);
}

bool dictionary_lasts(const struct dictionary_file *file) {
    return S_ISREG(file->file.status.st_mode) && file->file.status.st_nlink > 0;
}
