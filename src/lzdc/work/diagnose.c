/* diagnose.c - telling the user what is wrong with an archive, and what to do about it */
#include "diagnose.h"

#include "common/machine.h"
#include "common/message.h"
#include "common/report.h"
#include "common/size.h"

#include <inttypes.h>

enum { MEBIBYTE = 1 << 20 };

bool is_in_other_format(const struct transfer *transfer) {
    return transfer->format && transfer->format != &lzd_format;
}

/* Trailing garbage may be a member with a broken magic number. Only gzip's users expect less. */
bool explain_other_format(const struct transfer *transfer, const struct reader *reader,
                          enum lzd_status status) {
    if (status <= LZD_DONE || status == LZD_ERR_IO || status == LZD_ERR_MEMORY_LIMIT ||
        (status == LZD_ERR_TRAILING && transfer->format == &gzip_format) ||
        (!is_in_other_format(transfer) && status != LZD_ERR_TOO_LARGE))
        return false;
    reader_explain(reader, transfer->input->name);
    return !count_reported_error();
}

/* Recovery and repair take only our own format. */
static void explain_foreign(const struct transfer *transfer) {
    static const struct lzd_fault fault = {.status = LZD_ERR_FOREIGN, .detail = ""};
    const char *name = transfer->input->name;
    const struct format *format = transfer_format(transfer);
    if (!format || format == &lzd_format)
        report_fault(name, &fault, "if it once was one, try unlzdc --recover");
    else if (format->opener)
        report_error(name, UNREAD_FORMAT, format->name, format->opener);
    else
        report_error(name,
                     "is %s data, of which no part can be verified alone; lzdcat gives what comes "
                     "before any damage",
                     format->name);
}

static void explain_memory_limit(const struct transfer *transfer, const struct lzd_fault *fault) {
    uint64_t mebibytes = (fault->memory_needed + MEBIBYTE - 1) / MEBIBYTE;
    if (transfer->options->memory_limit)
        report_error(transfer->input->name,
                     "needs %" PRIu64 " MiB of memory, which is over the limit; --memlimit=%" PRIu64
                     "M allows it",
                     mebibytes, mebibytes);
    else
        report_error(transfer->input->name,
                     "needs %" PRIu64 " MiB of memory or more, but this machine or its control "
                     "group has %s; a larger --memlimit tries anyway",
                     mebibytes, format_size(machine_capacity(this_machine())).text);
}

enum result explain_dictionary(const struct transfer *transfer, const struct lzd_summary *summary,
                               const struct lzd_fault *fault) {
    const struct dictionary_file *given = &transfer->options->dictionary;
    const char *last = given->last ? given->paths.items[given->paths.count - 1] : "";
    bool is_patch = summary->needs.kind == LZD_OLD_VERSION;
    struct file_id id = file_id(summary);
    if (given->last && !link_is_restored(given->last))
        report_error(transfer->input->name, "cannot be read without the text of %s", last);
    else
        report_error(transfer->input->name, "%s%s%s; it needs %s whose %s is %s, given with %s",
                     fault->detail, given->last ? " than " : "", last,
                     is_patch ? "the old file" : "the dictionary", id.kind, id.digits,
                     is_patch ? "--patch-from" : "-D");
    return RESULT_FAILED;
}

static const char *advice_on_damage(const struct transfer *transfer) {
    if (transfer->has_parity)
        return "not repairable from its parity; unlzdc --recover saves what is sound";
    bool is_empty = !transfer->bytes_read && !transfer->input_size;
    return is_empty ? NULL : "unlzdc --recover saves what is sound";
}

/* The last bytes of a log are of use, though they may not be the last of its text. */
static enum result explain_missing_end(const struct transfer *transfer,
                                       const struct lzd_fault *fault) {
    const char *name = transfer->input->name;
    bool is_written = is_held_by_a_writer(transfer->input->fd);
    if (transfer->options->wants_end && (is_written || fault->offset > 0)) {
        report_warning(name, "is unfinished%s; gave the end of what it holds so far",
                       is_written ? ", and still being written" : " or truncated");
        return RESULT_PARTIAL;
    }
    if (is_written)
        report_error(name, "is unfinished, and still being written; --follow waits for more");
    else
        report_fault(name, fault, advice_on_damage(transfer));
    return RESULT_FAILED;
}

enum result diagnose(const struct transfer *transfer, enum lzd_status status,
                     const struct lzd_fault *fault) {
    const char *name = transfer->input->name;
    switch (status) {
    case LZD_OK:
    case LZD_DONE:
        return RESULT_COMPLETE;
    case LZD_ERR_TRAILING:
        report_warning(name, "trailing garbage at offset %" PRIu64 " ignored%s", fault->offset,
                       is_in_other_format(transfer) ? ""
                                                    : "; unlzdc --recover searches it for more");
        return RESULT_PARTIAL;
    case LZD_ERR_IO:
        break;
    case LZD_ERR_FOREIGN:
        if (transfer->has_parity)
            report_fault(name, fault, advice_on_damage(transfer));
        else
            explain_foreign(transfer);
        break;
    case LZD_ERR_MEMORY_LIMIT:
        explain_memory_limit(transfer, fault);
        break;
    case LZD_ERR_DICTIONARY:
        report_error(name, "%s; give the right file with -D or --patch-from", fault->detail);
        break;
    case LZD_ERR_TRUNCATED:
        return explain_missing_end(transfer, fault);
    case LZD_ERR_DAMAGED:
        report_fault(name, fault, advice_on_damage(transfer));
        break;
    case LZD_ERR_UNSUPPORTED:
        report_fault(name, fault, NULL);
        break;
    default:
        report_status(name, status);
    }
    return RESULT_FAILED;
}

/* It is an error if all of the text was asked for. A part or a size may well be right. */
void report_passed_fault(const struct transfer *transfer, const struct lzd_fault *fault) {
    const char *name = transfer->input->name;
    const struct options *options = transfer->options;
    bool wants_all = !options->has_range && options->operation != OPERATION_LIST;
    bool (*report)(const char *, const char *, ...) = wants_all ? report_error : report_warning;
    if (fault->status == LZD_ERR_TRUNCATED)
        report(name,
               "an unfinished archive is truncated at offset %" PRIu64
               ", and may lack its end; going on with the next (--recover tells what is lost)",
               fault->offset);
    else
        report(name, "passed over damage at offset %" PRIu64 "%s%s", fault->offset,
               fault->detail[0] ? ": " : "", fault->detail);
}
