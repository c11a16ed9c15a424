/*
 * report.h - errors, warnings and notices, and the exit status that follows from them
 *
 * lzdc's status changes only here, so it never changes without a reason being given.
 */
#ifndef COMMON_REPORT_H
#define COMMON_REPORT_H

#include "printer.h"

#include <lzd/lzd.h>

enum exit_status { EXIT_OK = 0, EXIT_ERROR = 1, EXIT_WARNING = 2 };

/* Hide warnings and notices. The status stays what it would have been. */
void report_set_quiet(bool quiet);

/* Errors. They return false, for the caller to pass on. */
PRINTF_LIKE(2) bool report_error(const char *subject, const char *format, ...);
bool report_errno(const char *subject, const char *failure);
bool report_status(const char *subject, enum lzd_status status);
bool report_fault(const char *subject, const struct lzd_fault *fault, const char *advice);

/* For an error whose message has been printed elsewhere. */
bool count_reported_error(void);

/* Returns false too. */
PRINTF_LIKE(2) bool report_warning(const char *subject, const char *format, ...);

/* Worth knowing, but a success. */
PRINTF_LIKE(2) void report_notice(const char *subject, const char *format, ...);

/* Compare two counts to learn whether the work between them met an error. */
uint64_t report_error_count(void);

int report_exit_status(void);

#endif
