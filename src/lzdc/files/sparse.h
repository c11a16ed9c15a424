/* sparse.h - writing a file so that its runs of zeros take no room */
#ifndef LZDC_SPARSE_H
#define LZDC_SPARSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum holes { HOLES_IF_POSSIBLE, HOLES_POSSIBLE, HOLES_NEVER };

/* Start from {.fd = FD}. Where holes cannot be made, as in a pipe, everything is written. */
struct sparse_file {
    int fd;
    enum holes holes;
    uint64_t offset; /* in the file, once holes are known to be possible */
    uint64_t zeros;  /* before the offset, that the file does not have yet */
};

/* Both leave the cause of a failure in errno. */
bool sparse_write(struct sparse_file *file, const uint8_t *bytes, size_t size);

/* Make the file as long as all that was written to it. More may be written afterwards. */
bool sparse_settle(struct sparse_file *file);

#endif
