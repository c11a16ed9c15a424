/* batch.c - from operands and directories to single files */
#include "batch.h"

#include "common/foreign.h"
#include "common/gzip.h"
#include "common/io.h"
#include "common/report.h"
#include "common/words.h"
#include "job.h"
#include "lzdc/files/input.h"
#include "lzdc/files/names.h"
#include "lzdc/files/standard_output.h"
#include "lzdc/work/coders.h"
#include "lzdc/work/convert.h"
#include "lzdc/work/list.h"
#include "training.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

static void visit(const struct options *options, const struct place *place, enum origin origin);

/* ---- Names ---- */

static bool suffix_matters(const struct options *options, enum origin origin) {
    bool streams = options->destination == TO_STANDARD_OUTPUT;
    if (options->force && (streams || options->operation == OPERATION_COMPRESS))
        return false;
    if (streams)
        return origin == ORIGIN_WALK;
    return options->destination == TO_SIBLING || options->recursive;
}

static bool has_wrong_suffix(const struct options *options, const struct place *place,
                             enum origin origin) {
    return suffix_matters(options, origin) && !suffix_suits(options, place->path);
}

static void warn_of_unknown_suffix(const struct input *input) {
    uint8_t head[MAGIC_SIZE];
    ssize_t size = read_some(input->fd, head, sizeof head);
    const struct foreign_format *format =
        identify_foreign_format(head, size > 0 ? (size_t)size : 0);
    if (format && !starts_like_gzip(head, (size_t)size))
        report_warning(input->name, "unknown suffix; skipped: " FOREIGN_ADVICE, format->name,
                       format->opener);
    else
        report_warning(input->name, "unknown suffix; skipped (-S names one, -c needs none)");
}

static void pass_over(const struct options *options, const struct input *input) {
    if (options->recursive) {
        if (options->verbosity == VERBOSITY_VERBOSE)
            report_notice(input->name, "passed over for its suffix");
    } else if (options->operation == OPERATION_COMPRESS) {
        report_notice(input->name, "already has the suffix; unchanged");
    } else if (options->operation == OPERATION_CONVERT) {
        report_warning(input->name,
                       "does not end in .gz or .tgz; skipped (-c and -o need no suffix)");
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
    for (size_t i = 0; i < names.count && !standard_output_failed(); i++) {
        struct place child;
        if (place_inside(&child, directory->place, directory->fd, names.items[i])) {
            visit(options, &child, ORIGIN_WALK);
            place_free(&child);
        }
    }
    words_free(&names);
}

/* ---- Files ---- */

static void process(const struct options *options, struct input *input) {
    if (options->operation == OPERATION_TRAIN)
        train_on(options, input);
    else
        run_job(options, input);
}

static bool look_at(const struct place *place, struct stat *entry) {
    return fstatat(place->directory, place->name, entry, AT_SYMLINK_NOFOLLOW) == 0;
}

static void visit_entry(const struct options *options, const struct place *place,
                        const struct stat *entry, enum origin origin) {
    struct input input;
    if (!input_open(&input, options, place, entry, origin))
        return;
    if (S_ISDIR(input.status.st_mode))
        walk(options, &input);
    else if (has_wrong_suffix(options, place, origin))
        pass_over(options, &input);
    else
        process(options, &input);
    input_close(&input);
}

/* False if there is no file with this suffix added. */
static bool visit_with_suffix(const struct options *options, const struct place *place,
                              const char *suffix) {
    struct place archive;
    struct stat entry;
    if (!place_with_suffix(&archive, place, suffix))
        return true;
    bool exists = look_at(&archive, &entry);
    if (exists)
        visit_entry(options, &archive, &entry, ORIGIN_OPERAND);
    place_free(&archive);
    return exists;
}

static bool visit_with_any_suffix(const struct options *options, const struct place *place) {
    if (options->operation != OPERATION_CONVERT &&
        (visit_with_suffix(options, place, options->suffix) ||
         visit_with_suffix(options, place, DEFAULT_SUFFIX)))
        return true;
    return visit_with_suffix(options, place, GZIP_SUFFIX);
}

static void visit(const struct options *options, const struct place *place, enum origin origin) {
    struct stat entry;
    if (look_at(place, &entry)) {
        visit_entry(options, place, &entry, origin);
        return;
    }
    int error = errno;
    bool may_lack_suffix = error == ENOENT && origin == ORIGIN_OPERAND && place->path[0] &&
                           options->operation != OPERATION_COMPRESS &&
                           !suffix_suits(options, place->path);
    if (may_lack_suffix && visit_with_any_suffix(options, place))
        return;
    errno = error;
    report_errno(place->path, NULL);
}

static void visit_operand(const struct options *options, const char *operand) {
    struct input input;
    struct place place;
    if (strcmp(operand, "-") == 0) {
        if (input_open_standard(&input, options))
            process(options, &input);
    } else if (place_of_path(&place, operand)) {
        visit(options, &place, ORIGIN_OPERAND);
        place_free(&place);
    }
}

void run_batch(const struct options *options) {
    if (options->operation == OPERATION_TRAIN && !begin_training(options))
        return;
    if (options->operand_count == 0)
        visit_operand(options, "-");
    for (size_t i = 0; i < options->operand_count && !standard_output_failed(); i++)
        visit_operand(options, options->operands[i]);
    if (options->operation == OPERATION_LIST)
        list_totals(options);
    if (options->operation == OPERATION_CONVERT)
        report_conversions();
    if (options->operation == OPERATION_TRAIN)
        finish_training(options);
    release_coders();
}
