/*
 * live.c - begins a new frame when the output has been truncated
 *
 * A chunk cannot be read without those before it. So text is kept until its chunks are in the file,
 * and if the file turns out to have shrunk, a new frame starts with that text. The file is put in
 * append mode, as a write at the old offset would leave a hole of zeros and hide the truncation.
 */
#include "live.h"

#include "coders.h"
#include "common/report.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool live_begin(struct live_file *file, const struct transfer *transfer) {
    int fd = transfer->output;
    struct stat status;
    if (!is_live(transfer->input, transfer->options) || fstat(fd, &status) != 0 ||
        !S_ISREG(status.st_mode))
        return false;
    *file = (struct live_file){.size = (uint64_t)status.st_size};
    int flags = fcntl(fd, F_GETFL);
    return flags >= 0 && (flags & O_APPEND || (lseek(fd, 0, SEEK_CUR) >= status.st_size &&
                                               fcntl(fd, F_SETFL, flags | O_APPEND) == 0));
}

void live_end(struct live_file *file) { free(file->text); }

/* Written text is dropped only when the room runs out, so a byte is seldom moved. */
static bool take_text(struct live_file *file, struct lzd_buffers *buffers) {
    if (buffers->in_size == 0)
        return true;
    if (buffers->in_size > file->room - file->end) {
        if (file->first > 0)
            memmove(file->text, file->text + file->first, file->end - file->first);
        file->fed -= file->first, file->end -= file->first, file->first = 0;
        size_t needed = file->end + buffers->in_size;
        uint8_t *text = needed <= SIZE_MAX / 2 ? realloc(file->text, 2 * needed) : NULL;
        if (!text)
            return false;
        file->text = text, file->room = 2 * needed;
    }
    memcpy(file->text + file->end, buffers->in, buffers->in_size);
    file->end += buffers->in_size;
    buffers->in += buffers->in_size, buffers->in_size = 0;
    return true;
}

static enum lzd_status fail(const struct transfer *transfer) {
    report_errno(transfer->output_name, "cannot write");
    return LZD_ERR_IO;
}

/* With LZD_ERR_TRUNCATED the bytes are not in the file, even if that came just before the write. */
static enum lzd_status append(struct live_file *file, struct transfer *transfer,
                              const uint8_t *bytes, size_t size) {
    off_t before = lseek(transfer->output, 0, SEEK_END);
    if (before < 0)
        return fail(transfer);
    if ((uint64_t)before < file->size) {
        file->size = (uint64_t)before;
        return LZD_ERR_TRUNCATED;
    }
    if (!transfer_write(transfer, bytes, size))
        return LZD_ERR_IO;
    off_t after = lseek(transfer->output, 0, SEEK_CUR), start = after - (off_t)size;
    if (after < 0)
        return fail(transfer);
    file->size = (uint64_t)(start < before ? start : after);
    if (start >= before)
        return LZD_OK;
    return ftruncate(transfer->output, start) == 0 ? LZD_ERR_TRUNCATED : fail(transfer);
}

static void note_written(struct live_file *file, uint64_t written) {
    if (written > file->written) {
        file->first += (size_t)(written - file->written);
        file->written = written;
    }
}

enum lzd_status live_encode(struct live_file *file, struct transfer *transfer,
                            struct lzd_encoder **encoder, enum lzd_action action) {
    static uint8_t out[256 << 10];
    if (!take_text(file, &transfer->buffers))
        return LZD_ERR_MEMORY;
    for (;;) {
        struct lzd_buffers buffers = {file->text ? file->text + file->fed : NULL,
                                      file->end - file->fed, out, sizeof out};
        enum lzd_status status = lzd_encode(*encoder, &buffers, action);
        size_t size = sizeof out - buffers.out_size;
        file->fed = file->end - buffers.in_size;
        enum lzd_status writing = size ? append(file, transfer, out, size) : LZD_OK;
        if (writing == LZD_ERR_TRUNCATED && (*encoder = obtain_encoder(transfer))) {
            file->fed = file->first, file->written = 0;
            continue;
        }
        if (writing != LZD_OK)
            return LZD_ERR_IO;
        const struct lzd_block_report *block = latest_block();
        note_written(file, status == LZD_DONE ? file->written + (file->end - file->first)
                           : buffers.out_size ? block->offset + block->size
                                              : block->offset);
        if (status != LZD_OK || (action == LZD_RUN && !buffers.in_size && buffers.out_size))
            return status;
    }
}
