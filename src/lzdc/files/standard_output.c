/* standard_output.c - the one descriptor that all files of a batch share */
#include "standard_output.h"

#include "common/output/output.h"
#include "common/report.h"

#include <unistd.h>

static enum { UNUSED, IN_USE, FAILED } state;
static struct printer printer;

struct printer *standard_output(void) {
    if (state == UNUSED) {
        printer_init(&printer, STDOUT_FILENO);
        state = IN_USE;
    }
    return &printer;
}

void give_up_standard_output(void) { state = FAILED; }

bool standard_output_failed(void) { return state == FAILED; }

static void fail(void) {
    report_errno(STANDARD_OUTPUT_NAME, "cannot write");
    give_up_standard_output();
}

bool flush_standard_output(void) {
    if (state == IN_USE && !printer_flush(&printer))
        fail();
    return state != FAILED;
}

void close_standard_output(void) {
    if (flush_standard_output() && state == IN_USE && close(STDOUT_FILENO) != 0)
        fail();
}
