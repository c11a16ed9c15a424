/*
 * signals.c - leaving nothing half done behind when a signal ends the process
 *
 * Every other thread blocks all signals, so the handler runs in the main thread, and never while
 * that thread has them deferred.
 */
#include "signals.h"

#include "io.h"
#include "program.h"
#include "progress.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    ECHO_MS = 50, /* Some senders, such as timeout(1), make one request twice. */
    ECHO_GRACE_SECONDS = 1,
    GRACE_SECONDS = 10,
    STUCK_MS = 1000
};

static sigset_t fatal_set, mask_before_deferring;
static unsigned deferrals;
static struct doomed_file *doomed_files;

static int grace_event, grace_output;
static uint64_t time_of_request;
static atomic_bool in_grace;
static atomic_int postponed_signal;

/* What was saved of a stream is its only copy, however little time was left to name it. */
static bool spare_saved_stream(const struct doomed_file *file) {
    static const char remark[] = ": holds what was saved of the input\n";
    if (!postponed_signal || file->fd != grace_output || lseek(file->fd, 0, SEEK_END) <= 0)
        return false;
    const char *slash = strrchr(file->place->name, '/'),
               *name = slash ? slash + 1 : file->place->name;
    (void)(write_all(STDERR_FILENO, name, strlen(name)) &&
           write_all(STDERR_FILENO, remark, strlen(remark)));
    return true;
}

/* Process 1 of a container gets no signal for which it has no handler, not even its own. */
_Noreturn static void clean_up_and_die(int signal_number) {
    for (const struct doomed_file *file = doomed_files; file; file = file->next) {
        if (spare_saved_stream(file))
            continue;
        (void)close(file->fd); /* It may be closed already; nothing will be written again. */
        (void)unlinkat(file->place->directory, file->place->name, 0);
    }
    progress_erase_at_signal();
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal_number);
    (void)signal(signal_number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    (void)raise(signal_number);
    _exit(KILLED_BY + signal_number);
}

static void handle_signal(int signal_number);

static bool take_over(int signal_number) {
    struct sigaction ours = {.sa_handler = handle_signal, .sa_mask = fatal_set};
    return sigaction(signal_number, &ours, NULL) == 0;
}

static bool output_is_stuck(void) {
    return poll(&(struct pollfd){.fd = grace_output, .events = POLLOUT}, 1, STUCK_MS) == 0;
}

/* For how many seconds the work may go on before the next look at it; 0 if it must end now. */
static unsigned respite(int signal_number) {
    if (signal_number == SIGALRM && postponed_signal)
        return output_is_stuck() ? 0 : GRACE_SECONDS;
    if (signal_number != SIGTERM && signal_number != SIGINT && signal_number != SIGHUP)
        return 0;
    if (postponed_signal)
        return monotonic_milliseconds() - time_of_request < ECHO_MS ? ECHO_GRACE_SECONDS : 0;
    postponed_signal = signal_number;
    time_of_request = monotonic_milliseconds();
    return take_over(SIGALRM) && eventfd_write(grace_event, 1) == 0 ? GRACE_SECONDS : 0;
}

static void handle_signal(int signal_number) {
    int error = errno;
    unsigned seconds = in_grace ? respite(signal_number) : 0;
    if (seconds == 0)
        clean_up_and_die(postponed_signal ? postponed_signal : signal_number);
    (void)alarm(seconds);
    errno = error;
}

/* A handler that is there already belongs to a profiler or a sanitizer. */
void catch_fatal_signals(void) {
    static const int others[] = {SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU,
                                 SIGCONT, SIGCHLD, SIGURG,  SIGWINCH};
    static bool are_caught;
    if (are_caught)
        return;
    are_caught = true;
    sigfillset(&fatal_set);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        sigdelset(&fatal_set, others[i]);
    struct sigaction theirs;
    for (int number = 1; number < NSIG; number++)
        if (sigismember(&fatal_set, number) == 1 && sigaction(number, NULL, &theirs) == 0 &&
            theirs.sa_handler == SIG_DFL)
            (void)take_over(number); /* valid, as the first call showed */
}

void defer_signals(void) {
    int error = errno;
    catch_fatal_signals();
    if (deferrals++ == 0)
        pthread_sigmask(SIG_BLOCK, &fatal_set, &mask_before_deferring);
    errno = error;
}

void allow_signals(void) {
    if (--deferrals == 0)
        pthread_sigmask(SIG_SETMASK, &mask_before_deferring, NULL);
}

void remove_at_signal(struct doomed_file *file, const struct place *place, int fd) {
    *file = (struct doomed_file){place, fd, doomed_files, &doomed_files};
    if (file->next)
        file->next->link = &file->next;
    doomed_files = file;
}

void spare_at_signal(struct doomed_file *file) {
    *file->link = file->next;
    if (file->next)
        file->next->link = file->link;
}

int begin_grace(int output) {
    grace_output = output;
    grace_event = eventfd(0, EFD_CLOEXEC);
    in_grace = grace_event >= 0;
    return grace_event;
}

bool stop_is_requested(void) { return postponed_signal != 0; }

void end_grace(void) {
    if (!atomic_exchange(&in_grace, false))
        return;
    if (postponed_signal)
        clean_up_and_die(postponed_signal);
    (void)close(grace_event);
}
