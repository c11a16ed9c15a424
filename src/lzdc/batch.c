/* batch.c - from operands and directories to single files */
#include "batch.h"

#include "ahead.h"
#include "common/io.h"
#include "common/output/ledger.h"
#include "common/output/output.h"
#include "common/report.h"
#include "common/words.h"
#include "job.h"
#include "lzdc/files/input.h"
#include "lzdc/files/names.h"
#include "lzdc/files/standard_output.h"
#include "lzdc/work/coders.h"
#include "lzdc/work/convert.h"
#include "lzdc/work/follow.h"
#include "lzdc/work/list.h"
#include "training.h"

#include <errno.h>
#include <fcntl.h>
#include <lzd/protect.h>
#include <string.h>
#include <unistd.h>

static void visit_found(const struct options *options, const struct place *place);

/* ---- Names ---- */

static const struct format *format_of_input(const struct input *input) {
    uint8_t head[MAGIC_SIZE];
    ssize_t size = read_some(input->fd, head, sizeof head);
    return format_of_head(head, size > 0 ? (size_t)size : 0);
}

static void warn_of_unknown_suffix(const struct input *input) {
    const struct format *format = format_of_input(input);
    if (format && format->opener)
        report_warning(input->name, UNREAD_FORMAT, format->name, format->opener);
    else
        report_warning(input->name, "unknown suffix; skipped (-S names one, -c needs none)");
}

static enum passing reason_to_pass(const struct options *options, const struct input *input) {
    if (has_lzd_suffix(options, input->name))
        return PASSED_LZD;
    const struct format *format = ending_of(input->name).format;
    if (!format && !(format = format_of_input(input)))
        return PASSED_PLAIN;
    return format->opener ? PASSED_UNREAD : PASSED_NAMELESS;
}

static bool has_parity(const struct options *options, const struct input *input) {
    struct transfer transfer;
    transfer_init(&transfer, options, input, -1, NULL);
    uint32_t protection = 0;
    return lzd_find_protection(NULL, transfer_read_at, &transfer, transfer.input_size, 0,
                               &protection) == LZD_OK &&
           protection > 0;
}

/* A walk may come by again, and has then nothing to say of the archives that it made before. */
static void pass_over(const struct options *options, const struct input *input,
                      enum origin origin) {
    const struct format *named = ending_of(input->name).format;
    if (options->operation == OPERATION_CONVERT)
        count_passing(reason_to_pass(options, input));
    if (options->operation == OPERATION_COMPRESS && options->protection &&
        (origin == ORIGIN_OPERAND || !has_parity(options, input))) {
        report_error(input->name, "is an archive already, and stays as it is; "
                                  "lzdc --convert --protect adds parity to one");
    } else if (named && named->opener && options->operation != OPERATION_COMPRESS &&
               options->operation != OPERATION_REPAIR) {
        report_error(input->name, UNREAD_FORMAT, named->name, named->opener);
    } else if (options->recursive) {
        if (options->verbosity == VERBOSITY_VERBOSE)
            report_notice(input->name, "passed over for its suffix");
    } else if (options->operation == OPERATION_COMPRESS) {
        report_notice(input->name, "already has the suffix; unchanged");
    } else if (options->operation == OPERATION_CONVERT) {
        report_warning(input->name, "unknown suffix; skipped (-c and -o need none)");
    } else {
        warn_of_unknown_suffix(input);
    }
}

/* ---- Directories ---- */

/* All names are read first, so that the walk never meets the files that it makes. */
static void walk(const struct options *options, const struct input *directory) {
    struct words names = {0};
    if (!words_of_directory(&names, directory->fd))
        report_errno(directory->name, "cannot read");
    struct agenda agenda = {directory->fd, names.items, names.count, .origin = ORIGIN_WALK};
    agenda_open(&agenda, options);
    for (size_t i = 0; i < names.count && !standard_output_failed(); i++) {
        agenda_reach(&agenda, i);
        struct place child;
        if (!is_draft_name(names.items[i]) &&
            place_inside(&child, directory->place, directory->fd, names.items[i])) {
            visit_found(options, &child);
            place_free(&child);
        }
    }
    agenda_close(&agenda);
    words_free(&names);
}

/* ---- Files ---- */

static void process(const struct options *options, const struct input *input) {
    if (options->operation == OPERATION_TRAIN)
        train_on(options, input);
    else
        run_job(options, input);
}

/* A file may be named twice, or be the output of an earlier one. Then it needs a second look. */
static bool commits_first(bool exists, const struct stat *entry) {
    if (exists && !awaits_commit(entry))
        return false;
    commit_outputs();
    return true;
}

static void visit_entry(const struct options *options, const struct place *place,
                        const struct stat *entry, enum origin origin) {
    struct input input;
    bool is_open = input_open(&input, options, place, entry, origin);
    bool is_directory = is_open && S_ISDIR(input.status.st_mode);
    if (!is_directory)
        count_candidate();
    if (!is_open)
        return;
    if (!is_directory && has_wrong_suffix(options, place, origin)) {
        pass_over(options, &input, origin);
    } else {
        commit_before_reading(input.fd, &input.status);
        if (is_directory)
            walk(options, &input);
        else
            process(options, &input);
    }
    input_close(&input);
    commit_if_due();
}

static void visit_found(const struct options *options, const struct place *place) {
    struct stat entry;
    if (!commits_first(place_look(place, &entry), &entry) || place_look(place, &entry))
        visit_entry(options, place, &entry, ORIGIN_WALK);
    else if (errno != ENOENT || options->keep) /* Otherwise it has been replaced since. */
        report_errno(place->path, NULL);
}

/* ---- Operands ---- */

/* Changes the place if there is such a file. */
static bool try_suffix(struct place *place, const char *suffix, struct stat *entry) {
    struct place archive;
    if (!place_with_suffix(&archive, place, suffix))
        return false;
    bool exists = place_look(&archive, entry);
    place_free(exists ? place : &archive);
    if (exists)
        *place = archive;
    return exists;
}

/* An archive may be named without its suffix. False, with errno, if there is no file. */
static bool find_operand(const struct options *options, struct place *place, struct stat *entry) {
    if (place_look(place, entry))
        return true;
    if (errno != ENOENT || !place->path[0] || options->operation == OPERATION_COMPRESS ||
        suffix_suits(options, place->path))
        return false;
    bool exists =
        options->operation != OPERATION_CONVERT &&
        (try_suffix(place, options->suffix, entry) || try_suffix(place, DEFAULT_SUFFIX, entry));
    static const char *const tried_by_gzip[] = {".gz", ".z", "-z", ".Z", NULL};
    for (const char *const *suffix = tried_by_gzip; !exists && *suffix; suffix++)
        exists = try_suffix(place, *suffix, entry);
    errno = ENOENT;
    return exists;
}

/* The output of one operand must not take the place of a later one. */
static bool enter_operand(const struct options *options, const char *operand) {
    struct place place;
    struct stat entry, file;
    bool is_entered = place_of_path(&place, operand);
    if (is_entered && find_operand(options, &place, &entry) &&
        !has_wrong_suffix(options, &place, ORIGIN_OPERAND))
        is_entered = ledger_add(&entry, USE_INPUT) &&
                     (!S_ISLNK(entry.st_mode) || stat(place.path, &file) != 0 ||
                      ledger_add(&file, USE_INPUT));
    place_free(&place);
    return is_entered;
}

/* Restoring a single patch may well be meant to bring one plain old file up to date. */
static bool enter_inputs(const struct options *options) {
    const struct dictionary_file *old = &options->dictionary;
    bool is_update = options->patch && options->operation == OPERATION_DECOMPRESS &&
                     !has_many_inputs(options) && old->paths.count == 1 &&
                     !link_is_compressed(old->last);
    for (size_t i = 0; !is_update && i < old->paths.count; i++)
        if (!ledger_add(&old->files[i].status, USE_DICTIONARY) ||
            !ledger_add(&old->files[i].entry, USE_DICTIONARY))
            return false;
    for (size_t i = 0; writes_files(options) && i < options->operand_count; i++)
        if (strcmp(options->operands[i], "-") != 0 && !enter_operand(options, options->operands[i]))
            return false;
    return true;
}

/* As with tail -F, the file need not be there yet. */
static bool await_operand(const struct options *options, struct place *place, struct stat *entry) {
    for (bool is_told = false; !find_operand(options, place, entry); is_told = true) {
        if (errno != ENOENT || options->following != FOLLOW_NAME)
            return false;
        if (!is_told)
            report_notice(place->path, "does not exist yet; waiting for it");
        if (!pause_following(STDOUT_FILENO, STANDARD_OUTPUT_NAME, -1))
            return false;
    }
    return true;
}

static void visit_named(const struct options *options, const char *operand, bool is_first_look) {
    struct place place;
    struct stat entry;
    if (!place_of_path(&place, operand))
        return;
    bool exists = await_operand(options, &place, &entry);
    if (is_first_look && commits_first(exists, &entry))
        visit_named(options, operand, false);
    else if (exists)
        visit_entry(options, &place, &entry, ORIGIN_OPERAND);
    else
        report_errno(operand, NULL);
    place_free(&place);
}

static void visit_operand(const struct options *options, const char *operand) {
    if (strcmp(operand, "-") != 0) {
        visit_named(options, operand, true);
        return;
    }
    commit_outputs();
    count_candidate();
    struct input input;
    if (input_open_standard(&input))
        process(options, &input);
}

void run_batch(const struct options *options) {
    if (!enter_inputs(options) ||
        (options->operation == OPERATION_TRAIN && !begin_training(options)))
        return;
    if (options->operand_count == 0)
        visit_operand(options, "-");
    struct agenda agenda = {AT_FDCWD, options->operands, options->operand_count,
                            .origin = ORIGIN_OPERAND};
    agenda_open(&agenda, options);
    for (size_t i = 0; i < options->operand_count && !standard_output_failed(); i++) {
        agenda_reach(&agenda, i);
        visit_operand(options, options->operands[i]);
    }
    agenda_close(&agenda);
    stop_rehearsing();
    commit_outputs();
    if (options->operation == OPERATION_LIST)
        list_totals(options);
    if (options->operation == OPERATION_CONVERT)
        report_conversions();
    if (options->operation == OPERATION_TRAIN)
        finish_training(options);
    release_coders();
}
