/*
 * lzdgrep.c - search archives and plain files, as zgrep does
 *
 * Each file goes through a pipe from a child that is `lzdc -cdf` to a child that is grep. Names
 * and patterns travel as arguments, and no shell ever reads them as commands.
 */
#include "arguments.h"
#include "common/io.h"
#include "common/message.h"
#include "lzdc/arguments/help.h"
#include "lzdc/command.h"
#include "lzdc/report.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define NAME "lzdgrep"

/* Anything above TROUBLE ends the search, and has the meaning that a shell gives it. */
enum { FOUND = 0, NOT_FOUND = 1, TROUBLE = 2, CANNOT_RUN = 127, KILLED_BY = 128 };

static const char help[] =
    "Usage: lzdgrep [OPTION]... [-e] PATTERN [FILE]...\n"
    "Search for PATTERN in each FILE, restoring it first if it is an lzd archive.\n"
    "With no FILE, or with -, search standard input.\n"
    "\n"
    "The options are grep's, except those for walking directories:\n"
    "-r, -R, -d, --include, --exclude, --exclude-dir and --exclude-from.\n"
    "\n"
    "Example:  lzdgrep -i 'timed out' /var/log/app/*.lzd\n"
    "Exit status: 0 a line was selected, 1 none was, 2 an error.\n";

/* ---- The two children ---- */

static bool connect_to(const int ends[2], int standard_fd) {
    return dup2(ends[standard_fd], standard_fd) >= 0 && close(ends[0]) == 0 && close(ends[1]) == 0;
}

/* Grep may stop reading early, which has to end this child quietly. */
_Noreturn static void become_decoder(const int ends[2], char *file) {
    char *argv[] = {NAME, "--force", "--no-progress", "--", file, NULL};
    if (!connect_to(ends, STDOUT_FILENO) || signal(SIGPIPE, SIG_DFL) == SIG_ERR) {
        message_errno(file, NULL);
        _exit(EXIT_ERROR);
    }
    _exit(run_command(NAME, ROLE_CAT, sizeof argv / sizeof *argv - 1, argv));
}

/* The variable GREP may name another program, and options for it, separated by spaces. */
static bool add_program(struct words *command) {
    const char *program = getenv("GREP");
    for (size_t size; program && *(program += strspn(program, " ")); program += size) {
        size = strcspn(program, " ");
        if (!add_joined(command, program, size, ""))
            return false;
    }
    return command->count > 0 || add_word(command, "grep");
}

/* Our -H comes before the user's options, so that -h wins; our --label comes after them. */
static bool build_command(struct words *command, const struct arguments *arguments,
                          const char *file) {
    static const char label[] = "--label=";
    if (!add_program(command) || (arguments->files.count > 1 && !add_word(command, "-H")))
        return false;
    for (size_t i = 0; i < arguments->options.count; i++)
        if (!add_word(command, arguments->options.items[i]))
            return false;
    return strcmp(file, "-") == 0 || add_joined(command, label, strlen(label), file);
}

_Noreturn static void become_grep(const int ends[2], const struct arguments *arguments,
                                  const char *file) {
    struct words command = {0};
    if (build_command(&command, arguments, file)) {
        if (connect_to(ends, STDIN_FILENO))
            (void)execvp(command.items[0], command.items);
        message_errno(command.items[0], "cannot run");
    }
    _exit(CANNOT_RUN);
}

/* ---- The search ---- */

static int wait_for_child(pid_t child) {
    int status;
    if (child < 0)
        return CANNOT_RUN;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR) {
            message_errno(NULL, "cannot wait");
            return CANNOT_RUN;
        }
    return WIFEXITED(status) ? WEXITSTATUS(status) : KILLED_BY + WTERMSIG(status);
}

static int search_file(const struct arguments *arguments, char *file) {
    int ends[2];
    if (pipe(ends) != 0) {
        message_errno(file, NULL);
        return TROUBLE;
    }
    pid_t decoder = fork();
    if (decoder == 0)
        become_decoder(ends, file);
    pid_t grep = decoder > 0 ? fork() : -1;
    if (grep == 0)
        become_grep(ends, arguments, file);
    if (grep < 0)
        message_errno(file, "cannot start a process");
    (void)close(ends[0]);
    (void)close(ends[1]);

    int searched = wait_for_child(grep), decoded = wait_for_child(decoder);
    bool sound = decoded == EXIT_OK || decoded == EXIT_WARNING || decoded == KILLED_BY + SIGPIPE;
    return sound || searched > TROUBLE ? searched : TROUBLE;
}

static int search(const struct arguments *arguments) {
    if (arguments->files.count == 0)
        return search_file(arguments, "-");
    int overall = NOT_FOUND;
    for (size_t i = 0; i < arguments->files.count && overall <= TROUBLE; i++) {
        int status = search_file(arguments, arguments->files.items[i]);
        if (status >= TROUBLE || overall == NOT_FOUND)
            overall = status;
    }
    return overall;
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
    (void)argc;
    message_set_program(NAME);
    /* Were SIGCHLD ignored, the children's statuses would be lost. */
    if (!reserve_standard_descriptors() || signal(SIGCHLD, SIG_DFL) == SIG_ERR) {
        message_errno(NULL, "cannot start");
        return TROUBLE;
    }
    struct arguments arguments = {0};
    int status = TROUBLE;
    if (parse_arguments(argv, &arguments))
        status = arguments.wants_help || arguments.wants_version ? inform(&arguments)
                                                                 : search(&arguments);
    words_free(&arguments.options);
    words_free(&arguments.files);
    return status;
}
