#include "stream/archives.h"

#include "base/word.h"
#include "protect/protector.h"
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
    struct bytes archive = zeroed_bytes(lzd_compress_bound_for(options, text.size));
    ck_assert_int_eq(lzd_compress(options, text.data, text.size, archive.data, &archive.size),
                     LZD_OK);
    return archive;
}

/* ---- Earlier versions ---- */

struct old_frame {
    struct lzd_frame frame;
    struct lzd_protector protector;
    uint8_t descriptor;
    struct bytes made;
};

static void append(struct bytes *made, struct lzd_view bytes) {
    memcpy(made->data + made->size, bytes.data, bytes.size);
    made->size += bytes.size;
}

static void add_record(struct old_frame *old, const uint8_t *bytes, size_t size) {
    struct lzd_view out = {bytes, size};
    lzd_frame_add_aside(&old->frame, size);
    if (old->protector.protection == 0)
        append(&old->made, out);
    else
        lzd_protector_add(&old->protector, out, (struct lzd_view){0});
    while (lzd_protector_is_busy(&old->protector)) {
        ck_assert(lzd_protector_next(&old->protector, &old->frame, &out));
        append(&old->made, out);
    }
}

static uint8_t *put_u32(uint8_t *out, uint32_t value) {
    lzd_store32(out, value);
    return out + sizeof value;
}

static uint8_t *put_crc(uint8_t *start, uint8_t *end) {
    return put_u32(end, lzd_crc(0, start, (size_t)(end - start)));
}

/* The fields with which a block header and an index begin. */
static uint8_t *put_place(const struct old_frame *old, uint8_t tag, uint8_t *out) {
    memcpy(out, (uint8_t[]){tag, 'L', 'Z', 'D', old->descriptor}, 5);
    out = put_u32(out + 5, old->frame.id);
    out += lzd_put_varint(out, old->frame.next.text_offset);
    return out + lzd_put_varint(out, old->frame.next.position);
}

static void add_old_header(struct old_frame *old, const struct lzd_record *header) {
    uint8_t bytes[LZD_MAX_HEAD] = {0x89, 'L', 'Z', 'D'}, *end = bytes + LZD_MAGIC_SIZE;
    bool is_version_1 = old->frame.version == 1;
    if (header->kind == LZD_RECORD_FRAME) {
        *end++ = (uint8_t)(old->protector.protection ? 7 : old->frame.version);
        *end++ = old->descriptor;
        old->frame.id = header->frame_id;
        old->frame.blocks = 1;
    } else {
        ck_assert(lzd_frame_count_block(&old->frame, old->protector.allocator));
        end = put_place(old, is_version_1 ? 0x8A : 0x86, bytes);
    }
    end = is_version_1 ? end : put_u32(end, header->chunk_check);
    end = header->kind == LZD_RECORD_FRAME ? end : put_crc(bytes, end);
    add_record(old, bytes, (size_t)(end - bytes));
}

static void add_old_index(struct old_frame *old, struct bytes text) {
    uint8_t bytes[2000], body[sizeof bytes / 2];
    uint8_t *end = put_u32(body, lzd_crc(0, text.data, text.size));
    const struct lzd_index_entry *entries = old->frame.index.data;
    struct lzd_place previous = {0};
    ck_assert_uint_lt(old->frame.blocks, sizeof body / (2 * LZD_MAX_VARINT));
    for (size_t i = 0; i + 1 < old->frame.blocks; previous = entries[i++].place) {
        end += lzd_put_varint(end, entries[i].place.text_offset - previous.text_offset);
        end += lzd_put_varint(end, entries[i].place.position - previous.position);
    }
    size_t body_size = (size_t)(end - body);
    end = put_place(old, 0x8C, bytes);
    end = put_crc(bytes, end + lzd_put_varint(end, body_size));
    memcpy(end, body, body_size);
    old->frame.index_at = old->frame.next.position;
    add_record(old, bytes, (size_t)(put_crc(bytes, end + body_size) - bytes));
}

struct bytes archive_in_version(unsigned version, const struct lzd_encoder_options *options,
                                struct bytes text) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct bytes given = archive_of(options, text);
    struct old_frame old = {
        .frame = {.version = version, .stride = 1},
        .protector = {.allocator = &allocator, .protection = options->protection},
        .descriptor = given.data[LZD_MAGIC_SIZE + 1] ^ 0x80,
        .made = {zeroed_bytes(2 * given.size).data, 0}};
    struct lzd_record record;
    const char *detail;
    for (size_t at = 0; at < given.size; at += record.size) {
        lzd_record_read(given.data + at, given.size - at, &record, &detail);
        old.frame.next.text_offset += record.text_size;
        if (lzd_record_is_header(&record))
            add_old_header(&old, &record);
        else if (record.kind == LZD_RECORD_CHUNK)
            add_record(&old, given.data + at, record.size);
        else if (record.kind == LZD_RECORD_INDEX)
            add_old_index(&old, text);
    }
    uint8_t end[LZD_MAX_HEAD];
    struct lzd_view ending = {end, 0};
    if (options->protection)
        ck_assert(lzd_protector_finish(&old.protector, &old.frame, &ending));
    else
        ending.size = lzd_frame_add_end(&old.frame, end);
    append(&old.made, ending);
    lzd_protector_release(&old.protector);
    lzd_frame_release(&old.frame, &allocator);
    free(given.data);
    expect_restored(old.made, text);
    return old.made;
}

/* ---- Streams ---- */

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
    struct bytes archive = zeroed_bytes(lzd_compress_bound_for(options, text.size));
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
