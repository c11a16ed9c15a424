/* status.c - the error that a file keeps */
#include "file/file.h"

#include <errno.h>

enum lzd_status lzd_file_fail(struct lzd_file *file, enum lzd_status status,
                              const struct lzd_fault *fault) {
    file->fault = fault ? *fault : (struct lzd_fault){.detail = ""};
    file->fault.status = status;
    file->io_errno = errno;
    return status;
}

enum lzd_status lzd_file_status(const struct lzd_file *file) {
    if (file->fault.status == LZD_ERR_IO)
        errno = file->io_errno;
    return file->fault.status;
}

const struct lzd_fault *lzd_ferror(const struct lzd_file *file) {
    lzd_file_status(file);
    return &file->fault;
}
