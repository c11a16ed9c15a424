/* diagnose.c - telling the user what is wrong with an archive, and what to do about it */
#include "diagnose.h"

#include "report.h"

#include <inttypes.h>

enum { MEBIBYTE = 1 << 20 };

static void explain_foreign(const struct transfer *transfer, const struct lzd_fault *fault) {
    const char *name = transfer->input->name;
    const struct foreign_format *format =
        identify_foreign_format(transfer->head, transfer->head_size);
    if (format)
        report_error(name, "%s at offset 0: this is %s data, which %s opens",
                     "foreign data, not an lzd archive", format->name, format->opener);
    else
        report_fault(name, fault, "if it once was one, try unlzdc --recover");
}

static void explain_memory_limit(const struct transfer *transfer, const struct lzd_fault *fault) {
    uint64_t mebibytes = (fault->memory_needed + MEBIBYTE - 1) / MEBIBYTE;
    report_error(transfer->input->name,
                 "needs %" PRIu64 " MiB of memory, which is over the limit; --memlimit=%" PRIu64
                 "M allows it",
                 mebibytes, mebibytes);
}

enum result diagnose(const struct transfer *transfer, enum lzd_status status,
                     const struct lzd_fault *fault) {
    const char *name = transfer->input->name;
    switch (status) {
    case LZD_OK:
    case LZD_DONE:
        return RESULT_COMPLETE;
    case LZD_ERR_TRAILING:
        report_warning(name,
                       "trailing garbage at offset %" PRIu64
                       " ignored; unlzdc --recover searches it for more",
                       fault->offset);
        return RESULT_PARTIAL;
    case LZD_ERR_IO:
        break;
    case LZD_ERR_FOREIGN:
        explain_foreign(transfer, fault);
        break;
    case LZD_ERR_MEMORY_LIMIT:
        explain_memory_limit(transfer, fault);
        break;
    case LZD_ERR_DAMAGED:
    case LZD_ERR_TRUNCATED:
        report_fault(name, fault,
                     transfer->bytes_read || transfer->input_size
                         ? "unlzdc --recover saves what is sound"
                         : "the input is empty");
        break;
    case LZD_ERR_UNSUPPORTED:
        report_fault(name, fault, NULL);
        break;
    default:
        report_status(name, status);
    }
    return RESULT_FAILED;
}
