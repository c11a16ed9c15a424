/*
 * signals.c - leaving nothing half done behind when a signal ends the process
 *
 * Every other thread blocks all signals, so the handler runs in the main thread, and never while
 * that thread has them deferred.
 */
#include "signals.h"

#include "progress.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

static const int fatal_signals[] = {SIGALRM, SIGHUP,  SIGINT,  SIGPIPE, SIGQUIT,
                                    SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
enum { FATAL_SIGNALS = sizeof fatal_signals / sizeof *fatal_signals };

enum { GRACE_SECONDS = 10, KILLED_BY = 128 };

static sigset_t fatal_set, mask_before_deferring;
static atomic_int doomed_directory, doomed_fd;
static const char *_Atomic doomed_name;

static int grace_pipe[2];
static atomic_bool in_grace;
static atomic_int postponed_signal;

/* Process 1 of a container gets no signal for which it has no handler, not even its own. */
_Noreturn static void clean_up_and_die(int signal_number) {
    if (doomed_name) {
        (void)close(doomed_fd); /* It may be closed already; nothing will be written again. */
        (void)unlinkat(doomed_directory, doomed_name, 0);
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

/* Requests often come in pairs, so a second one is no sign of haste. The alarm ends a hang. */
static void handle_signal(int signal_number) {
    bool is_request =
        signal_number == SIGTERM || signal_number == SIGINT || signal_number == SIGHUP;
    if (!in_grace || !is_request)
        clean_up_and_die(postponed_signal ? postponed_signal : signal_number);
    if (postponed_signal)
        return;
    postponed_signal = signal_number;
    int error = errno;
    struct sigaction ours = {.sa_handler = handle_signal, .sa_mask = fatal_set};
    if (sigaction(SIGALRM, &ours, NULL) != 0 || write(grace_pipe[1], "", 1) != 1)
        clean_up_and_die(signal_number);
    (void)alarm(GRACE_SECONDS);
    errno = error;
}

void catch_fatal_signals(void) {
    sigemptyset(&fatal_set);
    for (size_t i = 0; i < FATAL_SIGNALS; i++)
        sigaddset(&fatal_set, fatal_signals[i]);
    struct sigaction ours = {.sa_handler = handle_signal, .sa_mask = fatal_set}, theirs;
    for (size_t i = 0; i < FATAL_SIGNALS; i++)
        if (sigaction(fatal_signals[i], NULL, &theirs) == 0 && theirs.sa_handler != SIG_IGN)
            (void)sigaction(fatal_signals[i], &ours, NULL); /* valid, as the first call showed */
}

void defer_signals(void) { pthread_sigmask(SIG_BLOCK, &fatal_set, &mask_before_deferring); }

void allow_signals(void) { pthread_sigmask(SIG_SETMASK, &mask_before_deferring, NULL); }

void remove_at_signal(int directory, const char *name, int fd) {
    doomed_directory = directory;
    doomed_name = name;
    doomed_fd = fd;
}

void remove_nothing_at_signal(void) { doomed_name = NULL; }

int begin_grace(void) {
    if (pipe(grace_pipe) != 0)
        return -1;
    in_grace = true;
    return grace_pipe[0];
}

void end_grace(void) {
    if (!atomic_exchange(&in_grace, false))
        return;
    if (postponed_signal)
        clean_up_and_die(postponed_signal);
    (void)close(grace_pipe[0]);
    (void)close(grace_pipe[1]);
}
