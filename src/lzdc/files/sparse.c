/*
 * sparse.c - writing a file so that its runs of zeros take no room
 *
 * The data is cut at the file's page boundaries, and a piece that is all zeros is passed over by
 * seeking. That is right only at the end of a regular file that is not in append mode, which is
 * checked when the first page of zeros comes. Other data costs one comparison for each page.
 */
#include "sparse.h"

#include "common/io.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PAGE = 4096 };

static bool is_all_zeros(const uint8_t *bytes, size_t size) {
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

static bool has_page_of_zeros(const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at + PAGE <= size; at += PAGE)
        if (is_all_zeros(bytes + at, PAGE))
            return true;
    return false;
}

static void examine(struct sparse_file *file) {
    struct stat status;
    int flags = fcntl(file->fd, F_GETFL);
    off_t offset = lseek(file->fd, 0, SEEK_CUR);
    bool possible = flags >= 0 && !(flags & O_APPEND) && fstat(file->fd, &status) == 0 &&
                    S_ISREG(status.st_mode) && offset >= status.st_size;
    file->holes = possible ? HOLES_POSSIBLE : HOLES_NEVER;
    file->offset = possible ? (uint64_t)offset : 0;
}

/* How many of these bytes lie in pieces that are all zeros, or in pieces that are not. */
static size_t run_size(const struct sparse_file *file, const uint8_t *bytes, size_t size,
                       bool zeros) {
    size_t run = 0;
    for (size_t piece = PAGE - file->offset % PAGE; run < size; run += piece, piece = PAGE) {
        if (piece > size - run)
            piece = size - run;
        if (is_all_zeros(bytes + run, piece) != zeros)
            break;
    }
    return run;
}

static bool write_after_zeros(struct sparse_file *file, const void *bytes, size_t size) {
    off_t zeros = (off_t)file->zeros;
    file->zeros = 0;
    return (zeros == 0 || lseek(file->fd, zeros, SEEK_CUR) >= 0) &&
           write_all(file->fd, bytes, size);
}

bool sparse_write(struct sparse_file *file, const uint8_t *bytes, size_t size) {
    if (file->holes == HOLES_IF_POSSIBLE && has_page_of_zeros(bytes, size))
        examine(file);
    if (file->holes != HOLES_POSSIBLE)
        return write_all(file->fd, bytes, size);
    size_t done = 0;
    for (bool zeros = true; done < size; zeros = !zeros) {
        size_t run = run_size(file, bytes + done, size - done, zeros);
        if (zeros)
            file->zeros += run;
        else if (!write_after_zeros(file, bytes + done, run))
            return false;
        file->offset += run;
        done += run;
    }
    return true;
}

/* Writing the last zero, unlike ftruncate, cannot cut off what another writer has added. */
bool sparse_settle(struct sparse_file *file) {
    if (file->zeros == 0)
        return true;
    file->zeros--;
    return write_after_zeros(file, "", 1);
}
