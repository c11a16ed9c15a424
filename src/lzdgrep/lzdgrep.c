/*
 * lzdgrep.c - grep on the text of archives and plain files
 *
 *     arguments, rules     the command line
 *       walk               operands and directories
 *         search           the order of the work, and the exit status
 *           crew           the threads, and their turns
 *             task         one file
 *               skim       the blocks that have to be restored
 *               sieve      the lines that grep has to see, by patterns and finder
 *           grep, relay    one run of grep, and what it prints
 */
#include "common/dictionary.h"
#include "common/io.h"
#include "common/message.h"
#include "lzdc/arguments/help.h"
#include "walk.h"

#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char help[] =
    "Usage: lzdgrep [OPTION]... [-e] PATTERN [FILE]...\n"
    "Search for PATTERN in each FILE, restoring it first if it is compressed\n"
    "by lzdc, gzip, xz, lzma, lzip, zstd, bzip2, lz4 or compress.\n"
    "With no FILE, search standard input, or with -r the current directory.\n"
    "\n"
    "The options are grep's, -r, --include and --exclude among them, and:\n"
    "  -D, --dictionary=FILE  the dictionary that the archives were made with\n"
    "  --patch-from=OLD       the old file that they are patches to, or its chain\n"
    "  --stats                say how much of the text was skipped\n"
    "\n"
    "Example:  lzdgrep -ri 'timed out' /var/log/app\n"
    "Exit status: 0 a line was selected, 1 none was, 2 an error.\n";

static bool reads_standard_input(const struct arguments *arguments) {
    for (size_t i = 0; i < arguments->files.count; i++)
        if (strcmp(arguments->files.items[i], "-") == 0)
            return true;
    return arguments->files.count == 0 && arguments->directories != DIRECTORIES_WALK;
}

static int search_all(struct arguments *arguments) {
    struct dictionary_use use = {.input_is_standard = reads_standard_input(arguments)};
    if (!dictionary_load(&arguments->dictionary, use))
        return TROUBLE;
    (void)setlocale(LC_CTYPE, ""); /* for the characters in globs and patterns */
    static struct search search;   /* for its size */
    if (search_begin(&search, arguments, arguments->dictionary.prepared))
        search_operands(&search);
    int status = search_finish(&search);
    return dictionary_unload(&arguments->dictionary) ? status : TROUBLE;
}

static int inform(const struct arguments *arguments) {
    static struct printer out;
    printer_init(&out, STDOUT_FILENO);
    if (arguments->wants_help)
        print_text(&out, help);
    else
        print_version(&out);
    if (printer_flush(&out))
        return EXIT_SUCCESS;
    message_errno("standard output", "cannot write");
    return TROUBLE;
}

int main(int argc, char **argv) {
    message_set_program("lzdgrep");
    /* Grep may stop reading early. */
    if (!reserve_standard_descriptors() || signal(SIGPIPE, SIG_IGN) == SIG_ERR) {
        message_errno(NULL, "cannot start");
        return TROUBLE;
    }
    struct arguments arguments;
    int status = TROUBLE;
    if (parse_arguments(argc, argv, &arguments))
        status = arguments.wants_help || arguments.wants_version ? inform(&arguments)
                                                                 : search_all(&arguments);
    free_arguments(&arguments);
    return status;
}
