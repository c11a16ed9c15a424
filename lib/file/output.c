/* output.c - writes a file: the encoder fills the file's buffer, which goes out when it is full */
#include "base/word.h"
#include "file/file.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool write_out(struct lzd_file *file) {
    size_t size = sizeof file->buffer - file->buffers.out_size;
    file->buffers.out = file->buffer;
    file->buffers.out_size = sizeof file->buffer;
    return size == 0 || file->io.write(file->io.context, file->buffer, size);
}

static enum lzd_status encode(struct lzd_file *file, const void *text, size_t size,
                              enum lzd_action action) {
    if (!file || !file->encoder || (!text && size > 0) || lzd_file_is_inherited(file))
        return LZD_ERR_USAGE;
    if (file->fault.status != LZD_OK)
        return lzd_file_status(file);
    file->buffers.in = text;
    file->buffers.in_size = size;
    for (bool is_done = false; !is_done;) {
        enum lzd_status status = lzd_encode(file->encoder, &file->buffers, action);
        if (status > LZD_DONE)
            return lzd_file_fail(file, status, NULL);
        bool is_full = file->buffers.out_size == 0;
        if ((is_full || status == LZD_DONE) && !write_out(file))
            return lzd_file_fail(file, LZD_ERR_IO, NULL);
        is_done = status == LZD_DONE || (action == LZD_RUN && !is_full);
    }
    file->position += size;
    return LZD_OK;
}

enum lzd_status lzd_fwrite(struct lzd_file *file, const void *text, size_t size) {
    return encode(file, text, size, LZD_RUN);
}

enum lzd_status lzd_fputs(struct lzd_file *file, const char *string) {
    return string ? lzd_fwrite(file, string, strlen(string)) : LZD_ERR_USAGE;
}

enum lzd_status lzd_fprintf(struct lzd_file *file, const char *format, ...) {
    if (!file || !file->encoder || !format)
        return LZD_ERR_USAGE;
    struct lzd_buffer *line = &file->line;
    while (file->fault.status == LZD_OK) {
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf(line->data, line->capacity, format, arguments);
        va_end(arguments);
        if (length < 0)
            return LZD_ERR_USAGE;
        size_t size = (size_t)length;
        if (size < line->capacity)
            return lzd_fwrite(file, line->data, size);
        if (!lzd_buffer_reserve(&file->allocator, line, size + 1, 2 * size, 0))
            lzd_file_fail(file, LZD_ERR_MEMORY, NULL);
    }
    return lzd_file_status(file);
}

enum lzd_status lzd_fflush(struct lzd_file *file) { return encode(file, NULL, 0, LZD_FLUSH); }

enum lzd_status lzd_file_finish(struct lzd_file *file) { return encode(file, NULL, 0, LZD_FINISH); }

enum lzd_status lzd_file_seek_output(struct lzd_file *file, uint64_t target) {
    static const uint8_t zeros[4096];
    enum lzd_status status = target < file->position ? LZD_ERR_USAGE : lzd_file_status(file);
    while (status == LZD_OK && file->position < target)
        status = lzd_fwrite(file, zeros, (size_t)LZD_MIN(target - file->position, sizeof zeros));
    return status;
}
