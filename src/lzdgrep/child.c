/* child.c - processes, and the pipes between them */
#include "child.h"

#include "common/io.h"
#include "common/message.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

/* Its reader may stop early, which has to end it quietly. */
static bool prepare(int input, const int ends[2]) {
    return dup2(input, STDIN_FILENO) >= 0 && dup2(ends[1], STDOUT_FILENO) >= 0 &&
           close(ends[0]) == 0 && close(ends[1]) == 0 && signal(SIGPIPE, SIG_DFL) != SIG_ERR;
}

bool child_start(struct child *child, int input, child_fn *work, const void *context) {
    int ends[2];
    if (pipe(ends) != 0) {
        message_errno(NULL, "cannot make a pipe");
        return false;
    }
    pid_t id = fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 ? fork() : -1;
    if (id == 0 && prepare(input, ends))
        _exit(work(context));
    if (id <= 0)
        message_errno(NULL, "cannot start a process");
    if (id == 0)
        _exit(TROUBLE);
    (void)close(ends[1]);
    if (id < 0)
        (void)close(ends[0]);
    else
        *child = (struct child){id, ends[0]};
    return id > 0;
}

bool child_has_no_more(const struct child *child, int milliseconds) {
    return wait_for_input(child->output, milliseconds) && bytes_waiting(child->output) == 0;
}

bool child_fails(const struct child *child) {
    siginfo_t end = {0};
    return waitid(P_PID, (id_t)child->id, &end, WEXITED | WNOWAIT) == 0 && end.si_status != 0;
}

int wait_for_process(pid_t id) {
    int status;
    while (waitpid(id, &status, 0) < 0)
        if (errno != EINTR) {
            message_errno(NULL, "cannot wait");
            return CANNOT_RUN;
        }
    return WIFEXITED(status) ? WEXITSTATUS(status) : KILLED_BY + WTERMSIG(status);
}

int child_finish(struct child *child) {
    pid_t id = child->id;
    child->id = 0;
    (void)close(child->output);
    return wait_for_process(id);
}
