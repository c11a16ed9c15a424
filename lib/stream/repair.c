/* repair.c - writes out the healed input, and has a decoder test the same bytes */
#include "protect/input.h"
#include "stream/settings.h"

#include <lzd/protect.h>

enum { TEXT_ROOM = 128 << 10 };

struct repair {
    const struct lzd_recovery_io *io;
    struct lzd_decoder *decoder;
    uint8_t *text;
    struct lzd_input input;
};

/* No bytes mean the end. */
static enum lzd_status test(const struct repair *repair, struct lzd_view bytes) {
    struct lzd_buffers buffers = {.in = bytes.data, .in_size = bytes.size};
    enum lzd_status status = LZD_OK;
    while (status == LZD_OK && buffers.out_size == 0) {
        buffers.out = repair->text;
        buffers.out_size = TEXT_ROOM;
        status = lzd_decode(repair->decoder, &buffers, bytes.size > 0 ? LZD_RUN : LZD_FINISH);
    }
    return status;
}

static enum lzd_status run(struct repair *repair) {
    enum lzd_status status = LZD_OK;
    while (status == LZD_OK) {
        struct lzd_view bytes;
        if (!lzd_input_pull(&repair->input, SIZE_MAX, &bytes))
            return repair->input.status;
        status = test(repair, bytes);
        if (status == LZD_OK && !repair->io->write(repair->io->context, bytes.data, bytes.size))
            return LZD_ERR_IO;
    }
    return status == LZD_DONE ? LZD_OK : status;
}

enum lzd_status lzd_repair(const struct lzd_decoder_options *options,
                           const struct lzd_recovery_io *io, struct lzd_repair_totals *totals) {
    struct lzd_decoder_options settled;
    if (!io || !io->read || !io->write || !totals || !lzd_settle_decoder_options(options, &settled))
        return LZD_ERR_USAGE;
    settled.pass_through = false;
    settled.flags = 0;
    struct lzd_decoder_options testing = settled;
    testing.flags = LZD_NO_HEALING | LZD_CHECK_NOTES;
    struct repair repair = {.io = io};
    lzd_input_init(&repair.input, &settled);
    repair.input.read = io->read;
    repair.input.context = io->context;
    enum lzd_status status = lzd_decoder_new(&testing, &repair.decoder);
    if (status == LZD_OK) {
        repair.text = lzd_allocate(&settled.allocator, TEXT_ROOM, 1);
        status = repair.text ? run(&repair) : LZD_ERR_MEMORY;
    }
    const struct lzd_mender *mender = &repair.input.healer.mender;
    *totals = (struct lzd_repair_totals){
        mender->healed, mender->protection, {.status = status, .detail = ""}};
    if (repair.decoder && lzd_decoder_fault(repair.decoder)->status != LZD_OK)
        totals->fault = *lzd_decoder_fault(repair.decoder);
    lzd_release(&settled.allocator, repair.text);
    lzd_decoder_free(repair.decoder);
    lzd_input_release(&repair.input);
    return status;
}
