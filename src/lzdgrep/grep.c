/*
 * grep.c - one run of grep
 *
 * Names and patterns travel as arguments, and no shell ever reads them as commands. Grep writes
 * straight to our outputs, unless it knows a file by an alias, or its first line would need a
 * separator from the lines of an earlier run, or it is not yet its turn. Then they are relayed, and
 * what it prints ahead of its turn waits in the pipe.
 */
#include "grep.h"

#include "common/io.h"
#include "common/message.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SEPARATOR_COLOR "\33[36m\33[K"
#define END_OF_COLOR "\33[m\33[K"

enum { PIPE_CAPACITY = 1 << 20, GLANCE_MS = 1 };

static bool has_aliases(const struct grep_run *run) {
    for (size_t i = 0; i < run->count; i++)
        if (run->operands[i].fd >= 0)
            return true;
    return false;
}

static bool has_separators(const struct arguments *arguments) {
    return arguments->has_context && arguments->separator && !arguments->hides_lines;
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
static bool build_command(struct words *command, const struct grep_run *run, bool is_relayed) {
    static const char label[] = "--label=";
    if (!add_program(command) || (run->shows_names && !add_word(command, "-H")) ||
        (run->is_trial && !add_word(command, "-q")) ||
        !add_words(command, &run->arguments->options) ||
        (is_relayed && !add_manners(command, run->arguments)))
        return false;
    if (run->count == 0)
        return !run->label || add_joined(command, label, strlen(label), run->label);
    bool is_built = add_word(command, "--");
    for (const struct operand *file = run->operands; file < run->operands + run->count; file++)
        is_built =
            is_built && add_word(command, file->fd < 0 ? file->path : alias_of(file->fd).text);
    return is_built;
}

/* ---- Running it ---- */

static bool make_pipe(int *reading, int *writing) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        message_errno(NULL, "cannot make a pipe");
        return false;
    }
    (void)fcntl(ends[0], F_SETPIPE_SZ, PIPE_CAPACITY); /* only a wish */
    *reading = ends[0];
    *writing = ends[1];
    return true;
}

static bool connect_input(struct grep *grep, int *theirs) {
    return make_pipe(theirs, &grep->input) && fcntl(grep->input, F_SETFL, O_NONBLOCK) == 0;
}

static bool connect_relay(struct grep *grep, const struct grep_run *run, int fd, int *theirs) {
    struct relay *relay = &grep->relays[fd - STDOUT_FILENO];
    bool has_heading = fd == STDOUT_FILENO && has_separators(run->arguments);
    bool colored = has_heading && is_colored(run->arguments);
    relay->operands = run->operands;
    relay->count = run->count;
    relay->held = relay->latest = 0;
    relay->heading[0] = !has_heading ? NULL : colored ? SEPARATOR_COLOR : "";
    relay->heading[1] = run->arguments->separator;
    relay->heading[2] = colored ? END_OF_COLOR "\n" : "\n";
    return make_pipe(&relay->from, theirs);
}

void grep_start(struct grep *grep, const struct grep_run *run) {
    grep->turn = run->turn;
    grep->id = grep->input = grep->relays[0].from = grep->relays[1].from = -1;
    printer_init(&grep->relays[0].out, STDOUT_FILENO);
    printer_init(&grep->relays[1].out, STDERR_FILENO);
    const int ours[] = {run->input, STDOUT_FILENO, STDERR_FILENO};
    int theirs[] = {run->input, STDOUT_FILENO, STDERR_FILENO};
    bool relays_both = has_aliases(run) || run->turn->state != TURN_NOW;
    bool is_relayed = relays_both || (run->turn->follows_a_match && has_separators(run->arguments));
    grep->command = (struct words){0};
    grep->start_error = 0;
    if (build_command(&grep->command, run, is_relayed) &&
        (run->input != OWN_PIPE || connect_input(grep, &theirs[0])) &&
        (!is_relayed || connect_relay(grep, run, STDOUT_FILENO, &theirs[1])) &&
        (!relays_both || connect_relay(grep, run, STDERR_FILENO, &theirs[2])) &&
        (grep->id = program_start(grep->command.items, theirs, run->directory)) < 0)
        grep->start_error = errno;
    for (size_t i = 0; i < 3; i++)
        if (theirs[i] != ours[i])
            (void)close(theirs[i]);
}

/*
 * Relay until `fd` is ready, or nothing has happened for so many milliseconds. False if grep has
 * closed its input, or with none has ended, or is not wanted.
 */
static bool serve(struct grep *grep, int fd, short event, int patience) {
    struct relay *relays = grep->relays;
    while (grep->turn->state != TURN_NEVER &&
           (grep->input >= 0 || relays[0].from >= 0 || relays[1].from >= 0)) {
        bool may_print = grep->turn->state == TURN_NOW;
        struct pollfd wanted[] = {{grep->input, 0, 0},
                                  {fd, event, 0},
                                  {relays[0].from, POLLIN, 0},
                                  {relays[1].from, POLLIN, 0}};
        if (may_print && !grep->turn->follows_a_match)
            relays[0].heading[0] = NULL;
        if (poll(wanted, may_print ? 4 : 2, may_print || patience == 0 ? patience : GLANCE_MS) <
                0 &&
            errno != EINTR) {
            relays[0].out.error = errno;
            return false;
        }
        if (wanted[2].revents || wanted[3].revents)
            relay_some(&relays[!wanted[2].revents]);
        else if (wanted[0].revents || wanted[1].revents || patience != WAIT_FOREVER)
            return !wanted[0].revents;
    }
    return false;
}

bool grep_write(struct grep *grep, const uint8_t *text, size_t size) {
    if (size == 0)
        return serve(grep, -1, 0, 0);
    while (size > 0 && serve(grep, grep->input, POLLOUT, WAIT_FOREVER)) {
        ssize_t count = write(grep->input, text, size);
        if (count < 0 && errno != EAGAIN && errno != EINTR)
            return false;
        text += count > 0 ? count : 0;
        size -= count > 0 ? (size_t)count : 0;
    }
    return size == 0;
}

bool grep_await(struct grep *grep, int fd) { return serve(grep, fd, POLLIN, WAIT_FOREVER); }

bool grep_settle(struct grep *grep) {
    while (bytes_waiting(grep->input) > 0)
        if (!serve(grep, -1, 0, GLANCE_MS))
            return false;
    return true;
}

void grep_end_input(struct grep *grep) {
    if (grep->input >= 0)
        (void)close(grep->input);
    grep->input = -1;
}

int grep_finish(struct grep *grep) {
    grep_end_input(grep);
    (void)serve(grep, -1, 0, WAIT_FOREVER);
    for (size_t i = 0; i < 2; i++)
        if (grep->relays[i].from >= 0)
            (void)close(grep->relays[i].from);
    if ((errno = grep->start_error) && grep->turn->state == TURN_NOW)
        message_errno(grep->command.items[0], "cannot run");
    words_free(&grep->command);
    int status = grep->id > 0 ? program_wait(grep->id) : CANNOT_RUN;
    if (printer_flush(&grep->relays[0].out))
        return status;
    if (errno == EPIPE)
        return KILLED_BY + SIGPIPE;
    message_errno("standard output", "cannot write");
    return TROUBLE;
}
