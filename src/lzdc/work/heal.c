/*
 * heal.c - when to turn to an archive's parity, and what to say of the outcome
 *
 * To heal a stream, the decoder must hold and check its input before it is used. A file can be read
 * again, so it is first read without that, and a sound one pays nothing.
 */
#include "heal.h"

#include "coders.h"
#include "common/report.h"

#include <inttypes.h>
#include <lzd/protect.h>

/* Other data would be copied without a fault, so an archive's name is reason enough to search. */
static bool may_be_disguised(const struct transfer *transfer) {
    return passes_through(transfer) &&
           suffix_size(transfer->input->name, transfer->options->suffix) > 0 &&
           !starts_like_lzd(transfer->head, transfer->head_size);
}

uint64_t first_healing(const struct transfer *transfer, bool is_whole) {
    const struct options *options = transfer->options;
    if (options->operation == OPERATION_LIST && options->verbosity == VERBOSITY_VERBOSE)
        return LZD_SEEK_PARITY | LZD_HASH_SHORT_FRAME;
    if (transfer->input_size && may_be_disguised(transfer))
        return LZD_HEAL_ALL;
    bool can_start_over = transfer->input_size && is_whole && !transfer->sink;
    return can_start_over ? LZD_NO_HEALING : LZD_SEEK_PARITY;
}

/* A damaged header may ask for anything. */
static bool may_be_damage(enum lzd_status status) {
    return status > LZD_DONE && status != LZD_ERR_IO && status != LZD_ERR_MEMORY;
}

bool may_heal(struct transfer *transfer, enum lzd_status status, const struct lzd_fault *fault) {
    uint32_t protection = 0;
    if (!transfer->input_size || !may_be_damage(status) || transfer_reads_gzip(transfer) ||
        lzd_find_protection(NULL, transfer_read_at, transfer, transfer->input_size, fault->offset,
                            &protection) != LZD_OK)
        return false;
    transfer->has_parity |= protection > 0;
    return protection > 0 && lzd_protection_is_available();
}

void report_healing(const struct transfer *transfer, enum result result, uint64_t healed) {
    if (healed == 0 || result == RESULT_FAILED)
        return;
    const struct options *options = transfer->options;
    const char *name = transfer->input->name, *plural = healed == 1 ? "" : "s";
    bool saw_all = options->operation != OPERATION_LIST && !options->has_range;
    if (saw_all && options->destination == TO_NOWHERE && result == RESULT_COMPLETE)
        report_warning(name,
                       "damaged, but repairable: its parity mends %" PRIu64
                       " byte%s; lzdc --repair restores the archive",
                       healed, plural);
    else
        report_warning(name, "damaged; healed %" PRIu64 " byte%s from its parity%s", healed, plural,
                       options->destination == TO_SIBLING && !options->keep
                           ? ""
                           : "; lzdc --repair mends the archive itself");
}
