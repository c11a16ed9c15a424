/*
 * record.c - each kind of record, to bytes and back
 *
 * A record's first byte, its tag, has odd parity, and so has the descriptor. So a flipped bit or a
 * zeroed sector shows as damage, and a well-formed tag that is not known means a newer writer.
 */
#include "frame/record.h"

#include "base/crc.h"
#include "base/fields.h"
#include "base/word.h"

enum {
    TAG_FRAME = 0x89,
    TAG_BLOCK = 0x8A,
    TAG_INDEX = 0x8C,
    TAG_END = 0x0E, /* With its top bit clear, it stops a backward scan over varints. */
    TOP_BIT = 0x80,
    LOW_NIBBLE = 0x0F,
    MODELLED_FLAG = 0x10,
    RESERVED_FLAGS = 0x60,
    END_VARINTS = 3,
    END_FIXED_BYTES = 2
};

const uint8_t lzd_magic[LZD_MAGIC_SIZE] = {TAG_FRAME, 'L', 'Z', 'D'};

static uint8_t end_check(const uint8_t *varints, size_t size) {
    return (uint8_t)(lzd_crc(0, varints, size) % TOP_BIT);
}

/* ---- Writing ---- */

static uint8_t descriptor_byte(struct lzd_descriptor descriptor) {
    return lzd_with_parity((descriptor.block_log - LZD_MIN_BLOCK_LOG) |
                           (descriptor.modelled ? MODELLED_FLAG : 0));
}

static size_t put_marker(uint8_t *out, uint8_t tag) {
    memcpy(out, lzd_magic, LZD_MAGIC_SIZE);
    out[0] = tag;
    return LZD_MAGIC_SIZE;
}

static size_t write_placed(const struct lzd_record *record, uint8_t *out) {
    bool is_index = record->kind == LZD_RECORD_INDEX;
    size_t at = put_marker(out, is_index ? TAG_INDEX : TAG_BLOCK);
    out[at++] = descriptor_byte(record->descriptor);
    lzd_store32(out + at, record->frame_id);
    at += sizeof record->frame_id;
    at += lzd_put_varint(out + at, record->place.text_offset);
    at += lzd_put_varint(out + at, record->place.position);
    if (is_index)
        at += lzd_put_varint(out + at, record->body_size);
    lzd_seal(out, at, 0);
    return at + LZD_CHECK_SIZE;
}

static size_t write_end(const struct lzd_record *record, uint8_t *out) {
    size_t at = END_FIXED_BYTES;
    at += lzd_put_varint(out + at, record->place.text_offset);
    at += lzd_put_varint(out + at, record->index_size);
    at += lzd_put_varint(out + at, record->place.position);
    out[0] = TAG_END;
    out[1] = end_check(out + END_FIXED_BYTES, at - END_FIXED_BYTES);
    return at;
}

size_t lzd_record_write(const struct lzd_record *record, uint8_t *out) {
    size_t at = 0;
    switch (record->kind) {
    case LZD_RECORD_FRAME:
        at = put_marker(out, TAG_FRAME);
        out[at++] = LZD_FORMAT_VERSION;
        out[at++] = descriptor_byte(record->descriptor);
        return at;
    case LZD_RECORD_CHUNK:
        return lzd_chunk_write_head(&(struct lzd_chunk){record->coding, record->filter,
                                                        record->text_size, record->body_size},
                                    out);
    case LZD_RECORD_END:
        return write_end(record, out);
    default:
        return write_placed(record, out);
    }
}

/* ---- Reading ---- */

static void require_sound(struct lzd_fields *in, bool condition, const char *detail) {
    lzd_fields_require(in, condition, LZD_ERR_DAMAGED, detail);
}

static void require_known(struct lzd_fields *in, bool condition, const char *detail) {
    lzd_fields_require(in, condition, LZD_ERR_UNSUPPORTED, detail);
}

static void read_marker(struct lzd_fields *in) {
    for (size_t i = 1; i < LZD_MAGIC_SIZE; i++)
        require_sound(in, lzd_fields_byte(in) == lzd_magic[i], "a broken marker");
}

static struct lzd_descriptor read_descriptor(struct lzd_fields *in) {
    uint8_t byte = lzd_fields_byte(in);
    unsigned block_log = LZD_MIN_BLOCK_LOG + (byte & LOW_NIBBLE);
    require_sound(in, __builtin_parity(byte), "a broken descriptor");
    require_known(in, !(byte & RESERVED_FLAGS), "an unknown flag");
    require_known(in, block_log <= LZD_MAX_BLOCK_LOG, "an unknown block size");
    return (struct lzd_descriptor){block_log, byte & MODELLED_FLAG};
}

static size_t read_body_size(struct lzd_fields *in) {
    uint64_t size = lzd_fields_varint(in);
    require_sound(in, size <= LZD_MAX_BODY, "a record that is too long");
    return (size_t)size;
}

static void read_frame(struct lzd_fields *in, struct lzd_record *record) {
    record->kind = LZD_RECORD_FRAME;
    read_marker(in);
    record->version = lzd_fields_byte(in);
    require_sound(in, record->version != 0, "format version 0");
    require_known(in, record->version <= LZD_FORMAT_VERSION, "a newer format version");
    record->descriptor = read_descriptor(in);
}

static void read_placed(struct lzd_fields *in, struct lzd_record *record, bool is_index) {
    record->kind = is_index ? LZD_RECORD_INDEX : LZD_RECORD_BLOCK;
    read_marker(in);
    struct lzd_fields descriptor = *in; /* Judged after the check, so that damage is called so. */
    lzd_fields_byte(in);
    record->frame_id = lzd_fields_u32(in);
    record->place.text_offset = lzd_fields_varint(in);
    record->place.position = lzd_fields_varint(in);
    if (is_index)
        record->body_size = read_body_size(in);
    lzd_fields_u32(in);
    if (in->status != LZD_OK)
        return;
    require_sound(in, lzd_is_sealed(in->bytes, in->at, 0), "a header fails its check");
    record->descriptor = read_descriptor(&descriptor);
    require_sound(in, descriptor.status == LZD_OK, descriptor.detail);
}

static void read_end(struct lzd_fields *in, struct lzd_record *record) {
    record->kind = LZD_RECORD_END;
    uint8_t check = lzd_fields_byte(in);
    record->place.text_offset = lzd_fields_varint(in);
    uint64_t index_size = lzd_fields_varint(in);
    record->place.position = lzd_fields_varint(in);
    record->index_size = (uint32_t)index_size;
    if (in->status != LZD_OK)
        return;
    uint8_t computed = end_check(in->bytes + END_FIXED_BYTES, in->at - END_FIXED_BYTES);
    require_sound(in,
                  lzd_checks_agree(check, computed) && index_size <= LZD_MAX_RECORD &&
                      record->place.position >= index_size + LZD_FRAME_HEADER_SIZE,
                  "the end record fails its check");
}

static void read_chunk(struct lzd_fields *in, struct lzd_record *record, uint8_t tag) {
    struct lzd_chunk chunk = lzd_chunk_read_head(in, tag);
    *record = (struct lzd_record){.kind = LZD_RECORD_CHUNK,
                                  .coding = chunk.coding,
                                  .filter = chunk.filter,
                                  .text_size = chunk.text_size,
                                  .body_size = chunk.payload_size};
}

enum lzd_status lzd_record_read(const uint8_t *bytes, size_t available, struct lzd_record *record,
                                const char **detail) {
    struct lzd_fields in = {.bytes = bytes, .size = available, .detail = ""};
    *record = (struct lzd_record){0};
    uint8_t tag = lzd_fields_byte(&in);
    if (tag == TAG_FRAME)
        read_frame(&in, record);
    else if (tag == TAG_BLOCK || tag == TAG_INDEX)
        read_placed(&in, record, tag == TAG_INDEX);
    else if (tag == TAG_END)
        read_end(&in, record);
    else
        read_chunk(&in, record, tag);
    bool has_body = record->kind == LZD_RECORD_CHUNK || record->kind == LZD_RECORD_INDEX;
    record->head_size = in.at;
    record->size = has_body ? in.at + record->body_size + LZD_CHECK_SIZE : in.at;
    *detail = in.detail;
    return in.status;
}

bool lzd_record_read_end_backward(const uint8_t *bytes, size_t size, struct lzd_record *record) {
    size_t at = size;
    for (int varint = 0; varint < END_VARINTS && at > 0; varint++)
        for (at--; at > 0 && bytes[at - 1] >= TOP_BIT;)
            at--;
    if (at < END_FIXED_BYTES)
        return false;
    at -= END_FIXED_BYTES;
    const char *detail;
    return lzd_record_read(bytes + at, size - at, record, &detail) == LZD_OK &&
           record->kind == LZD_RECORD_END && record->size == size - at;
}

size_t lzd_record_find_landmark(const uint8_t *bytes, size_t size) {
    size_t at = 0;
    while (at < size && bytes[at] != TAG_FRAME && bytes[at] != TAG_BLOCK &&
           bytes[at] != TAG_INDEX && bytes[at] != TAG_END)
        at++;
    return at;
}

bool lzd_record_resembles_frame(const uint8_t *bytes) {
    int wrong = 0;
    for (size_t i = 0; i < LZD_MAGIC_SIZE; i++)
        wrong += bytes[i] != lzd_magic[i];
    struct lzd_fields descriptor = {.bytes = bytes + LZD_MAGIC_SIZE + 1, .size = 1};
    read_descriptor(&descriptor);
    uint8_t version = bytes[LZD_MAGIC_SIZE];
    return wrong == 1 && version != 0 && version <= LZD_FORMAT_VERSION &&
           descriptor.status == LZD_OK;
}

bool lzd_version_has_chunk(unsigned version, const struct lzd_record *chunk) {
    enum { FILTERS_OF_VERSION_1 = 10 };
    return version > 1 ||
           (chunk->coding <= LZD_CODING_MODEL && chunk->filter < FILTERS_OF_VERSION_1);
}
