/* recover.c - a damaged archive: --recover saves what is sound, and --repair mends it */
#include "restore.h"

#include "coders.h"
#include "common/report.h"
#include "diagnose.h"

#include <inttypes.h>
#include <lzd/protect.h>
#include <stdlib.h>

struct span {
    uint64_t start, end;
};

struct salvage {
    struct transfer *transfer;
    struct span *losses; /* of the text */
    size_t loss_count, passed;
};

static struct transfer *transfer_of(void *salvage) { return ((struct salvage *)salvage)->transfer; }

static bool read_archive(void *salvage, void *buffer, size_t *size) {
    ssize_t count = transfer_read(transfer_of(salvage), buffer, *size);
    *size = count > 0 ? (size_t)count : 0;
    return count >= 0;
}

static bool write_output(void *salvage, const void *buffer, size_t size) {
    return transfer_write(transfer_of(salvage), buffer, size);
}

/* ---- Recovery ---- */

static bool rewrite_output(void *salvage, uint64_t offset, const void *buffer, size_t size) {
    return transfer_rewrite(transfer_of(salvage), offset, buffer, size);
}

static void keep_loss(struct salvage *salvage, const struct lzd_loss *loss) {
    size_t count = salvage->loss_count;
    struct span *losses = count & (count - 1)
                              ? salvage->losses
                              : reallocarray(salvage->losses, 2 * count + 1, sizeof *losses);
    if (!losses) {
        report_status(salvage->transfer->input->name, LZD_ERR_MEMORY);
        return;
    }
    uint64_t end =
        loss->kind == LZD_LOSS_UNKNOWN ? UINT64_MAX : loss->text_offset + loss->text_size;
    losses[salvage->loss_count++] = (struct span){loss->text_offset, end};
    salvage->losses = losses;
}

static int by_start(const void *first, const void *second) {
    const struct span *a = first, *b = second;
    return (a->start > b->start) - (a->start < b->start);
}

/* An lzd_member_fn. */
static bool name_if_touched(void *context, const struct lzd_member *member) {
    struct salvage *salvage = context;
    while (salvage->losses[salvage->passed].end <= member->offset)
        if (++salvage->passed == salvage->loss_count)
            return false;
    if (salvage->losses[salvage->passed].start < member->offset + member->size &&
        member->type != 'g')
        report_warning(salvage->transfer->input->name, "lost all or part of member %s",
                       member->name);
    return true;
}

static void name_members(struct salvage *salvage) {
    struct transfer *transfer = salvage->transfer;
    struct lzd_index *index = NULL;
    qsort(salvage->losses, salvage->loss_count, sizeof *salvage->losses, by_start);
    enum lzd_status status =
        lzd_index_new(NULL, transfer_read_at, transfer, transfer->input_size, &index);
    if (status == LZD_OK)
        status = lzd_index_salvage_members(index, name_if_touched, salvage);
    if (status == LZD_ERR_MEMORY)
        report_status(transfer->input->name, status);
    lzd_index_free(index);
}

static void report_loss(void *salvage, const struct lzd_loss *loss) {
    const char *name = transfer_of(salvage)->input->name;
    if (loss->kind != LZD_LOSS_NONE && loss->kind != LZD_LOSS_DOUBTFUL)
        keep_loss(salvage, loss);
    if (loss->kind == LZD_LOSS_FILLED)
        report_warning(name,
                       "lost bytes %" PRIu64 "-%" PRIu64 " of the original (%" PRIu64
                       " bytes, filled with zeros); damage at archive offset %" PRIu64,
                       loss->text_offset, loss->text_offset + loss->text_size - 1, loss->text_size,
                       loss->archive_offset);
    else if (loss->kind == LZD_LOSS_UNKNOWN)
        report_warning(name,
                       "lost an unknown number of bytes from byte %" PRIu64
                       " of the original; damage at archive offset %" PRIu64,
                       loss->text_offset, loss->archive_offset);
    else if (loss->kind == LZD_LOSS_MIXED)
        report_error(name,
                     "bytes %" PRIu64 "-%" PRIu64 " are pieces of different texts: each passes its "
                     "check, but together they fail the one at archive offset %" PRIu64,
                     loss->text_offset, loss->text_offset + loss->text_size - 1,
                     loss->archive_offset);
    else if (loss->kind == LZD_LOSS_DOUBTFUL)
        report_warning(name,
                       "needs another dictionary or old file; from byte %" PRIu64
                       " on, saving the chunks that pass their checks with this one",
                       loss->text_offset);
    else
        report_notice(name, "damage at archive offset %" PRIu64 " cost none of the original",
                      loss->archive_offset);
}

static enum result explain_total_loss(const struct transfer *transfer,
                                      const struct lzd_fault *fault) {
    const char *name = transfer->input->name;
    if (transfer_format(transfer) && transfer_format(transfer) != &lzd_format)
        return diagnose(transfer, LZD_ERR_FOREIGN, fault);
    if (fault->status == LZD_OK)
        report_error(name, "nothing could be saved");
    else
        report_fault(name, fault, "nothing could be saved");
    return RESULT_FAILED;
}

static enum result recover(struct transfer *transfer, struct lzd_recovery_options choices) {
    struct lzd_decoder_options settings = reading_options(transfer);
    struct salvage salvage = {.transfer = transfer};
    struct lzd_recovery_io io = {read_archive, write_output, report_loss, &salvage};
    struct lzd_recovery_totals totals = {0};
    choices.write_at = transfer_can_rewrite(transfer) ? rewrite_output : NULL;
    enum lzd_status status = lzd_recover_with(&settings, &choices, &io, &totals);
    if (status == LZD_OK && salvage.loss_count > 0)
        name_members(&salvage);
    free(salvage.losses);
    if (status != LZD_OK)
        return diagnose(transfer, status, &totals.first_fault);
    bool is_damaged = totals.first_fault.status != LZD_OK;
    bool is_no_archive = totals.frames == 0 && (is_damaged || !choices.has_range);
    if (totals.saved == 0 && (totals.losses > 0 || is_no_archive))
        return explain_total_loss(transfer, &totals.first_fault);
    if (totals.losses > 0)
        report_warning(transfer->input->name,
                       "saved %" PRIu64 " bytes and filled %" PRIu64 " with zeros", totals.saved,
                       totals.filled);
    else if (is_damaged && choices.has_range)
        report_warning(transfer->input->name,
                       "is damaged at offset %" PRIu64 ", but the range is whole",
                       totals.first_fault.offset);
    return totals.losses > 0 ? RESULT_PARTIAL : RESULT_COMPLETE;
}

enum result recover_input(struct transfer *transfer) {
    return recover(transfer, (struct lzd_recovery_options){0});
}

enum result recover_part(struct transfer *transfer, uint64_t start, uint64_t length) {
    return recover(transfer, (struct lzd_recovery_options){
                                 .has_range = true, .start = start, .length = length});
}

/* ---- Repair ---- */

static void explain_failure(const struct transfer *transfer,
                            const struct lzd_repair_totals *totals) {
    const char *name = transfer->input->name;
    enum lzd_status status = totals->fault.status;
    if (status == LZD_ERR_TRAILING)
        report_fault(name, &totals->fault, "not repaired; unlzdc --recover searches it for more");
    else if (!transfer->has_parity && (status == LZD_ERR_DAMAGED || status == LZD_ERR_TRUNCATED))
        report_fault(
            name, &totals->fault,
            "not repairable, as no parity was found; unlzdc --recover saves what is sound");
    else
        diagnose(transfer, status, &totals->fault);
}

enum result repair_input(struct transfer *transfer) {
    struct lzd_decoder_options settings = reading_options(transfer);
    struct lzd_recovery_io io = {read_archive, write_output, NULL,
                                 &(struct salvage){.transfer = transfer}};
    struct lzd_repair_totals totals;
    enum lzd_status status = lzd_repair(&settings, &io, &totals);
    transfer->has_parity = totals.protection > 0;
    if (status != LZD_OK) {
        explain_failure(transfer, &totals);
        return RESULT_FAILED;
    }
    if (totals.healed == 0)
        return RESULT_NEEDLESS;
    report_notice(transfer->input->name, "mended %" PRIu64 " byte%s from its parity", totals.healed,
                  totals.healed == 1 ? "" : "s");
    return RESULT_COMPLETE;
}
