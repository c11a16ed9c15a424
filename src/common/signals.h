/* signals.h - leaving nothing half done behind when a signal ends the process */
#ifndef COMMON_SIGNALS_H
#define COMMON_SIGNALS_H

#include "place.h"

/*
 * Catch every signal that would end the process. It still ends by the signal, or with 128 added to
 * it. An ignored one stays ignored. A second call does nothing.
 */
void catch_fatal_signals(void);

/* Between these two, signals wait. They nest, and leave errno alone. */
void defer_signals(void);
void allow_signals(void);

struct doomed_file {
    const struct place *place;
    int fd;
    struct doomed_file *next, **link; /* `link` is what points to this one. */
};

/* With signals deferred: add to the files that a signal closes and removes, or take one off. */
void remove_at_signal(struct doomed_file *file, const struct place *place, int fd);
void spare_at_signal(struct doomed_file *file);

/*
 * Until end_grace, a first request to stop (SIGTERM, SIGINT, SIGHUP) only makes the returned
 * descriptor readable, which leaves time to save what has been read. The process still ends at a
 * second request, or if `output` is stuck. Returns -1, with errno, on failure.
 */
int begin_grace(int output);

bool stop_is_requested(void);

/* Does not return if a request came. */
void end_grace(void);

#endif
