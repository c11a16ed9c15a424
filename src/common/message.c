/* message.c - messages on standard error */
#include "message.h"

#include "progress.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_TEXT = 8 << 10 };

static const char *program = "";

void message_set_program(const char *name) { program = name; }

const char *message_program(void) { return program; }

static void show(const char *subject, const char *text, const char *ending) {
    static struct printer line;
    progress_hold(); /* That keeps other threads out too. */
    printer_init(&line, STDERR_FILENO);
    print_escaped(&line, program);
    print_text(&line, ": ");
    if (subject) {
        print_escaped(&line, subject);
        print_text(&line, ": ");
    }
    print_escaped(&line, text);
    print_text(&line, ending);
    (void)printer_flush(&line); /* There is nowhere left to report a failure. */
    progress_release();
}

void vmessage(const char *subject, const char *format, va_list arguments) {
    char text[MAX_TEXT];
    show(subject, vsnprintf(text, sizeof text, format, arguments) < 0 ? format : text, "\n");
}

void message(const char *subject, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vmessage(subject, format, arguments);
    va_end(arguments);
}

void message_errno(const char *subject, const char *failure) {
    message(subject, "%s%s%s", failure ? failure : "", failure ? ": " : "", strerror(errno));
}

void message_fault(const char *subject, const struct lzd_fault *fault, const char *advice) {
    bool is_begun = fault->status == LZD_ERR_TRUNCATED && fault->offset > 0;
    const char *kind =
        is_begun ? "unfinished or truncated archive" : lzd_status_message(fault->status);
    bool foreign = fault->status == LZD_ERR_FOREIGN;
    bool detailed = !foreign && fault->detail[0];
    message(subject, "%s%s at offset %" PRIu64 "%s%s%s%s", kind, foreign ? ": foreign data" : "",
            fault->offset, detailed ? ": " : "", detailed ? fault->detail : "", advice ? "; " : "",
            advice ? advice : "");
}

struct file_id file_id(const struct lzd_summary *summary) {
    struct file_id id = {.kind = summary->needs_hash     ? "XXH3"
                                 : summary->needs_by_crc ? "CRC-32"
                                                         : "XXH3's low half"};
    (void)snprintf(id.digits, sizeof id.digits, "%0*" PRIx64, summary->needs_hash ? 16 : 8,
                   summary->needs_hash ? summary->needs_hash : summary->needs.id);
    return id;
}

void message_question(const char *subject, const char *question) { show(subject, question, " "); }
