/* signals.h - leaving nothing half done behind when a signal ends the process */
#ifndef LZDC_SIGNALS_H
#define LZDC_SIGNALS_H

/* The process still ends by the signal. One that is ignored now stays ignored. */
void catch_fatal_signals(void);

/* Between these two, signals wait. They do not nest. */
void defer_signals(void);
void allow_signals(void);

/* While signals are deferred: name the file that a signal removes, or none with NULL. */
void remove_at_signal(int directory, const char *name);

#endif
