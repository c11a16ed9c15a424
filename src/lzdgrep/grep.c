/*
 * grep.c - one run of grep
 *
 * Names and patterns travel as arguments, and no shell ever reads them as commands. Grep writes
 * straight to standard output, unless its first line would need a separator from the lines of an
 * earlier run, of which it knows nothing. Then its output comes through here.
 */
#include "grep.h"

#include "child.h"
#include "common/io.h"
#include "common/message.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SEPARATOR_COLOR "\33[36m\33[K"
#define END_OF_COLOR "\33[m\33[K"

static bool needs_separator(const struct grep_run *run) {
    const struct arguments *arguments = run->arguments;
    return run->follows_a_match && arguments->has_context && arguments->separator &&
           !arguments->hides_lines;
}

static bool is_colored(const struct arguments *arguments) {
    const char *terminal = getenv("TERM");
    return arguments->color == COLOR_ALWAYS ||
           (arguments->color == COLOR_AUTO && isatty(STDOUT_FILENO) && terminal &&
            strcmp(terminal, "dumb") != 0);
}

/* ---- The command ---- */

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

static bool add_words(struct words *command, const struct words *words) {
    for (size_t i = 0; i < words->count; i++)
        if (!add_word(command, words->items[i]))
            return false;
    return true;
}

/* What grep would do by itself, if it wrote to our standard output. */
static bool add_manners(struct words *command, const struct arguments *arguments) {
    return (!is_colored(arguments) || add_word(command, "--color=always")) &&
           (!isatty(STDOUT_FILENO) || add_word(command, "--line-buffered"));
}

/* Our -H comes before the user's options, so that -h wins; our --label comes after them. */
static bool build_command(struct words *command, const struct grep_run *run) {
    static const char label[] = "--label=";
    if (!add_program(command) || (run->shows_names && !add_word(command, "-H")) ||
        !add_words(command, &run->arguments->options) ||
        (needs_separator(run) && !add_manners(command, run->arguments)))
        return false;
    if (run->files)
        return add_word(command, "--") && add_words(command, run->files);
    return !run->label || add_joined(command, label, strlen(label), run->label);
}

/* ---- Running it ---- */

static int become_grep(const void *context) {
    char *const *command = context;
    (void)execvp(command[0], command);
    message_errno(command[0], "cannot run");
    return CANNOT_RUN;
}

static int run_directly(const struct words *command, int input) {
    pid_t id = fork();
    if (id == 0)
        _exit(dup2(input, STDIN_FILENO) < 0 ? CANNOT_RUN : become_grep(command->items));
    if (id > 0)
        return wait_for_process(id);
    message_errno(NULL, "cannot start a process");
    return CANNOT_RUN;
}

static bool write_separator(const struct arguments *arguments) {
    static struct printer out;
    bool colored = is_colored(arguments);
    printer_init(&out, STDOUT_FILENO);
    print_text(&out, colored ? SEPARATOR_COLOR : "");
    print_text(&out, arguments->separator);
    print_text(&out, colored ? END_OF_COLOR "\n" : "\n");
    return printer_flush(&out);
}

static int run_after_separator(const struct words *command, int input,
                               const struct arguments *arguments) {
    struct child grep;
    if (!child_start(&grep, input, become_grep, command->items))
        return CANNOT_RUN;
    bool is_written = child_has_no_more(&grep, WAIT_FOREVER) ||
                      (write_separator(arguments) && copy_to_end(grep.output, STDOUT_FILENO));
    if (!is_written)
        message_errno("standard output", "cannot write");
    int status = child_finish(&grep);
    return is_written ? status : TROUBLE;
}

int run_grep(const struct grep_run *run) {
    struct words command = {0};
    int status = CANNOT_RUN;
    if (build_command(&command, run))
        status = needs_separator(run) ? run_after_separator(&command, run->input, run->arguments)
                                      : run_directly(&command, run->input);
    words_free(&command);
    return status;
}
