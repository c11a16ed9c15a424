/*
 * input.c - reads a file, and seeks in it
 *
 * The text comes from the stream decoder, which can use threads and pipes, until a seek leaves the
 * piece that is ready. From then on it comes from a reader, through the index. A seek to the start
 * goes back to the decoder, unless the reader has handed out text: only it keeps to one version of
 * a mixed archive. Where a reader would not honour the options, or the archive cannot
 * seek, the decoder's text is dropped up to the target.
 */
#include "base/word.h"
#include "file/file.h"

#include <lzd/protect.h>
#include <stdio.h>
#include <string.h>

/* ---- The archive ---- */

bool lzd_file_read_all(const struct lzd_file_io *io, void *buffer, size_t size, uint64_t *at) {
    for (size_t done = 0, count; done < size; done += count, *at += count) {
        count = size - done;
        if (!io->read(io->context, (uint8_t *)buffer + done, &count) || count == 0)
            return false;
    }
    return true;
}

static bool move_to(struct lzd_file *file, uint64_t offset) {
    uint64_t ignored;
    if (offset != file->input.archive_at &&
        !file->io.seek(file->io.context, (int64_t)(offset - file->input.archive_at), SEEK_CUR,
                       &ignored))
        return false;
    file->input.archive_at = offset;
    return true;
}

static bool read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    struct lzd_file *file = context;
    return move_to(file, offset) &&
           lzd_file_read_all(&file->io, buffer, size, &file->input.archive_at);
}

/* ---- The next piece of text ---- */

/* A short read may be followed by a long wait, so what has come must be handed out first. */
static bool refill(struct lzd_file *file) {
    size_t size = sizeof file->buffer;
    if (!file->io.read(file->io.context, file->buffer, &size))
        return false;
    file->input.archive_at += size;
    file->buffers = (struct lzd_buffers){.in = file->buffer, .in_size = size};
    file->input.action = size == 0 ? LZD_FINISH : size < sizeof file->buffer ? LZD_DRAIN : LZD_RUN;
    return true;
}

static enum lzd_status decode_piece(struct lzd_file *file) {
    struct lzd_file_input *input = &file->input;
    for (;;) {
        if (input->needs_input && !refill(file))
            return lzd_file_fail(file, LZD_ERR_IO, NULL);
        enum lzd_status status = lzd_decode_view(input->decoder, &file->buffers, input->action,
                                                 &input->ready, &input->ready_size);
        input->needs_input = false;
        if (status > LZD_DONE)
            return lzd_file_fail(file, status, lzd_decoder_fault(input->decoder));
        input->streamed = LZD_MAX(input->streamed, file->position + input->ready_size);
        if (input->ready_size > 0 || (status == LZD_DONE && input->action != LZD_DRAIN))
            return LZD_OK;
        if (status == LZD_DONE)
            input->action = LZD_RUN; /* Only then does LZD_DONE mean that the text has ended. */
        else
            input->needs_input = file->buffers.in_size == 0;
    }
}

/* Sound text before a fault is a piece too; the next call meets the fault again. */
static enum lzd_status fetch_piece(struct lzd_file *file) {
    struct lzd_file_input *input = &file->input;
    /* If the decoder's text was not of the index's version, the reader is to know and refuse. */
    if (input->streamed > 0 && !input->has_fetched &&
        lzd_reader_read(input->reader, input->streamed - 1, file->buffer, 1, &(size_t){0}) ==
            LZD_ERR_IO)
        return lzd_file_fail(file, LZD_ERR_IO, NULL);
    input->has_fetched = true;
    input->ready = file->buffer;
    enum lzd_status status = lzd_reader_read(input->reader, file->position, file->buffer,
                                             sizeof file->buffer, &input->ready_size);
    if (status == LZD_OK || (input->ready_size > 0 && status != LZD_ERR_IO))
        return LZD_OK;
    input->ready_size = 0;
    return lzd_file_fail(file, status, lzd_reader_fault(input->reader));
}

/* A failure of the io has left all as it was, so that it can be tried again. */
static void forget_io_error(struct lzd_file *file) {
    if (file->fault.status == LZD_ERR_IO)
        file->fault = (struct lzd_fault){.detail = ""};
}

/* Afterwards some text is ready, unless it has ended or the result is an error. */
static enum lzd_status make_ready(struct lzd_file *file) {
    if (!file || file->encoder)
        return LZD_ERR_USAGE;
    struct lzd_file_input *input = &file->input;
    forget_io_error(file);
    if (file->fault.status != LZD_OK || input->ready_size > 0 || input->is_at_end)
        return lzd_file_status(file);
    if (lzd_file_is_inherited(file))
        return LZD_ERR_USAGE;
    input->passed_size = 0;
    enum lzd_status status = input->uses_reader ? fetch_piece(file) : decode_piece(file);
    input->is_at_end = status == LZD_OK && input->ready_size == 0;
    return status;
}

static void pass(struct lzd_file *file, size_t size) {
    file->input.ready += size;
    file->input.ready_size -= size;
    file->input.passed_size += size;
    file->position += size;
}

/* ---- Reading ---- */

/* Copy up to `size` bytes, and if `is_line` stop after a newline. */
static enum lzd_status take(struct lzd_file *file, void *buffer, size_t size, bool is_line,
                            size_t *count) {
    const uint8_t *newline = NULL;
    for (*count = 0; *count < size && !newline;) {
        enum lzd_status status = make_ready(file);
        if (status != LZD_OK || file->input.is_at_end)
            return status;
        const uint8_t *text = file->input.ready;
        size_t part = LZD_MIN(size - *count, file->input.ready_size);
        newline = is_line ? memchr(text, '\n', part) : NULL;
        part = newline ? (size_t)(newline - text) + 1 : part;
        memcpy((uint8_t *)buffer + *count, text, part);
        pass(file, part);
        *count += part;
    }
    return LZD_OK;
}

enum lzd_status lzd_fread(struct lzd_file *file, void *buffer, size_t size, size_t *count) {
    return count && (buffer || size == 0) ? take(file, buffer, size, false, count) : LZD_ERR_USAGE;
}

enum lzd_status lzd_fpeek(struct lzd_file *file, const uint8_t **text, size_t *size) {
    if (!text || !size)
        return LZD_ERR_USAGE;
    enum lzd_status status = make_ready(file);
    *text = status == LZD_OK ? file->input.ready : NULL;
    *size = status == LZD_OK ? file->input.ready_size : 0;
    return status;
}

enum lzd_status lzd_fgetline(struct lzd_file *file, const char **line, size_t *size) {
    enum { LEAST_ROOM = 256 };
    if (!file || !line || !size)
        return LZD_ERR_USAGE;
    struct lzd_buffer *store = &file->line;
    *line = "";
    *size = 0;
    for (;;) {
        if (!lzd_buffer_reserve(&file->allocator, store, *size + LEAST_ROOM, 2 * *size, *size))
            return lzd_file_fail(file, LZD_ERR_MEMORY, NULL);
        char *text = store->data;
        size_t count;
        enum lzd_status status =
            take(file, text + *size, store->capacity - *size - 1, true, &count);
        *line = text;
        *size += count;
        text[*size] = '\0';
        if (status != LZD_OK || count == 0 || text[*size - 1] == '\n')
            return status == LZD_OK && *size == 0 ? LZD_DONE : status;
    }
}

char *lzd_fgets(struct lzd_file *file, char *buffer, size_t size) {
    size_t count;
    if (!buffer || size == 0)
        return NULL;
    enum lzd_status status = take(file, buffer, size - 1, true, &count);
    buffer[count] = '\0';
    return status == LZD_OK && (count > 0 || size == 1) ? buffer : NULL;
}

int lzd_fgetc(struct lzd_file *file) {
    if (make_ready(file) != LZD_OK || file->input.is_at_end)
        return -1;
    int byte = *file->input.ready;
    pass(file, 1);
    return byte;
}

bool lzd_feof(const struct lzd_file *file) { return file->input.is_at_end; }

uint64_t lzd_fhealed(const struct lzd_file *file) {
    const struct lzd_file_input *input = &file->input;
    uint64_t streamed = input->decoder ? lzd_decoder_summary(input->decoder)->healed : 0;
    uint64_t fetched = input->reader ? lzd_reader_healed(input->reader) : 0;
    return LZD_MAX(input->healed, LZD_MAX(streamed, fetched));
}

/* ---- Seeking ---- */

static bool can_use_reader(const struct lzd_file *file) {
    const struct lzd_decoder_options *options = &file->input.options;
    return file->io.seek && !options->pass_through && options->output_limit == 0 &&
           !(options->flags & LZD_ONE_FRAME);
}

static void start_anew(struct lzd_file *file, uint64_t position, bool uses_reader) {
    file->input.ready_size = file->input.passed_size = 0;
    file->input.is_at_end = false;
    file->input.uses_reader = uses_reader;
    file->position = position;
    file->fault = (struct lzd_fault){.detail = ""};
}

static enum lzd_status turn_to_reader(struct lzd_file *file) {
    struct lzd_file_input *input = &file->input;
    if (!input->reader) {
        uint64_t here, end;
        if (!file->io.seek(file->io.context, 0, SEEK_CUR, &here) ||
            !file->io.seek(file->io.context, 0, SEEK_END, &end))
            return lzd_file_fail(file, LZD_ERR_IO, NULL);
        input->archive_at += end - here;
        enum lzd_status status =
            lzd_reader_new(&input->options, read_at, file, input->archive_at, &input->reader);
        if (status != LZD_OK)
            return lzd_file_fail(file, status, NULL);
    }
    start_anew(file, file->position, true);
    return LZD_OK;
}

static enum lzd_status jump_to(struct lzd_file *file, uint64_t target) {
    enum lzd_status status = turn_to_reader(file);
    if (status != LZD_OK)
        return status;
    uint64_t end;
    /* If damage hides the end, a read will tell whether it matters. */
    status = lzd_reader_size(file->input.reader, &end);
    if (status == LZD_ERR_IO || status == LZD_ERR_MEMORY)
        return lzd_file_fail(file, status, lzd_reader_fault(file->input.reader));
    file->position = status == LZD_OK ? LZD_MIN(target, end) : target;
    return LZD_OK;
}

static enum lzd_status rewind_decoder(struct lzd_file *file) {
    if (!move_to(file, 0))
        return lzd_file_fail(file, LZD_ERR_IO, NULL);
    start_anew(file, 0, false);
    file->input.needs_input = true;
    file->input.healed = lzd_fhealed(file);
    return lzd_decoder_reset(file->input.decoder);
}

static enum lzd_status drop_to(struct lzd_file *file, uint64_t target) {
    enum lzd_status status = lzd_file_status(file);
    while (file->position < target && (status = make_ready(file)) == LZD_OK &&
           !file->input.is_at_end)
        pass(file, (size_t)LZD_MIN(target - file->position, file->input.ready_size));
    return status;
}

/* Whether the target lies in the piece at hand, and the file has been moved there. */
static bool seek_in_piece(struct lzd_file *file, uint64_t target) {
    struct lzd_file_input *input = &file->input;
    uint64_t start = file->position - input->passed_size;
    size_t size = input->passed_size + input->ready_size;
    if (file->fault.status != LZD_OK || target < start || target - start > size)
        return false;
    if (size > 0) {
        size_t passed = (size_t)(target - start);
        input->ready = input->ready - input->passed_size + passed;
        input->passed_size = passed;
        input->ready_size = size - passed;
    }
    file->position = target;
    input->is_at_end = false;
    return true;
}

enum lzd_status lzd_file_seek_input(struct lzd_file *file, uint64_t target) {
    if (target < file->position && !file->io.seek)
        return LZD_ERR_USAGE;
    forget_io_error(file);
    if (seek_in_piece(file, target))
        return LZD_OK;
    if ((target > 0 || file->input.has_fetched) && can_use_reader(file))
        return jump_to(file, target);
    bool must_rewind = target < file->position || (file->fault.status != LZD_OK && file->io.seek);
    enum lzd_status status = must_rewind ? rewind_decoder(file) : LZD_OK;
    return status == LZD_OK ? drop_to(file, target) : status;
}

enum lzd_status lzd_file_find_end(struct lzd_file *file, uint64_t *end) {
    if (!file->io.seek)
        return LZD_ERR_USAGE;
    if (!can_use_reader(file)) {
        enum lzd_status status = lzd_file_seek_input(file, INT64_MAX);
        *end = file->position;
        return status;
    }
    enum lzd_status status = turn_to_reader(file);
    if (status == LZD_OK && (status = lzd_reader_size(file->input.reader, end)) != LZD_OK)
        lzd_file_fail(file, status, lzd_reader_fault(file->input.reader));
    return status;
}
