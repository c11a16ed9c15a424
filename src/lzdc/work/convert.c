/*
 * convert.c - --convert: from gzip's format to ours, in one pass
 *
 * The text goes from the gzip decoder to the encoder through one buffer, and leaves its size and
 * CRC behind. The new archive is then decoded from the file, and must give the same two.
 */
#include "convert.h"

#include "coders.h"
#include "common/io.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/size.h"
#include "compress.h"
#include "diagnose.h"
#include "list.h"
#include "unpacker.h"

#include <inttypes.h>
#include <unistd.h>
#include <zlib.h>

enum { BUFFER_SIZE = 128 << 10 };

static uint8_t text_buffer[BUFFER_SIZE], archive_buffer[BUFFER_SIZE];

static struct { uint64_t files, old_size, new_size; } totals;

struct digest {
    uint64_t size;
    uLong crc;
};

static void add_to_digest(struct digest *digest, const uint8_t *text, size_t size) {
    digest->size += size;
    digest->crc = crc32_z(digest->crc, text, size);
}

/* ---- Writing ---- */

struct conversion {
    struct transfer *transfer;
    struct gzip_decoder *decoder;
    enum lzd_status decoder_status;
    struct lzd_encoder *encoder;
    struct lzd_buffers text; /* `in` is what the encoder has yet to take. */
    struct digest digest;
};

/* False if the decoder has nothing more to give, for now or for good. */
static bool decode_more(struct conversion *conversion, struct lzd_buffers *buffers,
                        enum lzd_action action) {
    struct lzd_buffers step = {buffers->in, buffers->in_size, text_buffer, BUFFER_SIZE};
    conversion->decoder_status = gzip_decode(conversion->decoder, &step, action);
    buffers->in = step.in;
    buffers->in_size = step.in_size;
    size_t size = BUFFER_SIZE - step.out_size;
    add_to_digest(&conversion->digest, text_buffer, size);
    conversion->transfer->converted_size += size;
    conversion->text.in = text_buffer;
    conversion->text.in_size = size;
    return size > 0;
}

static enum lzd_status encode_more(struct conversion *conversion, struct lzd_buffers *buffers,
                                   enum lzd_action action) {
    struct lzd_buffers *text = &conversion->text;
    text->out = buffers->out;
    text->out_size = buffers->out_size;
    enum lzd_status status = lzd_encode(conversion->encoder, text, action);
    buffers->out = text->out;
    buffers->out_size = text->out_size;
    return status;
}

/* A coder_fn. The archive gets its end only if all of the members were sound. */
static enum lzd_status recode(void *context, struct lzd_buffers *buffers, enum lzd_action action) {
    struct conversion *conversion = context;
    while (conversion->text.in_size > 0 || decode_more(conversion, buffers, action)) {
        enum lzd_status status = encode_more(conversion, buffers, LZD_RUN);
        if (status != LZD_OK || buffers->out_size == 0)
            return status;
    }
    enum lzd_status status = conversion->decoder_status;
    if (status != LZD_DONE && status != LZD_ERR_TRAILING)
        return status;
    buffers->in_size = 0;
    return encode_more(conversion, buffers, LZD_FINISH);
}

static enum result write_archive(struct conversion *conversion) {
    struct transfer *transfer = conversion->transfer;
    enum lzd_status status;
    while ((status = transfer_pump(transfer, recode, conversion,
                                   transfer->ended ? LZD_FINISH : LZD_RUN)) == LZD_OK) {
        if (!transfer_fill(transfer, SIZE_MAX))
            return RESULT_FAILED;
        if (transfer->ended && stop_is_requested())
            return break_off(transfer, conversion->encoder);
    }
    if (status != conversion->decoder_status && !check_encoding(transfer, status))
        return RESULT_FAILED;
    return diagnose(transfer, conversion->decoder_status, gzip_decoder_fault(conversion->decoder));
}

/* ---- Reading back ---- */

/* Leaves the cause of LZD_ERR_IO in errno. */
static enum lzd_status digest_archive(int fd, struct lzd_decoder *decoder, struct digest *digest) {
    enum lzd_status status = lseek(fd, 0, SEEK_SET) == 0 ? LZD_OK : LZD_ERR_IO;
    struct lzd_buffers buffers = {.in = archive_buffer};
    for (bool ended = false; status == LZD_OK;) {
        if (buffers.in_size == 0 && !ended) {
            ssize_t size = read_some(fd, archive_buffer, BUFFER_SIZE);
            if (size < 0)
                return LZD_ERR_IO;
            buffers = (struct lzd_buffers){.in = archive_buffer, .in_size = (size_t)size};
            ended = size == 0;
        }
        buffers.out = text_buffer;
        buffers.out_size = BUFFER_SIZE;
        status = lzd_decode(decoder, &buffers, ended ? LZD_FINISH : LZD_RUN);
        add_to_digest(digest, text_buffer, BUFFER_SIZE - buffers.out_size);
    }
    return status;
}

static bool check_archive(const struct transfer *transfer, struct digest expected) {
    struct lzd_decoder *decoder = obtain_decoder(transfer);
    if (!decoder)
        return false;
    struct digest found = {0};
    enum lzd_status status = digest_archive(transfer->output, decoder, &found);
    if (status == LZD_ERR_IO)
        return report_errno(transfer->output_name, "cannot read it back");
    if (status == LZD_DONE && found.size == expected.size && found.crc == expected.crc)
        return true;
    return report_error(transfer->input->name, "kept, as the new archive failed when read back: %s",
                        status == LZD_DONE ? "it holds another text" : lzd_status_message(status));
}

/* ---- The whole input ---- */

static bool check_format(const struct transfer *transfer) {
    if (transfer_reads_gzip(transfer))
        return true;
    const char *name = transfer->input->name;
    const struct foreign_format *format =
        identify_foreign_format(transfer->head, transfer->head_size);
    if (format)
        return report_error(name, "is not gzip data: " FOREIGN_ADVICE, format->name,
                            format->opener);
    return report_error(name, starts_like_lzd(transfer->head, transfer->head_size)
                                  ? "is not gzip data but an lzd archive already"
                                  : "is not gzip data");
}

enum result convert_input(struct transfer *transfer, bool read_back) {
    if (!start_reading_archive(transfer) || !check_format(transfer))
        return RESULT_FAILED;
    struct conversion conversion = {.transfer = transfer, .encoder = obtain_encoder(transfer)};
    if (!conversion.encoder)
        return RESULT_FAILED;
    conversion.decoder = gzip_decoder_new(false);
    if (!conversion.decoder) {
        report_status(transfer->input->name, LZD_ERR_MEMORY);
        return RESULT_FAILED;
    }
    enum result result = write_archive(&conversion);
    gzip_decoder_free(conversion.decoder);
    if (result != RESULT_FAILED && read_back && !check_archive(transfer, conversion.digest))
        return RESULT_FAILED;
    return result;
}

void count_conversion(struct progress_counts counts) {
    totals.files++;
    totals.old_size += counts.input;
    totals.new_size += counts.archive;
}

void report_conversions(void) {
    if (totals.files == 0)
        return;
    bool shrank = totals.new_size <= totals.old_size;
    uint64_t change =
        shrank ? totals.old_size - totals.new_size : totals.new_size - totals.old_size;
    report_notice(NULL, "converted %" PRIu64 " file%s from %s to %s: saved %s%s (%.1f%%)",
                  totals.files, totals.files == 1 ? "" : "s", format_size(totals.old_size).text,
                  format_size(totals.new_size).text, shrank ? "" : "-", format_size(change).text,
                  percent_saved(totals.new_size, totals.old_size));
}
