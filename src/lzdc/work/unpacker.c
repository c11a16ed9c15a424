/* unpacker.c - one face for the decoders of lzd's format and of gzip's */
#include "unpacker.h"

#include "coders.h"
#include "common/report.h"
#include "diagnose.h"

static enum lzd_status view_lzd(void *context, struct lzd_buffers *buffers, enum lzd_action action,
                                const uint8_t **text, size_t *size) {
    struct unpacker *unpacker = context;
    enum lzd_status status = lzd_decode_view(unpacker->lzd, buffers, action, text, size);
    const struct lzd_summary *summary = unpacker->summary;
    struct transfer *transfer = unpacker->transfer;
    if (summary->passed_faults > 0 && summary->passed_fault.offset >= transfer->reported_up_to) {
        report_passed_fault(transfer, &summary->passed_fault);
        transfer->reported_up_to = summary->passed_fault.offset + 1;
    }
    return status;
}

static enum lzd_status call_gzip(void *decoder, struct lzd_buffers *buffers,
                                 enum lzd_action action) {
    return gzip_decode(decoder, buffers, action);
}

bool start_reading_archive(struct transfer *transfer) {
    if (!transfer_start(transfer))
        return false;
    bool undecided = !transfer->ended && transfer->buffers.in_size == 1 &&
                     could_start_magic(transfer->buffers.in, 1);
    return !undecided || transfer_fill(transfer, SIZE_MAX);
}

static bool open_gzip(struct unpacker *unpacker, uint64_t start, uint64_t length) {
    const struct transfer *transfer = unpacker->transfer;
    unpacker->gzip = gzip_decoder_new(passes_through(transfer));
    if (!unpacker->gzip)
        return report_status(transfer->input->name, LZD_ERR_MEMORY);
    gzip_decoder_set_range(unpacker->gzip, start, length);
    unpacker->fault = gzip_decoder_fault(unpacker->gzip);
    unpacker->summary = gzip_decoder_summary(unpacker->gzip);
    return true;
}

static bool open_lzd(struct unpacker *unpacker, uint64_t start, uint64_t length) {
    unpacker->lzd = obtain_decoder(unpacker->transfer);
    if (!unpacker->lzd)
        return false;
    unpacker->fault = lzd_decoder_fault(unpacker->lzd);
    unpacker->summary = lzd_decoder_summary(unpacker->lzd);
    if (start == 0 && length == UINT64_MAX)
        return true;
    enum lzd_status status = lzd_decoder_set_range(unpacker->lzd, start, length);
    return status == LZD_OK || report_status(unpacker->transfer->input->name, status);
}

bool unpacker_open(struct unpacker *unpacker, struct transfer *transfer, uint64_t start,
                   uint64_t length) {
    *unpacker = (struct unpacker){.transfer = transfer};
    if (!start_reading_archive(transfer))
        return false;
    return transfer_reads_gzip(transfer) ? open_gzip(unpacker, start, length)
                                         : open_lzd(unpacker, start, length);
}

enum lzd_status unpack(struct unpacker *unpacker, enum lzd_action action) {
    return unpacker->gzip ? transfer_pump(unpacker->transfer, call_gzip, unpacker->gzip, action)
                          : transfer_pump_views(unpacker->transfer, view_lzd, unpacker, action);
}

void unpacker_close(const struct unpacker *unpacker) { gzip_decoder_free(unpacker->gzip); }
