/*
 * message.h - messages on standard error
 *
 * Each is one line, "PROGRAM: SUBJECT: TEXT", written in one piece and clear of the progress line.
 * All of it is escaped, so names and arguments can be passed as they are. SUBJECT may be NULL.
 */
#ifndef COMMON_MESSAGE_H
#define COMMON_MESSAGE_H

#include "printer.h"

#include <lzd/lzd.h>
#include <stdarg.h>

/* Call first. The name is not copied. */
void message_set_program(const char *name);
const char *message_program(void);

PRINTF_LIKE(2) void message(const char *subject, const char *format, ...);
__attribute__((format(printf, 2, 0))) void vmessage(const char *subject, const char *format,
                                                    va_list arguments);

/* "PROGRAM: SUBJECT: FAILURE: what errno says", or without FAILURE if that is NULL. */
void message_errno(const char *subject, const char *failure);

/* What is wrong with an archive and at which offset, followed by `advice` unless that is NULL. */
void message_fault(const char *subject, const struct lzd_fault *fault, const char *advice);

/* Leaves the line open for the answer. */
void message_question(const char *subject, const char *question);

/* How an archive names the file that it needs. */
struct file_id {
    const char *kind;
    char digits[sizeof "0123456789abcdef"];
};

struct file_id file_id(const struct lzd_summary *summary);

#endif
