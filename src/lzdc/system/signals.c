/*
 * signals.c - leaving nothing half done behind when a signal ends the process
 *
 * Every other thread blocks all signals, so the handler runs in the main thread, and never while
 * that thread has them deferred.
 */
#include "signals.h"

#include "common/progress.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static const int fatal_signals[] = {SIGALRM, SIGHUP,  SIGINT,  SIGPIPE, SIGQUIT,
                                    SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
enum { FATAL_SIGNALS = sizeof fatal_signals / sizeof *fatal_signals };

static sigset_t fatal_set, mask_before_deferring;
static atomic_int doomed_directory;
static const char *_Atomic doomed_name;

static void clean_up_and_die(int signal_number) {
    if (doomed_name)
        (void)unlinkat(doomed_directory, doomed_name, 0);
    progress_erase_at_signal();
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number); /* It arrives when this handler returns. */
}

void catch_fatal_signals(void) {
    sigemptyset(&fatal_set);
    for (size_t i = 0; i < FATAL_SIGNALS; i++)
        sigaddset(&fatal_set, fatal_signals[i]);
    struct sigaction ours = {.sa_handler = clean_up_and_die, .sa_mask = fatal_set}, theirs;
    for (size_t i = 0; i < FATAL_SIGNALS; i++)
        if (sigaction(fatal_signals[i], NULL, &theirs) == 0 && theirs.sa_handler != SIG_IGN)
            (void)sigaction(fatal_signals[i], &ours, NULL); /* valid, as the first call showed */
}

void defer_signals(void) { pthread_sigmask(SIG_BLOCK, &fatal_set, &mask_before_deferring); }

void allow_signals(void) { pthread_sigmask(SIG_SETMASK, &mask_before_deferring, NULL); }

void remove_at_signal(int directory, const char *name) {
    doomed_directory = directory;
    doomed_name = name;
}
