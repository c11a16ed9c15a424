/*
 * main.c - lzdc, unlzdc and lzdcat: one command, from its command line to its exit status
 *
 *     main       arguments/    the command line
 *       batch                  operands and directories
 *         job    files/        one file: what is read, and where it is written
 *         training             or, with --train, all files as one job
 *         ahead                threads that work on the small files to come
 *           work/              its bytes, between descriptors and the library
 *             system/          cores and memory
 */
#include "batch.h"
#include "common/io.h"
#include "common/message.h"
#include "common/report.h"
#include "common/signals.h"
#include "lzdc/arguments/help.h"
#include "lzdc/arguments/options.h"
#include "lzdc/files/standard_output.h"

#include <stdlib.h>
#include <string.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

/*
 * Once it has freed a large block, glibc would keep others like it, which adds to the peak. For
 * small ones it would move the end of the heap back and forth. These are only hints.
 */
static void tune_the_heap(void) {
#ifdef M_MMAP_THRESHOLD
    enum { LARGE_BLOCK = 1 << 20 };
    (void)mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK);
    (void)mallopt(M_TOP_PAD, LARGE_BLOCK);
    (void)mallopt(M_TRIM_THRESHOLD, 2 * LARGE_BLOCK);
#endif
}

static void process_files(const struct options *options) {
    tune_the_heap();
    report_set_quiet(options->verbosity == VERBOSITY_QUIET);
    catch_fatal_signals();
    progress_start(options->progress);
    run_batch(options);
    progress_stop();
}

static bool reads_standard_input(const struct options *options) {
    for (size_t i = 0; i < options->operand_count; i++)
        if (strcmp(options->operands[i], "-") == 0)
            return true;
    return options->operand_count == 0;
}

static void process_with_dictionary(struct options *options) {
    struct dictionary_file dictionary;
    struct dictionary_use use = {options->patch, compresses(options),
                                 reads_standard_input(options)};
    if (!dictionary_load(&dictionary, options->dictionary_path, use)) {
        count_reported_error();
        return;
    }
    options->dictionary = dictionary;
    process_files(options);
    dictionary_unload(&dictionary);
}

/* Links such as gunzip and zcat get the role that their names suggest. */
static enum role role_of(const char *name) {
    if (strstr(name, "zdcat") || strstr(name, "zcat"))
        return ROLE_CAT;
    return strstr(name, "unlzd") || strstr(name, "unzip") ? ROLE_DECOMPRESS : ROLE_COMPRESS;
}

int main(int argc, char **argv) {
    static const char *const names[] = {
        [ROLE_COMPRESS] = "lzdc", [ROLE_DECOMPRESS] = "unlzdc", [ROLE_CAT] = "lzdcat"};
    enum role role = role_of(argc > 0 ? basename(argv[0]) : "");
    const char *name = names[role];
    message_set_program(name);
    if (!reserve_standard_descriptors()) {
        report_errno("/dev/null", NULL);
        return report_exit_status();
    }
    struct options options;
    switch (parse_options(role, argc, argv, &options)) {
    case REQUEST_WORK:
        if (options.dictionary_path)
            process_with_dictionary(&options);
        else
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
