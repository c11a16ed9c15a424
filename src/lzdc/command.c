/* command.c - from the command line to the exit status */
#include "command.h"

#include "batch.h"
#include "common/io.h"
#include "common/message.h"
#include "help.h"
#include "options.h"
#include "report.h"
#include "signals.h"
#include "standard_output.h"

static void process_files(const struct options *options) {
    report_set_quiet(options->verbosity == VERBOSITY_QUIET);
    catch_fatal_signals();
    progress_start(options->progress);
    run_batch(options);
    progress_stop();
}

int run_command(const char *name, enum role role, int argc, char **argv) {
    message_set_program(name);
    if (!reserve_standard_descriptors()) {
        report_errno("/dev/null", NULL);
        return report_exit_status();
    }
    struct options options;
    switch (parse_options(role, argc, argv, &options)) {
    case REQUEST_WORK:
        process_files(&options);
        break;
    case REQUEST_HELP:
        print_help(standard_output());
        break;
    case REQUEST_VERSION:
        print_version(standard_output());
        break;
    case REQUEST_LICENSE:
        print_license(standard_output());
        break;
    case REQUEST_INVALID:
        message(NULL, "try '%s --help'", name);
        break;
    }
    close_standard_output();
    return report_exit_status();
}
