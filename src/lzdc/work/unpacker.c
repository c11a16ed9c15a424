/* unpacker.c - one face for the decoders of lzd's format and of gzip's */
#include "unpacker.h"

#include "coders.h"
#include "heal.h"
#include "lzdc/report.h"

static enum lzd_status call_lzd(void *decoder, struct lzd_buffers *buffers,
                                enum lzd_action action) {
    return lzd_decode(decoder, buffers, action);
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

static bool open_gzip(struct unpacker *unpacker, const struct transfer *transfer, uint64_t start,
                      uint64_t length) {
    if (transfer->options->factors)
        return report_error(
            transfer->input->name,
            "is gzip data, which holds no factors; try lzdcat FILE | lzdc --factors");
    struct gzip_decoder *decoder = gzip_decoder_new(passes_through(transfer));
    if (!decoder)
        return report_status(transfer->input->name, LZD_ERR_MEMORY);
    gzip_decoder_set_range(decoder, start, length);
    *unpacker = (struct unpacker){NULL, decoder, gzip_decoder_fault(decoder),
                                  gzip_decoder_summary(decoder)};
    return true;
}

static bool open_lzd(struct unpacker *unpacker, const struct transfer *transfer, uint64_t start,
                     uint64_t length) {
    struct lzd_decoder *decoder = obtain_decoder(transfer);
    if (!decoder)
        return false;
    *unpacker =
        (struct unpacker){decoder, NULL, lzd_decoder_fault(decoder), lzd_decoder_summary(decoder)};
    if (start == 0 && length == UINT64_MAX)
        return true;
    enum lzd_status status = lzd_decoder_set_range(decoder, start, length);
    return status == LZD_OK || report_status(transfer->input->name, status);
}

bool unpacker_open(struct unpacker *unpacker, struct transfer *transfer, uint64_t start,
                   uint64_t length) {
    if (!start_reading_archive(transfer))
        return false;
    if (!transfer->healing)
        transfer->healing = first_healing(transfer, start == 0 && length == UINT64_MAX);
    return transfer_reads_gzip(transfer) ? open_gzip(unpacker, transfer, start, length)
                                         : open_lzd(unpacker, transfer, start, length);
}

enum lzd_status unpack(const struct unpacker *unpacker, struct transfer *transfer,
                       enum lzd_action action) {
    return unpacker->gzip ? transfer_pump(transfer, call_gzip, unpacker->gzip, action)
                          : transfer_pump(transfer, call_lzd, unpacker->lzd, action);
}

void unpacker_close(const struct unpacker *unpacker) { gzip_decoder_free(unpacker->gzip); }
