/* main.c - lzdbench: compare lzdc with other compressors on the user's files */
#include "common/io.h"
#include "common/message.h"
#include "lzdbench/options.h"
#include "lzdbench/plot.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Static for their size: the children inherit only the pages that have been touched. */
static struct options options;
static struct printer out;

static bool flush_output(void) {
    if (printer_flush(&out))
        return true;
    message_errno("standard output", NULL);
    return false;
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

static bool plot_would_replace_input(void) {
    struct stat plot, input;
    if (!options.plot || stat(options.plot, &plot) != 0)
        return false;
    for (size_t i = 0; i < options.file_count; i++)
        if (stat(options.files[i], &input) == 0 && input.st_dev == plot.st_dev &&
            input.st_ino == plot.st_ino)
            return true;
    return false;
}

static bool write_plot(const struct results *results) {
    int fd = open(options.plot, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE);
    bool written = fd >= 0;
    if (written) {
        struct printer file;
        printer_init(&file, fd);
        plot_draw(&file, results);
        written = printer_flush(&file);
        written = close(fd) == 0 && written;
    }
    if (!written)
        message_errno(options.plot, NULL);
    return written;
}

static bool report_totals(const struct results *results) {
    if (options.summary_only || (results->input_count > 1 && options.style != STYLE_CSV))
        report_scores(&out, options.style, results);
    if (options.style != STYLE_CSV)
        report_losses(&out, results);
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
    if (plot_would_replace_input()) {
        message(options.plot, "is one of the inputs; choose another name for the plot");
        return false;
    }
    struct input *inputs = calloc(options.file_count, sizeof *inputs);
    struct result *rows = calloc(options.file_count, options.lineup.count * sizeof *rows);
    bool is_ready = inputs && rows && process_clean_environment();
    if (!is_ready)
        message(NULL, "out of memory");
    bool succeeded = is_ready && compare(inputs, rows);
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
    if (request == REQUEST_RUN)
        return run() ? EXIT_SUCCESS : EXIT_FAILURE;
    if (request == REQUEST_HELP)
        print_text(&out, usage);
    else
        print_format(&out, "lzdbench %s\n", lzd_version());
    return flush_output() ? EXIT_SUCCESS : EXIT_FAILURE;
}
