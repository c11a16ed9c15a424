/* report.c - errors, warnings and notices, and the exit status that follows from them */
#include "report.h"

#include "message.h"

static bool is_quiet, had_warning;
static uint64_t errors;

void report_set_quiet(bool quiet) { is_quiet = quiet; }

bool count_reported_error(void) {
    errors++;
    return false;
}

bool report_error(const char *subject, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vmessage(subject, format, arguments);
    va_end(arguments);
    return count_reported_error();
}

bool report_errno(const char *subject, const char *failure) {
    message_errno(subject, failure);
    return count_reported_error();
}

bool report_status(const char *subject, enum lzd_status status) {
    return report_error(subject, "%s", lzd_status_message(status));
}

bool report_fault(const char *subject, const struct lzd_fault *fault, const char *advice) {
    message_fault(subject, fault, advice);
    return count_reported_error();
}

bool report_warning(const char *subject, const char *format, ...) {
    had_warning = true;
    va_list arguments;
    va_start(arguments, format);
    if (!is_quiet)
        vmessage(subject, format, arguments);
    va_end(arguments);
    return false;
}

void report_notice(const char *subject, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!is_quiet)
        vmessage(subject, format, arguments);
    va_end(arguments);
}

uint64_t report_error_count(void) { return errors; }

int report_exit_status(void) {
    if (errors)
        return EXIT_ERROR;
    return had_warning ? EXIT_WARNING : EXIT_OK;
}
