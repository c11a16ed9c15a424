#include "stream/archives.h"

#include "base/word.h"
#include "support/media.h"

#include <stdlib.h>

const struct lzd_encoder_options small_blocks = {.block_size = SMALL_BLOCK};

struct bytes make_mixture(size_t size, struct random *random) {
    struct bytes text = zeroed_bytes(size);
    for (size_t at = 0; at < size;) {
        size_t length = 1 + random_below(random, 3 * SMALL_BLOCK);
        uint32_t kind = random_below(random, TEXT_KINDS + LZD_VERSION_1_FILTERS);
        length = LZD_MIN(length, size - at);
        struct bytes part = kind < TEXT_KINDS ? make_text(kind, length, random)
                                              : make_media(kind - TEXT_KINDS, length, random);
        memcpy(text.data + at, part.data, length);
        free(part.data);
        at += length;
    }
    return text;
}

struct bytes replace(struct bytes bytes, size_t at, size_t removed, struct bytes inserted) {
    struct bytes result = zeroed_bytes(bytes.size - removed + inserted.size);
    memcpy(result.data, bytes.data, at);
    if (inserted.size > 0)
        memcpy(result.data + at, inserted.data, inserted.size);
    memcpy(result.data + at + inserted.size, bytes.data + at + removed, bytes.size - at - removed);
    return result;
}

struct bytes join(struct bytes first, struct bytes second) {
    return replace(first, first.size, 0, second);
}

void expect_equal(struct bytes actual, struct bytes expected) {
    ck_assert_uint_eq(actual.size, expected.size);
    ck_assert_mem_eq(actual.data, expected.data, actual.size);
}

struct bytes archive_of(const struct lzd_encoder_options *options, struct bytes text) {
    struct bytes archive = zeroed_bytes(lzd_compress_bound(text.size));
    ck_assert_int_eq(lzd_compress(options, text.data, text.size, archive.data, &archive.size),
                     LZD_OK);
    return archive;
}

/* Offer some more of each buffer to an encoder or a decoder, until it is done or fails. */
static enum lzd_status pump(struct lzd_encoder *encoder, struct lzd_decoder *decoder,
                            struct bytes in, struct bytes *out, uint32_t most,
                            struct random *random) {
    struct lzd_buffers buffers = {.in = in.data, .out = out->data};
    for (;;) {
        size_t in_left = in.size - (size_t)(buffers.in - in.data);
        size_t out_left = out->size - (size_t)(buffers.out - out->data);
        size_t in_step = random ? 1 + random_below(random, most) : SIZE_MAX;
        size_t out_step = random ? 1 + random_below(random, most) : SIZE_MAX;
        buffers.in_size = LZD_MIN(in_step, in_left);
        buffers.out_size = LZD_MIN(out_step, out_left);
        enum lzd_action action = buffers.in_size == in_left ? LZD_FINISH
                                 : in_step % 16 == 3        ? LZD_DRAIN
                                                            : LZD_RUN;
        enum lzd_status status =
            encoder ? lzd_encode(encoder, &buffers, action) : lzd_decode(decoder, &buffers, action);
        if (status == LZD_OK && out_left == 0 && action == LZD_FINISH)
            status = LZD_ERR_OUTPUT_LIMIT;
        if (status > LZD_DONE || (status == LZD_DONE && action != LZD_DRAIN)) {
            out->size = (size_t)(buffers.out - out->data);
            return status;
        }
    }
}

struct bytes archive_in_steps(const struct lzd_encoder_options *options, struct bytes text,
                              uint32_t most, struct random *random) {
    struct bytes archive = zeroed_bytes(lzd_compress_bound(text.size));
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(options, &encoder), LZD_OK);
    ck_assert_int_eq(pump(encoder, NULL, text, &archive, most, random), LZD_DONE);
    lzd_encoder_free(encoder);
    return archive;
}

struct lzd_decoder *new_decoder(const struct lzd_decoder_options *options) {
    struct lzd_decoder *decoder;
    if (lzd_decoder_new(options, &decoder) != LZD_OK)
        abort();
    return decoder;
}

struct outcome run_decoder(struct lzd_decoder *decoder, struct bytes archive, size_t room,
                           uint32_t most, struct random *random) {
    struct outcome outcome = {.text = zeroed_bytes(room + 1)};
    outcome.status = pump(NULL, decoder, archive, &outcome.text, most, random);
    outcome.fault = *lzd_decoder_fault(decoder);
    outcome.summary = *lzd_decoder_summary(decoder);
    lzd_decoder_free(decoder);
    return outcome;
}

struct lzd_summary expect_restored(struct bytes archive, struct bytes text) {
    struct outcome outcome = run_decoder(new_decoder(NULL), archive, text.size, 0, NULL);
    ck_assert_msg(outcome.status == LZD_DONE, "%s", outcome.fault.detail);
    expect_equal(outcome.text, text);
    free(outcome.text.data);
    return outcome.summary;
}

size_t find_record(struct bytes archive, enum lzd_record_kind kind, size_t number,
                   struct lzd_record *record) {
    for (size_t at = 0;; at += record->size) {
        const char *detail;
        if (lzd_record_read(archive.data + at, archive.size - at, record, &detail) != LZD_OK)
            ck_abort_msg("no such record: %s", detail);
        if (record->kind == kind && number-- == 0)
            return at;
    }
}

bool read_disk(void *context, uint64_t offset, void *buffer, size_t size) {
    struct disk *disk = context;
    if (offset > disk->bytes.size || size > disk->bytes.size - offset)
        return false;
    memcpy(buffer, disk->bytes.data + offset, size);
    disk->read += size;
    return true;
}

static bool read_on(void *context, void *buffer, size_t *size) {
    enum { MOST = 10007 };
    struct disk *disk = context;
    *size = LZD_MIN(LZD_MIN(*size, MOST), disk->bytes.size - disk->read);
    return read_disk(disk, disk->read, buffer, *size);
}

static bool write_on(void *context, const void *buffer, size_t size) {
    struct disk *disk = context;
    if (size > disk->room - disk->written.size)
        return false;
    memcpy(disk->written.data + disk->written.size, buffer, size);
    disk->written.size += size;
    return true;
}

static void note_loss(void *context, const struct lzd_loss *loss) {
    struct disk *disk = context;
    if (disk->loss_count < LZD_COUNT(disk->losses))
        disk->losses[disk->loss_count++] = *loss;
}

struct lzd_recovery_io recovery_io(struct disk *disk) {
    disk->written = (struct bytes){zeroed_bytes(disk->room).data, 0};
    return (struct lzd_recovery_io){read_on, write_on, note_loss, disk};
}
