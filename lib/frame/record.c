/*
 * record.c - each kind of record, to bytes and back
 *
 * A record's first byte, its tag, has odd parity, and the descriptor has a parity too. So a
 * flipped bit or a zeroed sector shows as damage, and a well-formed tag that is not known means a
 * newer writer. A record that differs between the versions has a tag for each, so that it can be
 * read alone. From version 3 on, headers and the index end in a hash: had they their own CRC, those
 * of two frames would look alike to the CRCs of a parity group.
 */
#include "frame/record.h"

#include "base/crc.h"
#include "base/fields.h"
#include "base/hash.h"
#include "filter/filter.h"
#include "frame/needs.h"

enum tag {
    TAG_FRAME = 0x89,
    TAG_BLOCK_1 = 0x8A,
    TAG_BLOCK_2 = 0x86,
    TAG_BLOCK_3 = 0x85,
    TAG_INDEX_1 = 0x8C, /* and 2 */
    TAG_INDEX_3 = 0x83,
    TAG_PARITY = 0x8F,
    TAG_NOTE = 0x80,
    TAG_SEAL = 0x0B,
    TAG_HASH = 0x08,
    TAG_END_1 = 0x0E,
    TAG_END_2 = 0x0D,
    TAG_END_3 = 0x04
};

/* The byte after the magic number, where it is not simply the version. */
enum {
    FORM_PROTECTED_2 = 0x07,
    FORM_PROTECTED_3 = 0x1C,
    FORM_SHORT = 0x80,
    FORM_SHORT_3 = 0x40,
    FORM_DICTIONARY = 0x20,
    FORM_CHECK = 0x1F
};

enum { BLOCK_LOG_BITS = 0x0F, MODELLED_FLAG = 0x10, NEEDS_FLAG = 0x20, NO_PAIRS_FLAG = 0x40 };

enum {
    TOP_BIT = 0x80,
    ID_SIZE = 4,
    END_VARINTS = 3,
    MAX_INDEX_SIZE = (1 << 28) - 1,
    MIN_PARITY_SIZE = 12
};

const uint8_t lzd_magic[LZD_MAGIC_SIZE] = {TAG_FRAME, 'L', 'Z', 'D'};

/* Its top bit is clear, which stops a backward scan over the varints. */
static uint8_t end_check(const uint8_t *varints, size_t size, uint32_t frame_id) {
    return (uint8_t)((lzd_crc(0, varints, size) + frame_id % (TOP_BIT - 1)) % TOP_BIT);
}

static uint8_t xor_of(const uint8_t *bytes, size_t size) {
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum ^= bytes[i];
    return sum;
}

size_t lzd_record_append_check(uint8_t *bytes, size_t size) {
    lzd_store32(bytes + size, (uint32_t)lzd_hash((struct lzd_view){bytes, size}, 0));
    return size + LZD_CHECK_SIZE;
}

static bool ends_in_check(unsigned version, const uint8_t *bytes, size_t size) {
    if (version < LZD_SEALED_VERSION)
        return lzd_is_sealed(bytes, size, 0);
    struct lzd_view checked = {bytes, size - LZD_CHECK_SIZE};
    return lzd_checks_agree(lzd_seal_of(bytes, size), (uint32_t)lzd_hash(checked, 0));
}

bool lzd_record_is_intact(const struct lzd_record *record, const uint8_t *bytes) {
    return ends_in_check(record->version, bytes, record->size);
}

/* The modulus is odd, so no flipped bit goes unseen. */
uint32_t lzd_short_frame_check(unsigned version, uint32_t dictionary_id,
                               struct lzd_view chunk_head) {
    uint32_t sum = dictionary_id % FORM_CHECK + (version - 2);
    for (size_t i = 0; i < chunk_head.size; i++)
        sum += chunk_head.data[i];
    return sum % FORM_CHECK;
}

bool lzd_same_descriptor(struct lzd_descriptor a, struct lzd_descriptor b) {
    return a.block_log == b.block_log && a.modelled == b.modelled &&
           a.lacks_pairs == b.lacks_pairs && lzd_needs_equal(a.needs, b.needs);
}

bool lzd_version_has_chunk(unsigned version, const struct lzd_record *chunk) {
    return version != 1 ||
           (chunk->coding <= LZD_CODING_MODEL && chunk->filter < LZD_VERSION_1_FILTERS);
}

/* ---- Writing ---- */

static size_t put_u32(uint8_t *out, uint32_t value) {
    lzd_store32(out, value);
    return sizeof value;
}

static size_t put_marker(uint8_t *out, enum tag tag) {
    memcpy(out, lzd_magic, LZD_MAGIC_SIZE);
    out[0] = (uint8_t)tag;
    return LZD_MAGIC_SIZE;
}

static size_t put_descriptor(uint8_t *out, struct lzd_descriptor descriptor,
                             const uint32_t *id_high) {
    bool has_needs = lzd_needs_any(descriptor.needs);
    out[0] = TOP_BIT ^ lzd_with_parity((descriptor.block_log - LZD_MIN_BLOCK_LOG) |
                                       (descriptor.modelled ? MODELLED_FLAG : 0) |
                                       (has_needs ? NEEDS_FLAG : 0) |
                                       (descriptor.lacks_pairs ? NO_PAIRS_FLAG : 0));
    return 1 + (has_needs ? lzd_needs_write(descriptor.needs, id_high, out + 1) : 0);
}

static size_t write_frame(const struct lzd_record *record, uint8_t *out) {
    const struct lzd_descriptor *descriptor = &record->descriptor;
    size_t at = put_marker(out, TAG_FRAME);
    if (record->is_short) {
        bool has_dictionary = descriptor->needs.kind == LZD_DICTIONARY;
        out[at++] = (uint8_t)(FORM_SHORT | FORM_SHORT_3 | (has_dictionary ? FORM_DICTIONARY : 0) |
                              record->chunk_check);
        return at + (has_dictionary ? put_u32(out + at, descriptor->needs.id) : 0);
    }
    out[at++] = descriptor->is_protected ? FORM_PROTECTED_3 : LZD_FORMAT_VERSION;
    at += put_descriptor(out + at, *descriptor, &descriptor->id_high);
    return at + put_u32(out + at, record->frame_id);
}

static size_t write_placed(const struct lzd_record *record, uint8_t *out) {
    bool is_index = record->kind == LZD_RECORD_INDEX;
    size_t at = put_marker(out, is_index ? TAG_INDEX_3 : TAG_BLOCK_3);
    at += put_descriptor(out + at, record->descriptor, NULL);
    at += put_u32(out + at, record->frame_id);
    at += lzd_put_varint(out + at, record->place.text_offset);
    at += lzd_put_varint(out + at, record->place.position);
    at += put_u32(out + at, record->link);
    at += is_index ? lzd_put_varint(out + at, record->body_size)
                   : put_u32(out + at, record->chunk_check);
    return lzd_record_append_check(out, at);
}

static size_t write_hashed(const struct lzd_record *record, uint8_t *out) {
    out[0] = record->kind == LZD_RECORD_SEAL ? TAG_SEAL : TAG_HASH;
    lzd_store64(out + 1, record->hash);
    out[LZD_SEAL_SIZE - 1] = xor_of(out, LZD_SEAL_SIZE - 1);
    return LZD_SEAL_SIZE;
}

static size_t write_end(const struct lzd_record *record, uint8_t *out) {
    bool has_id = record->version != 1;
    out[0] = !has_id ? TAG_END_1 : record->version == 2 ? TAG_END_2 : TAG_END_3;
    size_t check_at = 1 + (has_id ? put_u32(out + 1, record->frame_id) : 0);
    uint8_t *varints = out + check_at + 1;
    size_t size = lzd_put_varint(varints, record->place.text_offset);
    size += lzd_put_varint(varints + size, record->index_size);
    size += lzd_put_varint(varints + size, record->place.position);
    out[check_at] = end_check(varints, size, has_id ? record->frame_id : 0);
    return check_at + 1 + size;
}

static size_t write_note(const struct lzd_record *record, uint8_t *out) {
    size_t at = put_marker(out, TAG_NOTE);
    at += put_u32(out + at, record->subject);
    return lzd_record_append_check(out, at + lzd_put_varint(out + at, record->body_size));
}

size_t lzd_record_write(const struct lzd_record *record, uint8_t *out) {
    switch (record->kind) {
    case LZD_RECORD_FRAME:
        return write_frame(record, out);
    case LZD_RECORD_END:
        return write_end(record, out);
    case LZD_RECORD_SEAL:
    case LZD_RECORD_HASH:
        return write_hashed(record, out);
    case LZD_RECORD_NOTE:
        return write_note(record, out);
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

static uint32_t read_u16(struct lzd_fields *in) {
    uint32_t low = lzd_fields_byte(in);
    return low | (uint32_t)lzd_fields_byte(in) << 8;
}

static enum lzd_id_kind id_kind_in(const struct lzd_record *record) {
    if (record->version < LZD_SEALED_VERSION)
        return LZD_ID_CRC;
    return record->kind == LZD_RECORD_FRAME && !record->is_short ? LZD_ID_HASH : LZD_ID_HALF_HASH;
}

/* Its parity is even from version 3 on, as that form is one bit away from each earlier one. */
static struct lzd_descriptor read_descriptor(struct lzd_fields *in,
                                             const struct lzd_record *record) {
    uint8_t byte = lzd_fields_byte(in);
    struct lzd_descriptor descriptor = {.block_log = LZD_MIN_BLOCK_LOG + (byte & BLOCK_LOG_BITS),
                                        .modelled = byte & MODELLED_FLAG,
                                        .lacks_pairs = byte & NO_PAIRS_FLAG,
                                        .id_kind = id_kind_in(record)};
    require_sound(in, __builtin_parity(byte) == (record->version < LZD_SEALED_VERSION),
                  "a broken descriptor");
    require_known(in, record->version != 1 || !(byte & (NEEDS_FLAG | NO_PAIRS_FLAG)),
                  "an unknown flag");
    require_known(in, descriptor.block_log <= LZD_MAX_BLOCK_LOG, "an unknown block size");
    if (byte & NEEDS_FLAG)
        descriptor.needs =
            lzd_needs_read(in, descriptor.id_kind == LZD_ID_HASH ? &descriptor.id_high : NULL);
    return descriptor;
}

static bool is_protected_form(uint8_t form) {
    return form == FORM_PROTECTED_2 || form == FORM_PROTECTED_3;
}

static unsigned version_of(uint8_t form) {
    if (form & FORM_SHORT)
        return form & FORM_SHORT_3 ? 3 : 2;
    return form == FORM_PROTECTED_2 ? 2 : form == FORM_PROTECTED_3 ? 3 : form;
}

/* All of a frame header after its magic number. */
static void read_form(struct lzd_fields *in, struct lzd_record *record) {
    uint8_t form = lzd_fields_byte(in);
    record->is_short = form & FORM_SHORT;
    record->version = version_of(form);
    require_sound(in, record->version != 0, "format version 0");
    require_known(in, record->version <= LZD_FORMAT_VERSION, "a newer format version");
    if (record->is_short) {
        record->descriptor.block_log = LZD_MIN_BLOCK_LOG;
        record->descriptor.id_kind = id_kind_in(record);
        record->chunk_check = form & FORM_CHECK;
        if (form & FORM_DICTIONARY)
            record->descriptor.needs = (struct lzd_needs){LZD_DICTIONARY, lzd_fields_u32(in), 0};
        return;
    }
    record->descriptor = read_descriptor(in, record);
    record->descriptor.is_protected = is_protected_form(form);
    record->has_id = record->version > 1;
    if (record->has_id)
        record->chunk_check = record->frame_id = lzd_fields_u32(in);
}

static void read_body_size(struct lzd_fields *in, struct lzd_record *record) {
    uint64_t size = lzd_fields_varint(in);
    require_sound(in, size <= LZD_MAX_BODY, "a record that is too long");
    record->body_size = in->status == LZD_OK ? (size_t)size : 0;
}

static void read_head_check(struct lzd_fields *in, const struct lzd_record *record) {
    lzd_fields_u32(in);
    if (in->status == LZD_OK)
        require_sound(in, ends_in_check(record->version, in->bytes, in->at),
                      "a header fails its check");
}

/* No frame of a known version has a descriptor that is not known, so here that is damage. */
static void read_placed(struct lzd_fields *in, struct lzd_record *record) {
    read_marker(in);
    record->descriptor = read_descriptor(in, record);
    if (in->status == LZD_ERR_UNSUPPORTED)
        in->status = LZD_ERR_DAMAGED;
    record->has_id = true;
    record->frame_id = lzd_fields_u32(in);
    record->place.text_offset = lzd_fields_varint(in);
    record->place.position = lzd_fields_varint(in);
    if (lzd_record_has_link(record))
        record->link = lzd_fields_u32(in);
    if (record->kind == LZD_RECORD_INDEX)
        read_body_size(in, record);
    else if (record->version > 1)
        record->chunk_check = lzd_fields_u32(in);
    read_head_check(in, record);
}

static void read_note(struct lzd_fields *in, struct lzd_record *record) {
    read_marker(in);
    record->subject = lzd_fields_u32(in);
    read_body_size(in, record);
    read_head_check(in, record);
}

static void read_hashed(struct lzd_fields *in, struct lzd_record *record) {
    record->hash = lzd_fields_u64(in);
    lzd_fields_byte(in);
    require_sound(in, lzd_checks_agree(0, xor_of(in->bytes, in->at)), "a broken hash");
}

static void read_end(struct lzd_fields *in, struct lzd_record *record) {
    record->has_id = record->version > 1;
    record->frame_id = record->has_id ? lzd_fields_u32(in) : 0;
    uint8_t check = lzd_fields_byte(in);
    size_t varints = in->at;
    record->place.text_offset = lzd_fields_varint(in);
    uint64_t index_size = lzd_fields_varint(in);
    record->place.position = lzd_fields_varint(in);
    record->index_size = (uint32_t)index_size;
    if (in->status != LZD_OK)
        return;
    uint8_t computed = end_check(in->bytes + varints, in->at - varints, record->frame_id);
    require_sound(in,
                  lzd_checks_agree(check, computed) && index_size <= MAX_INDEX_SIZE &&
                      record->place.position >= index_size + LZD_SIGNATURE_SIZE,
                  "the end record fails its check");
}

static void read_parity(struct lzd_fields *in, struct lzd_record *record) {
    read_marker(in);
    uint32_t size = read_u16(in);
    record->protection = read_u16(in);
    require_sound(in,
                  size >= MIN_PARITY_SIZE && record->protection > 0 &&
                      record->protection <= LZD_MAX_PROTECTION,
                  "a broken parity record");
    if (in->status == LZD_OK)
        record->body_size = size - MIN_PARITY_SIZE;
}

static void read_chunk(struct lzd_fields *in, struct lzd_record *record) {
    uint8_t tag = in->bytes[0];
    struct lzd_chunk chunk = lzd_chunk_read_head(in, tag);
    if (!__builtin_parity(tag) || chunk.coding == 0)
        return;
    record->coding = chunk.coding;
    record->filter = chunk.filter;
    record->text_size = chunk.text_size;
    record->body_size = chunk.payload_size;
}

/* What a tag begins. The others begin chunks, or nothing. */
static const struct meaning {
    bool is_known, is_landmark;
    uint8_t kind, version;
} meanings[UINT8_MAX + 1] = {
    [TAG_FRAME] = {true, true, LZD_RECORD_FRAME, 0},
    [TAG_BLOCK_1] = {true, true, LZD_RECORD_BLOCK, 1},
    [TAG_BLOCK_2] = {true, true, LZD_RECORD_BLOCK, 2},
    [TAG_BLOCK_3] = {true, true, LZD_RECORD_BLOCK, 3},
    [TAG_INDEX_1] = {true, true, LZD_RECORD_INDEX, 0},
    [TAG_INDEX_3] = {true, true, LZD_RECORD_INDEX, 3},
    [TAG_END_1] = {true, true, LZD_RECORD_END, 1},
    [TAG_END_2] = {true, true, LZD_RECORD_END, 2},
    [TAG_END_3] = {true, true, LZD_RECORD_END, 3},
    [TAG_PARITY] = {true, false, LZD_RECORD_PARITY, 0},
    [TAG_NOTE] = {true, false, LZD_RECORD_NOTE, 3},
    [TAG_SEAL] = {true, false, LZD_RECORD_SEAL, 3},
    [TAG_HASH] = {true, false, LZD_RECORD_HASH, 3},
};

static void read_after_tag(struct lzd_fields *in, struct lzd_record *record) {
    switch (record->kind) {
    case LZD_RECORD_FRAME:
        read_marker(in);
        read_form(in, record);
        break;
    case LZD_RECORD_BLOCK:
    case LZD_RECORD_INDEX:
        read_placed(in, record);
        break;
    case LZD_RECORD_SEAL:
    case LZD_RECORD_HASH:
        read_hashed(in, record);
        break;
    case LZD_RECORD_END:
        read_end(in, record);
        break;
    case LZD_RECORD_PARITY:
        read_parity(in, record);
        break;
    case LZD_RECORD_NOTE:
        read_note(in, record);
        break;
    default:
        read_chunk(in, record);
    }
}

enum lzd_status lzd_record_read(const uint8_t *bytes, size_t available, struct lzd_record *record,
                                const char **detail) {
    struct lzd_fields in = {.bytes = bytes, .size = available, .detail = ""};
    struct meaning meaning = meanings[lzd_fields_byte(&in)];
    *record = (struct lzd_record){.kind = meaning.is_known ? (enum lzd_record_kind)meaning.kind
                                                           : LZD_RECORD_CHUNK,
                                  .version = meaning.version};
    if (in.status == LZD_OK)
        read_after_tag(&in, record);
    bool has_body = record->kind == LZD_RECORD_CHUNK || record->kind == LZD_RECORD_INDEX ||
                    lzd_record_is_aside(record);
    record->head_size = in.at;
    record->size = has_body ? in.at + record->body_size + LZD_CHECK_SIZE : in.at;
    *detail = in.detail;
    return in.status;
}

/* ---- Finding ---- */

static bool is_whole_end(const uint8_t *bytes, size_t size, struct lzd_record *record) {
    const char *detail;
    return lzd_record_read(bytes, size, record, &detail) == LZD_OK &&
           record->kind == LZD_RECORD_END && record->size == size;
}

bool lzd_record_read_end_backward(const uint8_t *bytes, size_t size, struct lzd_record *record) {
    enum { LEAD_1 = 2, LEAD_2 = LEAD_1 + ID_SIZE }; /* bytes before the varints */
    size_t at = size;
    for (int varint = 0; varint < END_VARINTS && at > 0; varint++)
        for (at--; at > 0 && bytes[at - 1] >= TOP_BIT;)
            at--;
    return (at >= LEAD_2 && is_whole_end(bytes + at - LEAD_2, size - at + LEAD_2, record)) ||
           (at >= LEAD_1 && is_whole_end(bytes + at - LEAD_1, size - at + LEAD_1, record));
}

size_t lzd_record_find_landmark(const uint8_t *bytes, size_t size) {
    size_t at = 0;
    while (at < size && !meanings[bytes[at]].is_landmark)
        at++;
    return at;
}

/* Whether the two bytes after a magic number are sound, as far as they go. */
static bool has_known_form(const uint8_t *signature) {
    struct lzd_fields in = {.bytes = signature, .size = LZD_SIGNATURE_SIZE, .at = LZD_MAGIC_SIZE};
    read_form(&in, &(struct lzd_record){0});
    return in.status == LZD_OK || in.status == LZD_ERR_TRUNCATED;
}

/* After a short form comes a dictionary's id, which may be anything, or else a chunk's tag. */
static bool could_begin_header(const uint8_t *signature) {
    uint8_t form = signature[LZD_MAGIC_SIZE];
    if (!(form & FORM_SHORT))
        return has_known_form(signature);
    struct lzd_fields nothing = {.bytes = signature};
    (void)lzd_chunk_read_head(&nothing, signature[LZD_MAGIC_SIZE + 1]);
    return (form & FORM_CHECK) < FORM_CHECK &&
           (form & FORM_DICTIONARY || nothing.status == LZD_ERR_TRUNCATED);
}

bool lzd_record_resembles_frame(const uint8_t *bytes) {
    int wrong = 0;
    for (size_t i = 0; i < LZD_MAGIC_SIZE; i++)
        wrong += bytes[i] != lzd_magic[i];
    return wrong == 1 && could_begin_header(bytes);
}

bool lzd_record_starts_unprotected_frame(const uint8_t *bytes) {
    return memcmp(bytes, lzd_magic, LZD_MAGIC_SIZE) == 0 &&
           !is_protected_form(bytes[LZD_MAGIC_SIZE]) && has_known_form(bytes);
}

bool lzd_record_resembles_note(struct lzd_view bytes) {
    int wrong = 0;
    for (size_t i = 0; i < LZD_MIN(bytes.size, LZD_MAGIC_SIZE); i++)
        wrong += bytes.data[i] != (i == 0 ? TAG_NOTE : lzd_magic[i]);
    return wrong <= 1;
}

bool lzd_record_mend_note(const uint8_t *bytes, struct lzd_record *record) {
    uint8_t head[LZD_LEAST_NOTE];
    struct lzd_record note;
    const char *detail;
    memcpy(head, bytes, sizeof head);
    for (size_t at = 0; at < sizeof head; head[at] = bytes[at], at++)
        for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
            head[at] = (uint8_t)byte;
            if (head[0] == TAG_NOTE &&
                lzd_record_read(head, sizeof head, &note, &detail) == LZD_OK) {
                *record = note;
                return true;
            }
        }
    return false;
}

static bool is_short_form(uint8_t form, const uint8_t *id, struct lzd_view chunk_head) {
    return form & FORM_SHORT && (form & FORM_DICTIONARY) == (id ? FORM_DICTIONARY : 0) &&
           (form & FORM_CHECK) ==
               lzd_short_frame_check(version_of(form), id ? lzd_load32(id) : 0, chunk_head);
}

/* A short header has lost its form or its magic number, but not both. */
static bool ends_like_short_header(const uint8_t *bytes, size_t lead,
                                   const struct lzd_record *chunk) {
    enum { PLAIN = LZD_MAGIC_SIZE + 1, WITH_ID = PLAIN + ID_SIZE };
    struct lzd_view head = {bytes + lead, chunk->head_size};
    if ((lead == PLAIN || lead == WITH_ID) && memcmp(bytes, lzd_magic, LZD_MAGIC_SIZE) == 0)
        return true;
    return (lead > ID_SIZE && is_short_form(head.data[-ID_SIZE - 1], head.data - ID_SIZE, head)) ||
           (lead > 0 && is_short_form(head.data[-1], NULL, head));
}

enum lzd_remains lzd_record_judge_remains(const uint8_t *bytes, size_t lead,
                                          const struct lzd_record *chunk) {
    const uint8_t *start = bytes + lead;
    if ((lead >= ID_SIZE && lzd_load32(start - ID_SIZE) == lzd_seal_of(start, chunk->size)) ||
        (lead == LZD_SIGNATURE_SIZE && bytes[LZD_MAGIC_SIZE] == 1))
        return LZD_REMAINS_OF_HEADER;
    return chunk->text_size <= LZD_MIN_BLOCK_SIZE && ends_like_short_header(bytes, lead, chunk)
               ? LZD_REMAINS_OF_SHORT_HEADER
               : LZD_NO_REMAINS;
}
