/* restore.c - reading an archive from front to back */
#include "restore.h"

#include "diagnose.h"
#include "lzdc/files/standard_output.h"
#include "lzdc/report.h"
#include "lzdc/system/threads.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

enum { DRAIN_PAUSE_MS = 10, FOLLOW_INTERVAL_MS = 20 };

#define NO_TEXT UINT64_MAX

struct restoration {
    struct transfer *transfer;
    struct lzd_decoder *decoder;
    uint64_t start;
    enum lzd_status status;
};

static enum lzd_status call_decoder(void *decoder, struct lzd_buffers *buffers,
                                    enum lzd_action action) {
    return lzd_decode(decoder, buffers, action);
}

/* True if there is more to do. LZD_DONE from a drain says only that the drain is complete. */
static bool decode(struct restoration *restoration, enum lzd_action action) {
    enum lzd_status status =
        transfer_pump(restoration->transfer, call_decoder, restoration->decoder, action);
    restoration->status = status == LZD_DONE && action == LZD_DRAIN ? LZD_OK : status;
    return restoration->status == LZD_OK;
}

/* Hand out all that can be, before waiting. A range may turn out to be complete. */
static bool drain(struct restoration *restoration) {
    return decode(restoration, LZD_DRAIN) && decode(restoration, LZD_RUN);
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
    if (!transfer->options->follow || !S_ISREG(transfer->input->status.st_mode))
        return decode(restoration, LZD_FINISH);
    if (!drain(restoration) || restoration->start == NO_TEXT)
        return false;
    const struct lzd_summary *summary = lzd_decoder_summary(restoration->decoder);
    if (summary->between_frames && summary->archive_size == transfer->bytes_read)
        return decode(restoration, LZD_FINISH);
    if (!wait_for_growth(transfer))
        restoration->status = LZD_ERR_IO;
    return restoration->status == LZD_OK;
}

/* ---- The whole input ---- */

static bool handle_input(struct restoration *restoration) {
    return decode(restoration, LZD_RUN) &&
           (!transfer_input_pauses(restoration->transfer, DRAIN_PAUSE_MS) || drain(restoration));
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

static struct lzd_decoder_options decoder_options(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    struct thread_budget budget = plan_threads(options, transfer->ended);
    struct lzd_decoder_options settings = {.threads = budget.threads,
                                           .thread_memory = budget.memory,
                                           .memory_limit = options->memory_limit,
                                           .pass_through =
                                               options->force && transfer->output == STDOUT_FILENO};
    if (options->factors) {
        settings.on_factor = print_factor;
        settings.context = standard_output();
    }
    return settings;
}

static enum result restore(struct transfer *transfer, uint64_t start, uint64_t length,
                           struct lzd_summary *summary) {
    if (!transfer_start(transfer))
        return RESULT_FAILED;
    struct lzd_decoder_options settings = decoder_options(transfer);
    struct restoration restoration = {.transfer = transfer, .start = start};
    restoration.status = lzd_decoder_new(&settings, &restoration.decoder);
    if (restoration.status != LZD_OK) {
        report_status(transfer->input->name, restoration.status);
        return RESULT_FAILED;
    }
    if (start != 0 || length != UINT64_MAX)
        restoration.status = lzd_decoder_set_range(restoration.decoder, start, length);
    if (restoration.status == LZD_OK)
        run(&restoration);
    if (summary)
        *summary = *lzd_decoder_summary(restoration.decoder);
    enum result result =
        diagnose(transfer, restoration.status, lzd_decoder_fault(restoration.decoder));
    lzd_decoder_free(restoration.decoder);
    return result;
}

enum result restore_input(struct transfer *transfer) {
    return restore(transfer, 0, UINT64_MAX, NULL);
}

enum result restore_part(struct transfer *transfer, uint64_t start, uint64_t length) {
    return restore(transfer, start, length, NULL);
}

enum result survey_input(struct transfer *transfer, struct lzd_summary *summary) {
    return restore(transfer, NO_TEXT, UINT64_MAX, summary);
}
