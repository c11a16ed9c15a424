/*
 * job.c - one input, from opening its output to deleting it
 *
 * The order of the steps is what keeps data safe: the output is written, closed and given its
 * name, and only then is the input deleted, provided that all of it was read and it is still the
 * same. An output that does not hold all of the input is kept, but never in place of an old file.
 */
#include "job.h"

#include "common/report.h"
#include "common/signals.h"
#include "lzdc/files/target.h"
#include "lzdc/work/coders.h"
#include "lzdc/work/compress.h"
#include "lzdc/work/convert.h"
#include "lzdc/work/list.h"
#include "lzdc/work/range.h"
#include "lzdc/work/recover.h"
#include "lzdc/work/repair.h"
#include "lzdc/work/restore.h"

#include <unistd.h>

struct job {
    const struct options *options;
    struct input *input;
    struct target target;
    struct transfer transfer;
    enum result result;
    bool input_deleted;
};

/* A request to stop ends a live input, and takes its course when the archive is finished. */
static enum result compress_live(struct transfer *transfer) {
    transfer->stop_request = begin_grace();
    if (transfer->stop_request >= 0)
        return compress_input(transfer);
    report_errno(transfer->input->name, "cannot prepare for signals");
    return RESULT_FAILED;
}

static enum result do_work(struct job *job) {
    struct transfer *transfer = &job->transfer;
    const struct options *options = job->options;
    if (options->operation == OPERATION_COMPRESS)
        return is_live(job->input, options) ? compress_live(transfer) : compress_input(transfer);
    if (options->operation == OPERATION_CONVERT)
        return convert_input(transfer, job->target.kind == TARGET_TEMPORARY);
    if (options->operation == OPERATION_REPAIR)
        return repair_input(transfer);
    if (options->operation == OPERATION_LIST)
        return list_input(transfer);
    if (options->has_range)
        return restore_range(transfer);
    return options->recover ? recover_input(transfer) : restore_input(transfer);
}

static bool is_in_place(const struct job *job) {
    return job->options->destination == TO_SIBLING && !job->options->recover;
}

static void check_input_unchanged(struct job *job) {
    if (is_in_place(job) && job->result == RESULT_COMPLETE &&
        !input_is_unchanged(job->input, job->transfer.bytes_read)) {
        report_warning(job->input->name, "changed while it was being read; kept");
        job->result = RESULT_PARTIAL;
    }
}

/* Call it with signals deferred, so that a signal finds these steps either all done or none. */
static bool replace_input(struct job *job) {
    if (job->target.replaces)
        check_input_unchanged(job);
    if (job->result == RESULT_PARTIAL && job->target.replaces)
        return report_warning(job->target.name, "not replaced, as the new one may lack something");
    if (!target_publish(&job->target))
        return false;
    if (!is_in_place(job) || repairs_in_place(job->options))
        return true;
    check_input_unchanged(job); /* Publishing may have waited long for the disk. */
    if (!job->options->keep && job->result == RESULT_COMPLETE)
        job->input_deleted = input_delete(job->input);
    return true;
}

static bool finish_output(struct job *job) {
    if (job->result == RESULT_NEEDLESS && is_in_place(job))
        return true;
    if (!target_close(&job->target, job->input))
        return false;
    if (job->target.kind != TARGET_TEMPORARY)
        return true;
    defer_signals();
    bool published = replace_input(job);
    allow_signals();
    return published;
}

static void describe_success(const struct job *job) {
    const char *name = job->input->name;
    struct progress_counts counts = transfer_counts(&job->transfer);
    double saved = percent_saved(counts.archive, counts.text);
    if (job->target.kind == TARGET_NONE || job->result == RESULT_NEEDLESS)
        report_notice(name, "OK");
    else if (job->options->operation == OPERATION_REPAIR)
        report_notice(name, "repaired as %s", job->target.name);
    else if (job->options->has_range)
        report_notice(name, "range written to %s", job->target.name);
    else
        report_notice(name, "%.1f%% -- %s %s", saved,
                      job->input_deleted ? "replaced with" : "written to", job->target.name);
}

/* On a terminal, the progress line would get in the way of what is typed or printed there. */
static bool wants_progress(const struct job *job) {
    if (job->options->progress != PROGRESS_AUTO)
        return true;
    bool may_be_terminal =
        job->target.kind == TARGET_INHERITED || job->target.kind == TARGET_DIRECT;
    if (job->options->factors ? isatty(STDOUT_FILENO) : may_be_terminal && isatty(job->target.fd))
        return false;
    return !is_terminal(job->input->fd, &job->input->status);
}

static void carry_out(struct job *job) {
    transfer_init(&job->transfer, job->options, job->input, job->target.fd, job->target.name);
    if (wants_progress(job))
        progress_begin(job->input->name, job->options->has_range ? 0 : job->transfer.input_size);
    else
        progress_end();
    job->result = do_work(job);
    if (!transfer_settle(&job->transfer) || job->result == RESULT_FAILED || !finish_output(job))
        return;
    if (job->options->operation == OPERATION_CONVERT && job->result == RESULT_COMPLETE)
        count_conversion(&job->transfer);
    if (job->options->verbosity == VERBOSITY_VERBOSE && job->options->operation != OPERATION_LIST &&
        (job->result == RESULT_COMPLETE || job->target.kind != TARGET_NONE))
        describe_success(job);
}

void run_job(const struct options *options, struct input *input) {
    if (options->operation != OPERATION_COMPRESS && !options->force &&
        is_terminal(input->fd, &input->status)) {
        report_error(NULL, "compressed data is not read from a terminal (-f forces it)");
        return;
    }
    struct job job = {.options = options, .input = input};
    if (target_open(&job.target, options, input))
        carry_out(&job);
    target_free(&job.target);
    if (job.result == RESULT_FAILED)
        release_coders();
    end_grace();
}
