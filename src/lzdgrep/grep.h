/* grep.h - one run of grep. Failures are reported here. */
#ifndef LZDGREP_GREP_H
#define LZDGREP_GREP_H

#include "arguments.h"
#include "common/program.h"
#include "relay.h"

#include <stdatomic.h>

/* Anything above TROUBLE ends the search, and has the meaning that a shell gives it. */
enum { FOUND = 0, NOT_FOUND = 1, TROUBLE = 2 };

enum { OWN_PIPE = -1 };

/* A run may start before it is its turn to print. Another thread then says when it is. */
struct turn {
    _Atomic enum { TURN_NOT_YET, TURN_NOW, TURN_NEVER } state;
    bool follows_a_match; /* An earlier run has selected a line. It is set before TURN_NOW. */
};

struct grep_run {
    const struct arguments *arguments;
    int directory; /* where the paths start */
    bool shows_names;
    const struct turn *turn;
    bool is_trial; /* It prints nothing but what is wrong with the patterns. */

    /* Without operands, grep reads `input` and calls it `label`, unless that is NULL. */
    const struct operand *operands;
    size_t count;
    int input; /* With OWN_PIPE it gets what grep_write is given. */
    const char *label;
};

struct grep {
    const struct turn *turn;
    struct words command;
    pid_t id;
    int start_error;
    int input;              /* our end of the pipe, or -1 */
    struct relay relays[2]; /* of its output and its messages */
};

/* Whatever comes of it, call grep_finish. */
void grep_start(struct grep *grep, const struct grep_run *run);

/* These are false once grep wants no more; a write of nothing asks just that. */
bool grep_write(struct grep *grep, const uint8_t *text, size_t size);
bool grep_await(struct grep *grep, int fd); /* until that can be read */
bool grep_settle(struct grep *grep);        /* until it has read all that was written */

void grep_end_input(struct grep *grep);

/* Not while its turn is still to come. Returns grep's status, as a shell would. */
int grep_finish(struct grep *grep);

#endif
