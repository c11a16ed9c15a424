/*
 * verdict.c - the one rule: a text is complete only if the very bytes that were written have passed
 * every check that the archive holds
 *
 * The library heals its input beneath the checks. So an output comes from one pass of one decoder
 * or reader, and is never pieced together from two; and how that pass has ended settles everything.
 */
#include "diagnose.h"

#include "common/report.h"

#include <inttypes.h>
#include <lzd/protect.h>
#include <unistd.h>

#define HEALED "damaged; healed %" PRIu64 " byte%s from its parity%s"

/* For the advice. A damaged header may ask for anything, so most faults may be damage. */
static void look_for_parity(struct transfer *transfer, struct reading reading) {
    uint32_t protection = reading.summary ? reading.summary->protection : 0;
    if (transfer->input_size && !is_in_other_format(transfer) && reading.status > LZD_DONE &&
        reading.status != LZD_ERR_IO && reading.status != LZD_ERR_MEMORY)
        (void)lzd_find_protection(NULL, transfer_read_at, transfer, transfer->input_size,
                                  reading.fault->offset, &protection); /* or else 0 */
    transfer->has_parity = protection > 0;
}

/* A program such as tar takes any status but 0 for a failure, though it has got all of its text. */
static void report_healing(const struct transfer *transfer, enum result result, uint64_t healed) {
    const struct options *options = transfer->options;
    const char *name = transfer->input->name, *plural = healed == 1 ? "" : "s";
    bool is_complete = result == RESULT_COMPLETE && options->operation != OPERATION_LIST;
    const char *advice = options->keep || options->destination != TO_SIBLING
                             ? "; lzdc --repair mends the archive itself"
                             : "";
    if (is_complete && options->destination == TO_NOWHERE && !options->has_range)
        report_warning(name,
                       "damaged, but repairable: its parity mends %" PRIu64
                       " byte%s; lzdc --repair restores the archive",
                       healed, plural);
    else if (is_complete && transfer->output == STDOUT_FILENO)
        report_notice(name, HEALED, healed, plural, advice);
    else
        report_warning(name, HEALED, healed, plural, advice);
}

enum result judge(struct transfer *transfer, struct reading reading) {
    look_for_parity(transfer, reading);
    enum result result = reading.status == LZD_ERR_DICTIONARY && reading.summary
                             ? explain_dictionary(transfer, reading.summary, reading.fault)
                             : diagnose(transfer, reading.status, reading.fault);
    if (result == RESULT_COMPLETE && reading.has_passed_damage)
        result = RESULT_PARTIAL;
    if (result != RESULT_FAILED && reading.healed > 0)
        report_healing(transfer, result, reading.healed);
    return result;
}
