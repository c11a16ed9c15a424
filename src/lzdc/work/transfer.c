/* transfer.c - moving the bytes of one input through the library to its output */
#include "transfer.h"

#include "common/io.h"
#include "common/report.h"
#include "common/signals.h"
#include "lzdc/files/standard_output.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum {
    INPUT_CAPACITY = 128 << 10,
    OUTPUT_CAPACITY = 256 << 10,
    PIPE_CAPACITY = 1 << 20,
    WORTH_A_WRITE = 32 << 10,
    SHORT_INPUT = 32 << 10,
    START_PAUSE_MS = 1,
    LAST_WORDS_MS = 300,
    GAPS_PER_PAUSE = 5
};

/* A short input touches only the first pages of these. */
static _Alignas(64) uint8_t input_buffer[INPUT_CAPACITY], output_buffer[OUTPUT_CAPACITY];

void transfer_init(struct transfer *transfer, const struct options *options,
                   const struct input *input, int output, const char *output_name) {
    *transfer = (struct transfer){.options = options,
                                  .input = input,
                                  .output = output,
                                  .output_name = output_name,
                                  .sparse = {.fd = output},
                                  .stop_request = -1,
                                  .last_bytes = SIZE_MAX};
    if (options->no_sparse || options->operation != OPERATION_DECOMPRESS)
        transfer->sparse.holes = HOLES_NEVER;
    if (!S_ISREG(input->status.st_mode))
        return;
    off_t start = input->place ? 0 : lseek(input->fd, 0, SEEK_CUR);
    if (start >= 0 && start < input->status.st_size) {
        transfer->input_start = (uint64_t)start;
        transfer->input_size = (uint64_t)(input->status.st_size - start);
    }
}

struct progress_counts transfer_counts(const struct transfer *transfer) {
    uint64_t in = transfer->bytes_read, out = transfer->bytes_written;
    if (transfer->options->operation == OPERATION_COMPRESS)
        return (struct progress_counts){.input = in, .text = in, .archive = out};
    if (transfer->options->operation == OPERATION_CONVERT)
        return (struct progress_counts){
            .input = in, .text = transfer->converted_size, .archive = out};
    if (transfer->options->operation == OPERATION_LIST)
        return (struct progress_counts){.input = in, .text = in};
    return (struct progress_counts){.input = in, .text = out, .archive = in};
}

/*
 * Once much has gone through a pipe, make it wider, so that both its ends wait less often. A live
 * stream would only lag further behind.
 */
static void count_bytes(const struct transfer *transfer, uint64_t *count, size_t size, int fd) {
#ifdef F_SETPIPE_SZ
    if (transfer->options->flush == FLUSH_NEVER && *count < PIPE_CAPACITY &&
        *count + size >= PIPE_CAPACITY && fcntl(fd, F_GETPIPE_SZ) < PIPE_CAPACITY)
        (void)fcntl(fd, F_SETPIPE_SZ, PIPE_CAPACITY); /* only a wish */
#else
    (void)fd;
#endif
    *count += size;
    progress_update(transfer_counts(transfer));
}

/* ---- Reading ---- */

static void remember_head(struct transfer *transfer, uint64_t offset, const void *bytes,
                          size_t size) {
    if (offset != transfer->head_size)
        return;
    size_t room = sizeof transfer->head - transfer->head_size, taken = size < room ? size : room;
    memcpy(transfer->head + transfer->head_size, bytes, taken);
    transfer->head_size += taken;
}

void transfer_count_read(struct transfer *transfer, const void *bytes, size_t size) {
    remember_head(transfer, 0, bytes, size);
    transfer->bytes_read = size;
    transfer->ended = true;
}

bool transfer_has_input(const struct transfer *transfer, int milliseconds) {
    return wait_for_either_input(transfer->input->fd, transfer->stop_request, milliseconds);
}

/* The writer has often had the same request, and gets a moment for its last words. */
static bool writer_has_last_words(struct transfer *transfer) {
    uint64_t now = monotonic_milliseconds();
    if (!transfer->stop_deadline)
        transfer->stop_deadline = now + LAST_WORDS_MS;
    return now < transfer->stop_deadline &&
           wait_for_input(transfer->input->fd, (int)(transfer->stop_deadline - now));
}

/* What the writer has handed over by then is still taken. */
static ssize_t read_until_stopped(struct transfer *transfer, void *buffer, size_t size) {
    int fd = transfer->input->fd;
    (void)transfer_has_input(transfer, WAIT_FOREVER);
    if (!stop_is_requested() || writer_has_last_words(transfer))
        return read_some(fd, buffer, size);
    size_t waiting = bytes_waiting(fd);
    if (waiting < transfer->last_bytes)
        transfer->last_bytes = waiting;
    if (transfer->last_bytes == 0)
        return 0;
    ssize_t count =
        read_some(fd, buffer, size < transfer->last_bytes ? size : transfer->last_bytes);
    if (count > 0)
        transfer->last_bytes -= (size_t)count;
    return count;
}

ssize_t transfer_read(struct transfer *transfer, void *buffer, size_t size) {
    ssize_t count = transfer->stop_request < 0 ? read_some(transfer->input->fd, buffer, size)
                                               : read_until_stopped(transfer, buffer, size);
    if (count < 0) {
        report_errno(transfer->input->name, "cannot read");
        if (transfer->stop_request < 0 || transfer->bytes_read == 0)
            return count;
        transfer->is_broken = true;
        count = 0;
    }
    transfer->ended = count == 0;
    remember_head(transfer, transfer->bytes_read, buffer, (size_t)count);
    count_bytes(transfer, &transfer->bytes_read, (size_t)count, transfer->input->fd);
    return count;
}

bool transfer_read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    const struct transfer *transfer = context;
    return read_exactly_at(transfer->input->fd, buffer, size, transfer->input_start + offset) ||
           report_errno(transfer->input->name, "cannot read");
}

bool transfer_fill(struct transfer *transfer, size_t limit) {
    struct lzd_buffers *buffers = &transfer->buffers;
    size_t room = INPUT_CAPACITY - buffers->in_size;
    ssize_t count =
        transfer_read(transfer, input_buffer + buffers->in_size, limit < room ? limit : room);
    if (count < 0)
        return false;
    buffers->in = input_buffer;
    buffers->in_size += (size_t)count;
    return true;
}

bool transfer_start(struct transfer *transfer) {
    do {
        if (!transfer_fill(transfer, SIZE_MAX))
            return false;
    } while (!transfer->ended && transfer->buffers.in_size < SHORT_INPUT &&
             !transfer_input_pauses(transfer, START_PAUSE_MS));
    return true;
}

bool transfer_is_within(const struct transfer *transfer, uint64_t size) {
    return transfer->bytes_read <= size &&
           (transfer->ended || (transfer->input_size && transfer->input_size <= size));
}

const struct format *transfer_format(const struct transfer *transfer) {
    return format_of_head(transfer->head, transfer->head_size);
}

const struct format *transfer_format_at(const struct transfer *transfer, uint64_t offset) {
    uint8_t head[MAGIC_SIZE];
    uint64_t left = offset < transfer->input_size ? transfer->input_size - offset : 0;
    size_t size = left < sizeof head ? (size_t)left : sizeof head;
    return read_exactly_at(transfer->input->fd, head, size, transfer->input_start + offset)
               ? format_of_head(head, size)
               : NULL;
}

bool transfer_rewind(struct transfer *transfer) {
    transfer->buffers.in_size = 0;
    transfer->bytes_read = 0;
    return lseek(transfer->input->fd, (off_t)transfer->input_start, SEEK_SET) >= 0 ||
           report_errno(transfer->input->name, "cannot seek");
}

bool transfer_input_pauses(struct transfer *transfer, int milliseconds) {
    if (S_ISREG(transfer->input->status.st_mode) || wait_for_input(transfer->input->fd, 0))
        return false;
    uint64_t start = monotonic_milliseconds();
    if (transfer->waited_ms < (uint64_t)milliseconds * GAPS_PER_PAUSE &&
        wait_for_input(transfer->input->fd, milliseconds)) {
        transfer->waited_ms += monotonic_milliseconds() - start;
        return false;
    }
    transfer->waited_ms = 0;
    return true;
}

/* ---- Writing ---- */

static bool fail_to_write(const struct transfer *transfer) {
    if (transfer->output == STDOUT_FILENO)
        give_up_standard_output();
    return report_errno(transfer->output_name, "cannot write");
}

bool transfer_settle(struct transfer *transfer) {
    return sparse_settle(&transfer->sparse) || fail_to_write(transfer);
}

bool transfer_write(struct transfer *transfer, const void *bytes, size_t size) {
    return transfer->sink ? transfer->sink(transfer->sink_context, bytes, size)
                          : transfer_write_out(transfer, bytes, size);
}

bool transfer_write_out(struct transfer *transfer, const void *bytes, size_t size) {
    if (transfer->output >= 0 && !sparse_write(&transfer->sparse, bytes, size))
        return fail_to_write(transfer);
    count_bytes(transfer, &transfer->bytes_written, size, transfer->output);
    return true;
}

bool transfer_can_rewrite(struct transfer *transfer) {
    int fd = transfer->output;
    if (transfer->sink || fd < 0)
        return !transfer->sink;
    struct stat status;
    off_t start = lseek(fd, 0, SEEK_CUR);
    transfer->output_start = (uint64_t)start;
    return start >= 0 && !(fcntl(fd, F_GETFL) & O_APPEND) && fstat(fd, &status) == 0 &&
           (S_ISREG(status.st_mode) || S_ISBLK(status.st_mode));
}

bool transfer_rewrite(struct transfer *transfer, uint64_t offset, const void *bytes, size_t size) {
    if (transfer->output < 0)
        return true;
    return transfer_settle(transfer) &&
           (write_all_at(transfer->output, bytes, size, transfer->output_start + offset) ||
            fail_to_write(transfer));
}

/* ---- Pumping ---- */

enum lzd_status transfer_pump(struct transfer *transfer, coder_fn *code, void *coder,
                              enum lzd_action action) {
    struct lzd_buffers *buffers = &transfer->buffers;
    enum lzd_status status;
    do {
        buffers->out = output_buffer;
        buffers->out_size = OUTPUT_CAPACITY;
        status = code(coder, buffers, action);
        if (!transfer_write(transfer, output_buffer, OUTPUT_CAPACITY - buffers->out_size))
            return LZD_ERR_IO;
    } while (status == LZD_OK && (action != LZD_RUN || buffers->in_size || !buffers->out_size));
    return status;
}

/* Short views that follow one another, as of a flushed archive, share a write. */
static bool write_view(struct transfer *transfer, const uint8_t *bytes, size_t size, bool is_first,
                       size_t *gathered) {
    bool gathers = size < WORTH_A_WRITE && !is_first && transfer->output >= 0;
    if (!gathers || size > OUTPUT_CAPACITY - *gathered) {
        if (!transfer_write(transfer, output_buffer, *gathered))
            return false;
        *gathered = 0;
    }
    if (!gathers)
        return transfer_write(transfer, bytes, size);
    memcpy(output_buffer + *gathered, bytes, size);
    *gathered += size;
    return true;
}

enum lzd_status transfer_pump_views(struct transfer *transfer, viewer_fn *view, void *coder,
                                    enum lzd_action action) {
    size_t gathered = 0;
    for (bool is_first = true;; is_first = false) {
        const uint8_t *bytes = NULL;
        size_t size = 0;
        enum lzd_status status = view(coder, &transfer->buffers, action, &bytes, &size);
        if (size == 0)
            return transfer_write(transfer, output_buffer, gathered) ? status : LZD_ERR_IO;
        if (!write_view(transfer, bytes, size, is_first, &gathered))
            return LZD_ERR_IO;
    }
}
