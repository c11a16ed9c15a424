/*
 * progress.h - one line on standard error that shows how a long run is going
 *
 *     progress_start(mode);
 *     for each input:  progress_begin(name, size);  ...  progress_update(counts);  ...
 *     progress_stop();
 *
 * While no line is wanted, every call here costs next to nothing.
 */
#ifndef COMMON_PROGRESS_H
#define COMMON_PROGRESS_H

#include <stdint.h>

enum progress_mode {
    PROGRESS_AUTO,   /* after a second, if standard error is a terminal */
    PROGRESS_ALWAYS, /* at once, wherever standard error goes */
    PROGRESS_NEVER
};

struct progress_counts {
    uint64_t input;         /* bytes read, for percent and time left */
    uint64_t text, archive; /* Speed counts text. The ratio is left out while `archive` is 0. */
};

void progress_start(enum progress_mode mode);

/* Show this input from now on. The name is copied. `input_size` is 0 where it is not known. */
void progress_begin(const char *name, uint64_t input_size);

void progress_update(struct progress_counts counts);

/* Erase the line and keep it away until progress_release, while something else is printed. */
void progress_hold(void);
void progress_release(void);

/* Erase the line and keep it away until the next progress_begin. */
void progress_end(void);

void progress_stop(void);

/* For a signal handler that is about to end the process. */
void progress_erase_at_signal(void);

#endif
