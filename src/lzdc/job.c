/*
 * job.c - one input, from opening its output to handing that over
 *
 * What becomes of the two files is decided in common/output/. A job tells it whether the output
 * holds all of the input, and whose text it holds.
 */
#include "job.h"

#include "ahead.h"
#include "common/report.h"
#include "common/signals.h"
#include "lzdc/files/target.h"
#include "lzdc/work/coders.h"
#include "lzdc/work/compress.h"
#include "lzdc/work/convert.h"
#include "lzdc/work/factors.h"
#include "lzdc/work/list.h"
#include "lzdc/work/restore.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct job {
    const struct options *options;
    const struct input *input;
    struct output *output; /* NULL if there is none, and once it is handed over */
    struct transfer transfer;
    enum result result;
};

/* What is said of a job when its output is committed, which may be some jobs later. */
struct receipt {
    const struct options *options;
    enum result result;
    struct progress_counts counts;
    char input_name[];
};

/* ---- Working ---- */

/* What comes through a pipe cannot be read again, so a request to stop lets it be written first. */
static bool prepare_for_stop(struct job *job) {
    if (!compresses(job->options) || S_ISREG(job->input->status.st_mode) || !job->output)
        return true;
    job->transfer.stop_request = begin_grace(job->output->fd);
    return job->transfer.stop_request >= 0 ||
           report_errno(job->input->name, "cannot prepare for signals");
}

static enum result do_work(struct job *job) {
    struct transfer *transfer = &job->transfer;
    const struct options *options = job->options;
    if (!prepare_for_stop(job))
        return RESULT_FAILED;
    if (rehearsal_fits(current_rehearsal(), transfer))
        return perform(current_rehearsal(), transfer,
                       job->output && job->output->kind == OUTPUT_DRAFT);
    if (options->factors)
        return list_factors(transfer, compresses(options) ? NULL : restore_input);
    if (options->operation == OPERATION_COMPRESS)
        return compress_input(transfer);
    if (options->operation == OPERATION_CONVERT)
        return convert_input(transfer, job->output->kind == OUTPUT_DRAFT);
    if (options->operation == OPERATION_REPAIR)
        return repair_input(transfer);
    if (options->operation == OPERATION_LIST)
        return list_input(transfer);
    if (options->lists_members || options->member_count > 0)
        return restore_members(transfer);
    if (options->has_range)
        return options->has_lines ? restore_lines(transfer) : restore_range(transfer);
    if (options->recover)
        return recover_input(transfer);
    return options->destination == TO_NOWHERE ? test_input(transfer) : restore_input(transfer);
}

/* On a terminal, the progress line would get in the way of what is typed or printed there. */
static bool wants_progress(const struct job *job) {
    if (job->options->progress != PROGRESS_AUTO)
        return true;
    if (job->options->factors ? isatty(STDOUT_FILENO)
                              : job->output && is_terminal(job->output->fd, &job->output->status))
        return false;
    return !is_terminal(job->input->fd, &job->input->status);
}

/* ---- Telling ---- */

static void describe_success(const struct receipt *receipt, const struct output *output) {
    const char *name = receipt->input_name;
    double saved = percent_saved(receipt->counts.archive, receipt->counts.text);
    if (receipt->result == RESULT_NEEDLESS)
        report_notice(name, "OK");
    else if (receipt->options->operation == OPERATION_REPAIR)
        report_notice(name, "repaired as %s", output->name);
    else if (receipt->options->has_range)
        report_notice(name, "range written to %s", output->name);
    else
        report_notice(name, "%.1f%% -- %s %s", saved,
                      output->has_removed_input ? "replaced with" : "written to", output->name);
}

static void tell(const struct output *output, void *context) {
    struct receipt *receipt = context;
    if (!output->has_failed) {
        if (receipt->options->operation == OPERATION_CONVERT && !output->ending.is_partial)
            count_conversion(receipt->counts);
        if (receipt->options->verbosity == VERBOSITY_VERBOSE)
            describe_success(receipt, output);
    }
    free(receipt);
}

static struct receipt *make_receipt(const struct job *job) {
    size_t name_size = strlen(job->input->name) + 1;
    struct receipt *receipt = malloc(sizeof *receipt + name_size);
    if (!receipt) {
        report_status(job->input->name, LZD_ERR_MEMORY);
        return NULL;
    }
    *receipt = (struct receipt){job->options, job->result, transfer_counts(&job->transfer)};
    memcpy(receipt->input_name, job->input->name, name_size);
    return receipt;
}

/* ---- Handing over ---- */

/* A restored text may come from the dictionary. An archive only points into it. */
static bool give_attributes(const struct job *job) {
    const struct input *input = job->input;
    struct rights rights = {0};
    bool is_known = true;
    if (input->place && S_ISREG(input->status.st_mode))
        output_copy_attributes(job->output, input->fd, &input->status);
    else if ((is_known = rights_of_file(&rights, input->fd, &input->status)))
        output_holds_text_of(job->output, &rights);
    else
        report_errno(input->name, "cannot read its permissions");
    rights_free(&rights);
    const struct dictionary_file *dictionary = &job->options->dictionary;
    if (job->options->operation == OPERATION_DECOMPRESS)
        for (size_t i = 0; i < dictionary->paths.count; i++)
            output_holds_text_of(job->output, &dictionary->rights[i]);
    return is_known;
}

/* Whether a new archive can be restored, as far as that depends on this dictionary or old file. */
static bool check_needed(const struct job *job, const struct original *file, bool costs_input) {
    if (!S_ISREG(file->status.st_mode) || file->status.st_nlink == 0)
        return !costs_input ||
               report_warning(job->input->name,
                              "kept, as its archive needs %s, which is no lasting file",
                              file->place.path);
    return original_is_unchanged(file) ||
           report_warning(file->place.path,
                          "changed during the run; the archive of %s needs it as it was",
                          job->input->name);
}

static bool check_all_read(const struct job *job) {
    return job->transfer.bytes_read == (uint64_t)job->input->status.st_size ||
           report_warning(job->input->name, ORIGINAL_CHANGED "; kept");
}

static void hand_over(struct job *job) {
    const struct options *options = job->options;
    const struct input *input = job->input;
    bool is_draft = job->output->kind == OUTPUT_DRAFT, is_file = is_draft && input->place;
    struct output_ending ending = {.is_partial = job->result == RESULT_PARTIAL,
                                   .is_only_copy = job->transfer.stop_request >= 0,
                                   .removes_input = is_file && !options->keep,
                                   .tell = tell};
    struct original original;
    if (is_file && (!options->keep || (options->destination == TO_SIBLING && !options->recover))) {
        original = (struct original){*input->place, input->status, input->entry};
        ending.input = &original;
        ending.is_partial = ending.is_partial || !check_all_read(job);
    }
    ending.needed = options->dictionary.files;
    ending.needed_count = compresses(options) ? options->dictionary.paths.count : 0;
    for (size_t i = 0; i < ending.needed_count; i++)
        ending.is_partial |= !check_needed(job, &ending.needed[i],
                                           ending.removes_input || job->output->replaces_input);
    if ((is_draft && !give_attributes(job)) || !(ending.context = make_receipt(job)))
        return;
    output_submit(job->output, ending);
    job->output = NULL;
}

/* ---- The whole job ---- */

static void carry_out(struct job *job) {
    const struct options *options = job->options;
    const struct output *output = job->output;
    transfer_init(&job->transfer, options, job->input, output ? output->fd : -1,
                  output ? output->name : NULL);
    if (wants_progress(job))
        progress_begin(job->input->name, options->has_range ? 0 : job->transfer.input_size);
    else
        progress_end();
    uint64_t earlier_errors = report_error_count();
    job->result = do_work(job);
    if (!transfer_settle(&job->transfer) || job->result == RESULT_FAILED)
        return;
    if (job->transfer.has_bad_index)
        report_bad_index(&job->transfer);
    if (report_error_count() > earlier_errors)
        job->result = RESULT_PARTIAL;
    if (output && !(job->result == RESULT_NEEDLESS && output->replaces_input))
        hand_over(job);
    else if (options->verbosity == VERBOSITY_VERBOSE && options->operation != OPERATION_LIST &&
             !options->factors && job->result != RESULT_PARTIAL)
        report_notice(job->input->name, "OK");
}

static bool check_input(const struct options *options, const struct input *input) {
    if (S_ISFIFO(input->status.st_mode) && dictionary_is_file(&options->dictionary, &input->status))
        return report_error(input->name, "is a pipe that has been read as the dictionary");
    return options->operation == OPERATION_COMPRESS || options->force ||
           !is_terminal(input->fd, &input->status) ||
           report_error(NULL, "compressed data is not read from a terminal (-f forces it)");
}

/* A live archive is of use only under its name. */
static bool open_output(struct job *job) {
    if (!target_open(&job->output, job->options, job->input))
        return false;
    return !job->output || job->output->kind != OUTPUT_DRAFT ||
           !is_live(job->input, job->options) ||
           (give_attributes(job) && output_publish_now(job->output));
}

void run_job(const struct options *options, const struct input *input) {
    struct job job = {.options = options, .input = input};
    if (check_input(options, input) && open_output(&job))
        carry_out(&job);
    output_discard(job.output);
    if (job.result == RESULT_FAILED)
        release_coders();
    /* The disk may be full, and inputs that go make room. Or a signal is about to take effect. */
    if (job.result == RESULT_FAILED || !S_ISREG(input->status.st_mode))
        commit_outputs();
    end_grace();
}
