/* restore.c - reading an archive from front to back */
#include "restore.h"

#include "coders.h"
#include "common/report.h"
#include "common/signals.h"
#include "diagnose.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

enum { DRAIN_PAUSE_MS = 10, FOLLOW_INTERVAL_MS = 20 };

#define NO_TEXT UINT64_MAX

struct restoration {
    struct transfer *transfer;
    struct reader *reader;
    uint64_t start;
    uint64_t last_end; /* where --follow last found the input to end */
    enum lzd_status status;
};

static enum lzd_status view(void *context, struct lzd_buffers *buffers, enum lzd_action action,
                            const uint8_t **text, size_t *size) {
    const struct restoration *restoration = context;
    if (restoration->transfer->has_enough)
        reader_stop(restoration->reader);
    return reader_view(restoration->reader, buffers, action, text, size);
}

/* True if there is more to do. */
static bool decode(struct restoration *restoration, enum lzd_action action) {
    restoration->status = transfer_pump_views(restoration->transfer, view, restoration, action);
    return restoration->status == LZD_OK;
}

/* Hand out all that can be, before waiting. A range may turn out to be complete. */
static bool drain(struct restoration *restoration, enum lzd_action action) {
    if (decode(restoration, action) && !transfer_settle(restoration->transfer))
        restoration->status = LZD_ERR_IO;
    return restoration->status == LZD_OK;
}

/* A second pass over the archive meets the same faults. */
static void note_passed_fault(void *context, const struct lzd_fault *fault) {
    struct transfer *transfer = context;
    if (fault->offset >= transfer->reported_up_to)
        report_passed_fault(transfer, fault);
    transfer->reported_up_to = fault->offset + 1;
}

/* ---- Following ---- */

/* Sleep a moment. Fails if the archive has been cut, or if nobody reads our output any more. */
static bool wait_for_growth(const struct transfer *transfer) {
    struct pollfd output = {.fd = transfer->output};
    if (poll(&output, 1, FOLLOW_INTERVAL_MS) > 0) {
        (void)raise(SIGPIPE);
        errno = EPIPE;
        return report_errno(transfer->output_name, "cannot write");
    }
    struct stat status;
    if (fstat(transfer->input->fd, &status) != 0)
        return report_errno(transfer->input->name, NULL);
    return (uint64_t)status.st_size >= transfer->input_start + transfer->bytes_read ||
           report_error(transfer->input->name, "was truncated while it was being followed");
}

/* At the end of the input: true if more may come. */
static bool handle_end(struct restoration *restoration) {
    const struct transfer *transfer = restoration->transfer;
    if (stop_is_requested() || transfer->is_broken) {
        (void)drain(restoration, LZD_FLUSH); /* Its status is kept. */
        return false;
    }
    if (!transfer->options->follow || !S_ISREG(transfer->input->status.st_mode))
        return decode(restoration, LZD_FINISH);
    bool stands_still = restoration->last_end == transfer->bytes_read;
    restoration->last_end = transfer->bytes_read;
    if (!drain(restoration, stands_still ? LZD_FLUSH : LZD_DRAIN) || restoration->start == NO_TEXT)
        return false;
    struct lzd_summary summary = reader_summary(restoration->reader);
    if (summary.between_frames && summary.archive_size == transfer->bytes_read)
        return decode(restoration, LZD_FINISH);
    if (!wait_for_growth(transfer))
        restoration->status = LZD_ERR_IO;
    return restoration->status == LZD_OK;
}

/* ---- The whole input ---- */

static bool handle_input(struct restoration *restoration) {
    return decode(restoration, LZD_RUN) &&
           (!transfer_input_pauses(restoration->transfer, DRAIN_PAUSE_MS) ||
            drain(restoration, LZD_DRAIN));
}

static void run(struct restoration *restoration) {
    struct transfer *transfer = restoration->transfer;
    while (transfer->ended ? handle_end(restoration) : handle_input(restoration)) {
        if (!transfer_fill(transfer, SIZE_MAX)) {
            restoration->status = LZD_ERR_IO;
            return;
        }
    }
}

static enum result restore(struct transfer *transfer, uint64_t start, uint64_t length,
                           struct lzd_summary *summary) {
    if (!transfer_start(transfer))
        return RESULT_FAILED;
    struct reader_options settings = reader_options(transfer);
    settings.start = start;
    settings.end = start + (length < UINT64_MAX - start ? length : UINT64_MAX - start);
    settings.has_end = true;
    settings.on_passed_fault = note_passed_fault;
    settings.context = transfer;
    struct reader *reader = reader_new(&settings);
    if (!reader)
        return diagnose(transfer, LZD_ERR_MEMORY, NULL);
    struct restoration restoration = {.transfer = transfer, .reader = reader, .start = start};
    run(&restoration);
    struct lzd_summary seen = reader_summary(reader);
    if (summary)
        *summary = seen;
    transfer->was_healed = seen.healed > 0;
    transfer->has_index = seen.has_index;
    transfer->has_bad_index |= seen.damaged_notes > 0;
    transfer->format = reader_format(reader);
    enum result result =
        explain_other_format(transfer, reader, restoration.status)
            ? RESULT_FAILED
            : judge(transfer, (struct reading){restoration.status, reader_fault(reader), &seen,
                                               seen.healed, seen.passed_faults > 0});
    reader_free(reader);
    return result;
}

enum result restore_input(struct transfer *transfer) {
    return restore(transfer, 0, UINT64_MAX, NULL);
}

enum result restore_into(struct transfer *transfer, sink_fn *sink, void *context) {
    transfer->sink = sink;
    transfer->sink_context = context;
    enum result result = restore_input(transfer);
    transfer->sink = NULL;
    return result;
}

enum result restore_part(struct transfer *transfer, uint64_t start, uint64_t length) {
    return restore(transfer, start, length, NULL);
}

enum result summarise_input(struct transfer *transfer, struct lzd_summary *summary) {
    return restore(transfer, NO_TEXT, UINT64_MAX, summary);
}
