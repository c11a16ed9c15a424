/* signals.h - leaving nothing half done behind when a signal ends the process */
#ifndef COMMON_SIGNALS_H
#define COMMON_SIGNALS_H

/* The process still ends by the signal, or with 128 added to it. An ignored one stays ignored. */
void catch_fatal_signals(void);

/* Between these two, signals wait. They do not nest. */
void defer_signals(void);
void allow_signals(void);

/* While signals are deferred: name the file that a signal closes and removes, or none. */
void remove_at_signal(int directory, const char *name, int fd);
void remove_nothing_at_signal(void);

/*
 * Until end_grace, a request to stop (SIGTERM, SIGINT, SIGHUP) only makes the returned descriptor
 * readable, which leaves some seconds to finish the work. Returns -1, with errno, on failure.
 */
int begin_grace(void);

/* Does not return if a request came. */
void end_grace(void);

#endif
