/*
 * compress.c - text to an archive, all at once or as it arrives
 *
 * There is one loop for each way of flushing. Each runs until the input ends and leaves the rest
 * to LZD_FINISH. Without --flush, timing decides only when bytes come out, never which.
 */
#include "compress.h"

#include "coders.h"
#include "common/io.h"
#include "common/report.h"
#include "common/signals.h"
#include "live.h"

enum {
    DRAIN_PAUSE_MS = 100, /* Draining stops the reading, so it waits for a real pause. */
    LINE_PAUSE_MS = 2,
    READ_SIZE = 128 << 10,
    MAX_SILENT_INPUT = 64 << 20,
    MIN_BACKLOG = 4 << 10,
    FIRST_BACKLOG = 64 << 10,
    MAX_BACKLOG = 1 << 30
};

struct compression {
    struct transfer *transfer;
    struct lzd_encoder *encoder;
    bool is_live_file;
    struct live_file file;
};

static enum lzd_status call_encoder(void *encoder, struct lzd_buffers *buffers,
                                    enum lzd_action action) {
    return lzd_encode(encoder, buffers, action);
}

static bool encode(struct compression *compression, enum lzd_action action) {
    struct transfer *transfer = compression->transfer;
    return check_encoding(
        transfer, compression->is_live_file
                      ? live_encode(&compression->file, transfer, &compression->encoder, action)
                      : transfer_pump(transfer, call_encoder, compression->encoder, action));
}

/* Threads could take in many large blocks of an endless stream before the first comes out. */
static bool output_is_overdue(const struct transfer *transfer) {
    return transfer->bytes_written == 0 && transfer->bytes_read >= MAX_SILENT_INPUT &&
           !S_ISREG(transfer->input->status.st_mode);
}

/* Straight into the encoder's block, to save a copy. */
static bool read_more(struct compression *compression) {
    struct transfer *transfer = compression->transfer;
    uint8_t *room;
    size_t size = READ_SIZE;
    if (!check_encoding(transfer, lzd_encoder_room(compression->encoder, &room, &size)))
        return false;
    ssize_t count = transfer_read(transfer, room, size);
    transfer->buffers.in = room;
    transfer->buffers.in_size = count > 0 ? (size_t)count : 0;
    return count >= 0;
}

static bool run_without_flushes(struct compression *compression) {
    struct transfer *transfer = compression->transfer;
    while (!transfer->ended) {
        if (!encode(compression, LZD_RUN))
            return false;
        bool drain = output_is_overdue(transfer) || transfer_input_pauses(transfer, DRAIN_PAUSE_MS);
        if ((drain && !encode(compression, LZD_DRAIN)) || !read_more(compression))
            return false;
    }
    return true;
}

/* ---- --flush=line ---- */

static size_t unfinished_line_size(const struct lzd_buffers *buffers) {
    size_t size = 0;
    while (size < buffers->in_size && buffers->in[buffers->in_size - size - 1] != '\n')
        size++;
    return size;
}

/* Whole lines do not wait for the end of one that has only begun. */
static bool run_flushing_lines(struct compression *compression) {
    struct transfer *transfer = compression->transfer;
    struct lzd_buffers *buffers = &transfer->buffers;
    bool lines_wait = false;
    while (transfer_fill(transfer, SIZE_MAX)) {
        if (transfer->ended)
            return true;
        size_t unfinished = unfinished_line_size(buffers);
        buffers->in_size -= unfinished;
        lines_wait |= buffers->in_size > 0;
        bool flush = lines_wait && transfer_input_pauses(transfer, LINE_PAUSE_MS);
        if (!encode(compression, flush ? LZD_FLUSH : LZD_RUN))
            return false;
        lines_wait &= !flush;
        buffers->in_size = unfinished;
        if (!encode(compression, LZD_RUN))
            return false;
    }
    return false;
}

/* ---- --flush=MS ---- */

/* Take input until the deadline, the end, or `limit` bytes since `first_offset`. */
static bool gather(struct compression *compression, uint64_t deadline, uint64_t first_offset,
                   size_t limit) {
    struct transfer *transfer = compression->transfer;
    while (encode(compression, LZD_RUN)) {
        size_t taken = (size_t)(transfer->bytes_read - first_offset);
        uint64_t now = monotonic_milliseconds();
        if (transfer->ended || taken >= limit || now >= deadline ||
            !transfer_has_input(transfer, (int)(deadline - now)))
            return true;
        if (!transfer_fill(transfer, limit - taken))
            return false;
    }
    return false;
}

/*
 * Half of the time allowed goes to gathering input and half to compressing it. Input can arrive
 * much faster than it is compressed, so the backlog has a limit, which follows the measured speed.
 */
static bool run_flushing_in_time(struct compression *compression) {
    struct transfer *transfer = compression->transfer;
    uint64_t half = (uint64_t)transfer->options->flush_milliseconds / 2;
    for (size_t limit = FIRST_BACKLOG;;) {
        uint64_t first_offset = transfer->bytes_read;
        if (!transfer_fill(transfer, limit) ||
            !gather(compression, monotonic_milliseconds() + half, first_offset, limit))
            return false;
        if (transfer->ended)
            return true;
        uint64_t start = monotonic_milliseconds();
        if (!encode(compression, LZD_FLUSH))
            return false;
        uint64_t spent = monotonic_milliseconds() - start;
        bool limit_reached = transfer->bytes_read - first_offset >= limit;
        if (spent > half / 2 && limit > MIN_BACKLOG)
            limit /= 2;
        else if (spent <= half / 4 && limit_reached && limit < MAX_BACKLOG)
            limit *= 2;
    }
}

/* ---- The whole input ---- */

static bool run(struct compression *compression) {
    enum flush_mode flush = compression->transfer->options->flush;
    if (flush == FLUSH_NEVER)
        return run_without_flushes(compression);
    return flush == FLUSH_LINES ? run_flushing_lines(compression)
                                : run_flushing_in_time(compression);
}

/* A live stream has no other end than a request to stop. Any other then gets no end record. */
static enum result finish(struct compression *compression) {
    const struct transfer *transfer = compression->transfer;
    if (transfer->is_broken || (stop_is_requested() && transfer->options->flush == FLUSH_NEVER))
        return encode(compression, LZD_FLUSH) ? RESULT_PARTIAL : RESULT_FAILED;
    return encode(compression, LZD_FINISH) ? RESULT_COMPLETE : RESULT_FAILED;
}

static void remark_on_packed_input(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    const struct format *format = transfer_format(transfer);
    if (format && (options->recursive || (options->patch && !format->opener)))
        report_notice(transfer->input->name, "is %s data already, and gains little; %s",
                      format->name,
                      format->opener ? "lzdc --convert cannot read it"
                                     : "lzdc --convert packs its text instead");
}

enum result compress_input(struct transfer *transfer) {
    if (transfer->options->flush == FLUSH_NEVER && !transfer_start(transfer))
        return RESULT_FAILED;
    remark_on_packed_input(transfer);
    struct compression compression = {transfer, .encoder = obtain_encoder(transfer)};
    compression.is_live_file = live_begin(&compression.file, transfer);
    enum result result =
        compression.encoder && run(&compression) ? finish(&compression) : RESULT_FAILED;
    live_end(&compression.file);
    return result;
}
