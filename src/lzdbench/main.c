/* main.c - lzdbench: compare lzdc with other compressors on the user's files */
#include "common/io.h"
#include "common/message.h"
#include "common/output/ledger.h"
#include "common/output/output.h"
#include "common/report.h"
#include "lzdbench/options.h"
#include "lzdbench/quick.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Static for their size: the children inherit only the pages that have been touched. */
static struct options options;
static struct printer out;
static struct output *plot; /* NULL if there is none, and once it is written */

static bool flush_output(void) {
    return printer_flush(&out) || report_errno("standard output", NULL);
}

/*
 * Fill in the inputs that have a text, and return their number. A quick look may have no time to
 * read all paths, so it takes them in rounds that are each spread over the list.
 */
static size_t open_inputs(const struct words *paths, struct input *inputs, uint64_t started,
                          size_t *passed_over) {
    for (size_t step = options.is_quick ? QUICK_FILES : 1; step > 0; step /= 2) {
        for (size_t i = 0; i < paths->count; i += step) {
            struct input *input = &inputs[i];
            if (input->path || (options.is_quick && i > 0 &&
                                monotonic_milliseconds() - started > QUICK_READING_MS))
                continue;
            if (!input_open(input, paths->items[i], options.reading)) {
                input->size = 0;
                count_reported_error();
            } else if (input->size == 0) {
                message(input->name, "is empty; skipped");
            }
            if (input->size == 0 || (input->can_reopen && !options.is_quick))
                input_close(input);
        }
    }
    size_t count = 0;
    for (size_t i = 0; i < paths->count; i++) {
        *passed_over += !inputs[i].path;
        if (inputs[i].size > 0)
            inputs[count++] = inputs[i];
    }
    return count;
}

/* It replaces only another plot: `--plot *.log` lacks a name, and must not cost the first log. */
static bool open_plot(const struct words *paths) {
    const struct output_rules rules = {
        .signature = PLOT_SIGNATURE, .what = "a plot", .is_nameless = true};
    struct stat input;
    for (size_t i = 0; i < paths->count; i++)
        if (stat(paths->items[i], &input) == 0 && !ledger_add(&input, USE_INPUT))
            return false;
    plot = output_at(&rules, options.plot);
    return plot;
}

static bool write_plot(const struct results *results) {
    struct printer file;
    printer_init(&file, plot->fd);
    plot_draw(&file, results);
    if (!printer_flush(&file))
        return report_errno(plot->name, NULL);
    bool is_written = output_finish(plot);
    plot = NULL;
    return is_written;
}

static bool report_totals(const struct results *results) {
    if (options.summary_only || (results->input_count > 1 && options.style != STYLE_CSV))
        report_scores(&out, options.style, results);
    if (options.style != STYLE_CSV)
        report_losses(&out, options.style, results);
    return flush_output() && (!options.plot || write_plot(results));
}

static void measure_input(const struct input *input, const struct method *method,
                          struct result *row) {
    const struct lineup *lineup = &options.lineup;
    for (enum tier tier = 0; tier <= lineup->contenders[lineup->count - 1].tier; tier++) {
        struct specimen text = {input->name, input_text(input, tier), input->measured[tier]};
        if (text.fd < 0 || !measure(lineup, tier, method, text, row))
            count_reported_error();
        if (text.fd >= 0)
            close(text.fd);
    }
}

static bool compare(struct input *inputs, size_t count, size_t passed_over, struct result *rows) {
    struct results results = {&options.lineup, inputs, count, rows};
    struct method method = options.method;
    method.seconds /= (double)count;
    report_start(&out, options.style, &method, count, passed_over);
    for (size_t i = 0; i < count; i++) {
        if (!flush_output())
            return false;
        measure_input(&inputs[i], &method, &rows[i * options.lineup.count]);
        input_close(&inputs[i]);
        struct results one = results_for_input(&results, i);
        if (!options.summary_only)
            report_scores(&out, options.style, &one);
    }
    return report_totals(&results);
}

static bool compare_paths(const struct words *paths, size_t passed_over) {
    uint64_t started = monotonic_milliseconds();
    struct input *inputs = calloc(paths->count, sizeof *inputs);
    struct result *rows = calloc(paths->count, options.lineup.count * sizeof *rows);
    bool is_good = (inputs && rows && clean_environment()) || report_status(NULL, LZD_ERR_MEMORY);
    size_t count = inputs && is_good ? open_inputs(paths, inputs, started, &passed_over) : 0;
    if (count > 0 && options.is_quick)
        is_good = quick_plan(&options.lineup, inputs, count, started);
    else
        inputs_share(inputs, count, MAIN_TIER, options.reading.sample);
    is_good = is_good && count > 0 && compare(inputs, count, passed_over, rows);
    free(inputs);
    free(rows);
    return is_good;
}

/* A file or a contender that fails does not stop the others, but is counted as an error. */
static bool run(void) {
    struct words paths = {0};
    for (size_t i = 0; i < options.file_count; i++)
        gather_paths(&paths, options.files[i]);
    size_t found = paths.count;
    bool is_good = found > 0 && (!options.plot || open_plot(&paths)) &&
                   (!options.is_quick || quick_thin_paths(&paths)) &&
                   compare_paths(&paths, found - paths.count);
    output_discard(plot);
    words_free(&paths);
    return is_good && report_error_count() == 0;
}

int main(int argc, char **argv) {
    message_set_program("lzdbench");
    if (!reserve_standard_descriptors())
        return EXIT_FAILURE;
    printer_init(&out, STDOUT_FILENO);
    enum request request = parse_options(argc, argv, &options);
    if (request == REQUEST_INVALID)
        return EXIT_FAILURE;
    if (request == REQUEST_WORK)
        return run() ? EXIT_SUCCESS : EXIT_FAILURE;
    if (request == REQUEST_HELP)
        print_text(&out, usage);
    else
        print_format(&out, "lzdbench %s\n", lzd_version());
    return flush_output() ? EXIT_SUCCESS : EXIT_FAILURE;
}
