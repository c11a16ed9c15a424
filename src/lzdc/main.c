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
#include "lzdc/system/threads.h"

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

static bool reads_standard_input(const struct options *options) {
    for (size_t i = 0; i < options->operand_count; i++)
        if (strcmp(options->operands[i], "-") == 0)
            return true;
    return options->operand_count == 0;
}

static bool load_dictionary(struct options *options) {
    if (options->dictionary.paths.count == 0)
        return true;
    struct thread_budget budget = plan_threads(options, false);
    bool gives_text = !compresses(options) && options->destination == TO_STANDARD_OUTPUT;
    struct dictionary_use use = {.to_compress = compresses(options),
                                 .input_is_standard = reads_standard_input(options),
                                 .warns_of_healing = !gives_text,
                                 .decoding = {.threads = budget.threads,
                                              .thread_memory = budget.memory,
                                              .memory_limit = options->memory_limit}};
    return dictionary_load(&options->dictionary, use) || count_reported_error();
}

static void process_files(struct options *options) {
    tune_the_heap();
    report_set_quiet(options->verbosity == VERBOSITY_QUIET);
    if (!load_dictionary(options))
        return;
    catch_fatal_signals();
    progress_start(options->progress);
    run_batch(options);
    progress_stop();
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
    if (!dictionary_unload(&options.dictionary))
        count_reported_error();
    close_standard_output();
    return report_exit_status();
}
