/* repair.c - --repair: the archive as it was before its damage */
#include "repair.h"

#include "coders.h"
#include "common/report.h"
#include "diagnose.h"

#include <inttypes.h>
#include <lzd/protect.h>

static bool read_archive(void *transfer, void *buffer, size_t *size) {
    ssize_t count = transfer_read(transfer, buffer, *size);
    *size = count > 0 ? (size_t)count : 0;
    return count >= 0;
}

static bool write_archive(void *transfer, const void *buffer, size_t size) {
    return transfer_write(transfer, buffer, size);
}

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
    struct lzd_recovery_io io = {read_archive, write_archive, NULL, transfer};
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
