/* restore.c - reading an archive from front to back */
#include "restore.h"

#include "coders.h"
#include "common/signals.h"
#include "diagnose.h"
#include "follow.h"

enum { DRAIN_PAUSE_MS = 10 };

#define NO_TEXT UINT64_MAX

struct restoration {
    struct transfer *transfer;
    struct reader *reader;
    struct watch *watch; /* NULL unless a file is followed */
    enum sight sight;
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

static bool is_same_file(struct restoration *restoration, enum sight sight) {
    if ((restoration->sight = sight) == WATCH_FAILED)
        restoration->status = LZD_ERR_IO;
    return sight == SAME_FILE;
}

/* A log that is rotated while it is written has no end, which is no fault of its text. */
static void leave_file(struct restoration *restoration) {
    (void)decode(restoration, LZD_FINISH); /* Its status is kept. */
    if (restoration->status == LZD_ERR_TRUNCATED)
        restoration->status = LZD_DONE;
}

/* At the end of the input: true if more may come. */
static bool handle_end(struct restoration *restoration) {
    const struct transfer *transfer = restoration->transfer;
    if (stop_is_requested() || transfer->is_broken) {
        (void)drain(restoration, LZD_FLUSH); /* Its status is kept. */
        return false;
    }
    if (!restoration->watch)
        return decode(restoration, LZD_FINISH);
    bool stands_still = restoration->last_end == transfer->bytes_read || transfer->stops_following;
    restoration->last_end = transfer->bytes_read;
    if (!drain(restoration, stands_still ? LZD_FLUSH : LZD_DRAIN) || transfer->stops_following)
        return false;
    struct lzd_summary summary = reader_summary(restoration->reader);
    if (summary.between_frames && summary.archive_size == transfer->bytes_read &&
        transfer->options->following != FOLLOW_NAME)
        return decode(restoration, LZD_FINISH);
    return is_same_file(restoration, watch_wait(restoration->watch, transfer));
}

/* ---- The whole input ---- */

static bool handle_input(struct restoration *restoration) {
    return decode(restoration, LZD_RUN) &&
           (!transfer_input_pauses(restoration->transfer, DRAIN_PAUSE_MS) ||
            drain(restoration, LZD_DRAIN));
}

static void run(struct restoration *restoration) {
    struct transfer *transfer = restoration->transfer;
    struct watch *watch = restoration->watch;
    while ((!watch || is_same_file(restoration, watch_check(watch, transfer))) &&
           (transfer->ended ? handle_end(restoration) : handle_input(restoration))) {
        if (!transfer_fill(transfer, SIZE_MAX)) {
            restoration->status = LZD_ERR_IO;
            return;
        }
    }
    if (restoration->sight == OTHER_FILE)
        leave_file(restoration);
}

static enum result restore_file(struct restoration *restoration, uint64_t start, uint64_t end,
                                struct lzd_summary *summary) {
    struct transfer *transfer = restoration->transfer;
    if (!transfer_start(transfer))
        return RESULT_FAILED;
    struct reader_options settings = reader_options(transfer);
    settings.start = start;
    settings.end = end;
    settings.has_end = true;
    settings.on_passed_fault = note_passed_fault;
    settings.context = transfer;
    struct reader *reader = restoration->reader = reader_new(&settings);
    if (!reader)
        return diagnose(transfer, LZD_ERR_MEMORY, NULL);
    run(restoration);
    struct lzd_summary seen = *summary = reader_summary(reader);
    transfer->was_healed = seen.healed > 0;
    transfer->has_index = seen.has_index;
    transfer->has_bad_index |= seen.damaged_notes > 0;
    transfer->format = reader_format(reader);
    enum result result =
        explain_other_format(transfer, reader, restoration->status)
            ? RESULT_FAILED
            : judge(transfer, (struct reading){restoration->status, reader_fault(reader), &seen,
                                               seen.healed, seen.passed_faults > 0});
    reader_free(reader);
    return result;
}

static uint64_t lower(uint64_t offset, uint64_t by) {
    return offset == UINT64_MAX ? offset : offset > by ? offset - by : 0;
}

/* With --follow=name the text, and a range of it, run on through one file after another. */
static enum result restore(struct transfer *transfer, uint64_t start, uint64_t length,
                           struct lzd_summary *summary) {
    bool is_watched = transfer->options->follow && S_ISREG(transfer->input->status.st_mode);
    struct watch watch = NEW_WATCH;
    uint64_t end = start + (length < UINT64_MAX - start ? length : UINT64_MAX - start);
    enum result result;
    for (;;) {
        struct restoration restoration = {transfer, .watch = is_watched ? &watch : NULL};
        result = restore_file(&restoration, start, end, summary);
        if (result == RESULT_FAILED || restoration.sight != OTHER_FILE || transfer->has_enough ||
            (end = lower(end, summary->text_size)) == 0)
            break;
        start = lower(start, summary->text_size);
        if (!watch_move_on(&watch, transfer)) {
            result = RESULT_FAILED;
            break;
        }
    }
    watch_end(&watch);
    return result;
}

enum result restore_input(struct transfer *transfer) {
    return restore(transfer, 0, UINT64_MAX, &(struct lzd_summary){0});
}

enum result restore_into(struct transfer *transfer, sink_fn *sink, void *context) {
    transfer->sink = sink;
    transfer->sink_context = context;
    enum result result = restore_input(transfer);
    transfer->sink = NULL;
    return result;
}

enum result restore_part(struct transfer *transfer, uint64_t start, uint64_t length) {
    return restore(transfer, start, length, &(struct lzd_summary){0});
}

enum result summarise_input(struct transfer *transfer, struct lzd_summary *summary) {
    transfer->stops_following = true;
    enum result result = restore(transfer, NO_TEXT, UINT64_MAX, summary);
    transfer->stops_following = false;
    return result;
}
