/* main.c - lzdbench: compare lzdc with other compressors on the user's files */
#include "common/io.h"
#include "common/message.h"
#include "common/output/ledger.h"
#include "common/output/output.h"
#include "common/report.h"
#include "lzdbench/options.h"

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

/* Keep the files that can be measured, and return their number. Empty ones are no failure. */
static size_t gather_inputs(struct input *inputs, bool *failed) {
    size_t count = 0;
    for (size_t i = 0; i < options.file_count; i++) {
        if (!input_examine(options.files[i], &inputs[count]))
            *failed = true;
        else if (inputs[count].size == 0)
            message(options.files[i], "is empty; skipped");
        else
            count++;
    }
    inputs_share(inputs, count, options.sample);
    return count;
}

/* It replaces only another plot: `--plot *.log` lacks a name, and must not cost the first log. */
static bool open_plot(void) {
    const struct output_rules rules = {
        .signature = PLOT_SIGNATURE, .what = "a plot", .is_nameless = true};
    struct stat input;
    for (size_t i = 0; i < options.file_count; i++)
        if (stat(options.files[i], &input) == 0 && !ledger_add(&input, USE_INPUT))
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

static bool compare(struct input *inputs, struct result *rows) {
    bool failed = false;
    struct results results = {&options.lineup, inputs, gather_inputs(inputs, &failed), rows};
    if (results.input_count == 0)
        return false;
    struct method method = options.method;
    method.seconds /= (double)results.input_count;
    report_start(&out, options.style, &method);
    for (size_t i = 0; i < results.input_count; i++) {
        if (!flush_output())
            return false;
        if (!measure(&options.lineup, &method, &inputs[i], &rows[i * options.lineup.count]))
            failed = true;
        struct results one = results_for_input(&results, i);
        if (!options.summary_only)
            report_scores(&out, options.style, &one);
    }
    return report_totals(&results) && !failed;
}

static bool run(void) {
    if (options.plot && !open_plot())
        return false;
    struct input *inputs = calloc(options.file_count, sizeof *inputs);
    struct result *rows = calloc(options.file_count, options.lineup.count * sizeof *rows);
    bool succeeded = inputs && rows && clean_environment() ? compare(inputs, rows)
                                                           : report_status(NULL, LZD_ERR_MEMORY);
    output_discard(plot);
    free(inputs);
    free(rows);
    return succeeded;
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
