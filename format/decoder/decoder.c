/* decoder.c - the archive, its frames and their blocks: FORMAT.md, section 2 */
#include "chunks.h"

#include <stdlib.h>
#include <string.h>

enum { TAG_FRAME = 0x89, TAG_PARITY = 0x8F, TAG_NOTE = 0x80, TAG_SEAL = 0x0B, TAG_HASH = 0x08 };
enum { VERSION_1 = 1, VERSION_2 = 2, VERSION_3 = 3, PROTECTED_2 = 0x07, PROTECTED_3 = 0x1C };
enum { MARKER_SIZE = 4, SHORT_FORM = 0x80, SHORT_OF_VERSION_3 = 0x40, MOST_BODY = 1048576 };
enum { SHORT_NEEDS_DICTIONARY = 0x20, SHORT_CHECK_BITS = 0x1F, SHORT_TEXT = 65536 };
enum { MIN_BLOCK_BITS = 16, MAX_EXTRA_BLOCK_BITS = 12, MAX_INDEX_ENTRIES = 4096 };
enum { BLOCK_BITS = 0x0F, HAS_MODELS = 0x10, HAS_NEEDS = 0x20, LACKS_PAIRS = 0x40 };
enum { LEAST_PARITY = 12, MOST_PROTECTION = 10000 };

static const uint8_t magic[MARKER_SIZE] = {TAG_FRAME, 'L', 'Z', 'D'};
static const uint8_t block_tags[] = {[VERSION_1] = 0x8A, 0x86, 0x85};
static const uint8_t index_tags[] = {[VERSION_1] = 0x8C, 0x8C, 0x83};
static const uint8_t end_tags[] = {[VERSION_1] = 0x0E, 0x0D, 0x04};

struct decoder {
    struct input input, file;
    struct string text;
    size_t checked, limit; /* bytes of text */
    struct {
        size_t start, text_start;
        uint8_t descriptor;
        struct rules rules;
        struct needs needs;
        bool is_protected, may_have_notes;
        uint32_t id, link;
        size_t parity_end; /* of its latest parity record */
    } frame;
    struct block block;
    struct numbers block_offsets, block_positions, block_links;
};

static bool is_version_3(const struct decoder *decoder) {
    return decoder->frame.rules.version == VERSION_3;
}

/* Of a block header, an index or a note. */
static void read_own_check(struct decoder *decoder, size_t start) {
    struct input *input = &decoder->input;
    uint32_t expected = is_version_3(decoder)
                            ? (uint32_t)xxh3(input->bytes + start, input->next - start, 0)
                            : crc_since(input, start, 0);
    REFUSE_IF(fails(read_u32(input), expected), "a record fails its check");
}

static void read_marker(struct input *input) {
    REFUSE_IF(memcmp(read_bytes(input, MARKER_SIZE) + 1, magic + 1, MARKER_SIZE - 1) != 0,
              "a marker is wrong");
}

static void skip_parity(struct input *input) {
    size_t start = input->next;
    read_marker(input);
    uint32_t size = read_u16(input), protection = read_u16(input);
    REFUSE_IF(size < LEAST_PARITY, "a parity record is too short");
    REFUSE_IF(protection == 0 || protection > MOST_PROTECTION, "the protection is out of range");
    read_bytes(input, size - LEAST_PARITY);
    uint32_t expected = crc_since(input, start, 0);
    REFUSE_IF(fails(read_u32(input), expected), "a record fails its check");
}

static void skip_note(struct decoder *decoder) {
    struct input *input = &decoder->input;
    size_t start = input->next;
    read_marker(input);
    read_u32(input);
    uint64_t size = read_varint(input);
    REFUSE_IF(size > MOST_BODY, "a note is too long");
    read_own_check(decoder, start);
    read_bytes(input, size);
    read_own_check(decoder, start);
}

/* Of the next record that is neither parity nor a note. */
static uint8_t next_tag(struct decoder *decoder) {
    for (;;) {
        struct input ahead = decoder->input;
        uint8_t tag = read_byte(&ahead);
        REFUSE_IF(!has_odd_parity(tag), "a tag has even parity");
        if (tag == TAG_NOTE && decoder->frame.may_have_notes) {
            skip_note(decoder);
        } else if (tag == TAG_PARITY && decoder->frame.is_protected) {
            skip_parity(&decoder->input);
            decoder->frame.parity_end = decoder->input.next;
        } else {
            return tag;
        }
    }
}

static size_t text_offset(const struct decoder *decoder) {
    return decoder->text.count - decoder->frame.text_start;
}

static size_t position(const struct decoder *decoder) {
    return decoder->input.next - decoder->frame.start;
}

/* ---- Blocks ---- */

static void begin_block(struct decoder *decoder) {
    struct history *history = &decoder->block.history;
    uint64_t window = decoder->frame.needs.window;
    history->text = &decoder->text;
    history->text_end = decoder->text.count;
    history->text_start = text_offset(decoder) < window ? decoder->frame.text_start
                                                        : decoder->text.count - (size_t)window;
    start_block(&decoder->block);
    REFUSE_IF(coding_of(next_tag(decoder)) == NOT_A_CHUNK, "a block has no chunk");
}

static void take_chunk(struct decoder *decoder, struct chunk chunk) {
    if (chunk.size > decoder->limit - decoder->text.count)
        stop(TOO_LARGE, "the text is over the limit");
    decode_chunk(&decoder->block, chunk, &decoder->text);
    decoder->checked = decoder->text.count;
}

/* A seal, or the hash record. Returns its value. */
static uint64_t read_hashed(struct decoder *decoder, uint8_t tag) {
    REFUSE_IF(next_tag(decoder) != tag, "a seal or the hash is missing");
    struct input record = {read_bytes(&decoder->input, 10), 10, 1};
    uint8_t sum = 0;
    for (size_t i = 0; i < record.size; i++)
        sum ^= record.bytes[i];
    REFUSE_IF(fails(sum, 0), "a record fails its check");
    return read_u64(&record);
}

static void read_seal(struct decoder *decoder, uint64_t digest) {
    REFUSE_IF(fails(read_hashed(decoder, TAG_SEAL), digest), "a seal is wrong");
    const uint8_t *stated = decoder->input.bytes + decoder->input.next - 9;
    decoder->frame.link = (uint32_t)xxh3(stated, 8, decoder->frame.link);
}

/* From version 2 on, the header before the block has named its first chunk's check. */
static void read_block(struct decoder *decoder, uint32_t first_check) {
    uint64_t digest = 0;
    begin_block(decoder);
    while (coding_of(next_tag(decoder)) != NOT_A_CHUNK) {
        struct chunk chunk = read_chunk(&decoder->input, decoder->frame.rules, &decoder->block);
        REFUSE_IF(decoder->frame.rules.version != VERSION_1 && decoder->block.size == 0 &&
                      fails(chunk.check, first_check),
                  "a header names another chunk");
        if (text_offset(decoder) == 0)
            decoder->frame.id = chunk.check;
        digest = xxh3(chunk.checked.bytes, chunk.checked.size + 4, digest);
        take_chunk(decoder, chunk);
    }
    if (is_version_3(decoder))
        read_seal(decoder, digest);
}

/* ---- The other records ---- */

static bool is_known(unsigned version, uint8_t descriptor) {
    return (descriptor & BLOCK_BITS) <= MAX_EXTRA_BLOCK_BITS &&
           (version != VERSION_1 || !(descriptor & (HAS_NEEDS | LACKS_PAIRS)));
}

/* 0 if the form is not that of a frame header. */
static unsigned version_of(uint8_t form) {
    if (form == PROTECTED_2 || form == PROTECTED_3)
        return form == PROTECTED_2 ? VERSION_2 : VERSION_3;
    return form <= VERSION_3 ? form : 0;
}

static bool has_right_parity(unsigned version, uint8_t descriptor) {
    return has_odd_parity(descriptor) == (version != VERSION_3);
}

static void read_frame_header(struct decoder *decoder, uint8_t form) {
    struct input *input = &decoder->input;
    unsigned version = version_of(form);
    REFUSE_IF(form == 0, "the version is 0");
    if (version == 0)
        stop(UNSUPPORTED, "the version is newer");
    uint8_t descriptor = decoder->frame.descriptor = read_byte(input);
    REFUSE_IF(!has_right_parity(version, descriptor), "the descriptor has the wrong parity");
    if (!is_known(version, descriptor))
        stop(UNSUPPORTED, "the descriptor has an unknown value");
    if (descriptor & HAS_NEEDS)
        decoder->frame.needs = read_needs(input, version == VERSION_3 ? FILE_HASH : FILE_CRC);
    decoder->frame.rules =
        (struct rules){version, 1U << (MIN_BLOCK_BITS + (descriptor & BLOCK_BITS)),
                       descriptor & HAS_MODELS, !(descriptor & LACKS_PAIRS)};
    decoder->frame.is_protected = form == PROTECTED_2 || form == PROTECTED_3;
    decoder->frame.may_have_notes = version == VERSION_3;
    decoder->frame.id = version != VERSION_1 ? read_u32(input) : 0;
    open_file(&decoder->block.history, decoder->frame.needs, decoder->file);
}

static void read_needs_again(struct decoder *decoder) {
    struct needs ours = decoder->frame.needs;
    uint64_t units = ours.window >> 16, check = 0;
    for (uint64_t nibbles = units ^ (uint32_t)ours.id; nibbles != 0; nibbles >>= 4)
        check ^= nibbles & 15;
    uint8_t flags = read_byte(&decoder->input);
    REFUSE_IF(!has_odd_parity(flags) || (flags & 0x7F) != ours.kind + (units ? 4 : 0) + 8 * check ||
                  (units && read_u16(&decoder->input) != units) ||
                  (ours.kind != NO_FILE && read_u32(&decoder->input) != (uint32_t)ours.id),
              "a descriptor differs");
}

/* The fields with which a block header and an index begin. */
static void read_place(struct decoder *decoder) {
    struct input *input = &decoder->input;
    size_t here = position(decoder);
    read_marker(input);
    REFUSE_IF(read_byte(input) != decoder->frame.descriptor, "a descriptor differs");
    if (decoder->frame.descriptor & HAS_NEEDS)
        read_needs_again(decoder);
    REFUSE_IF(fails(read_u32(input), decoder->frame.id), "a frame id is wrong");
    REFUSE_IF(read_varint(input) != text_offset(decoder), "a text offset is wrong");
    REFUSE_IF(read_varint(input) != here, "a position is wrong");
    REFUSE_IF(is_version_3(decoder) && fails(read_u32(input), decoder->frame.link),
              "a link is wrong");
}

static void count_block(struct decoder *decoder, size_t header_position) {
    add_number(&decoder->block_offsets, text_offset(decoder));
    add_number(&decoder->block_positions, header_position);
    add_number(&decoder->block_links, decoder->frame.link);
}

/* Returns the chunk check. */
static uint32_t read_block_header(struct decoder *decoder) {
    size_t start = decoder->input.next;
    count_block(decoder, position(decoder));
    read_place(decoder);
    uint32_t chunk_check =
        decoder->frame.rules.version != VERSION_1 ? read_u32(&decoder->input) : 0;
    read_own_check(decoder, start);
    return chunk_check;
}

static void read_text_check(struct decoder *decoder) {
    const uint8_t *text = decoder->text.at + decoder->frame.text_start;
    size_t size = text_offset(decoder);
    REFUSE_IF(is_version_3(decoder) ? fails(read_hashed(decoder, TAG_HASH), xxh3(text, size, 0))
                                    : fails(read_u32(&decoder->input), crc(0, text, size)),
              "the frame's text fails its check");
}

/* Returns where it starts. */
static size_t read_index(struct decoder *decoder) {
    struct input *input = &decoder->input;
    REFUSE_IF(next_tag(decoder) != index_tags[decoder->frame.rules.version],
              "the index is missing");
    size_t start = input->next;
    read_place(decoder);
    uint64_t body_size = read_varint(input);
    read_own_check(decoder, start);

    size_t body_start = input->next, blocks = decoder->block_offsets.count, stride = 1;
    if (!is_version_3(decoder))
        read_text_check(decoder);
    while (blocks > MAX_INDEX_ENTRIES * stride)
        stride *= 2;
    const uint64_t *offsets = decoder->block_offsets.at, *positions = decoder->block_positions.at;
    for (size_t i = stride; i < blocks; i += stride) {
        REFUSE_IF(read_varint(input) != offsets[i] - offsets[i - stride], "an entry is wrong");
        REFUSE_IF(read_varint(input) != positions[i] - positions[i - stride], "an entry is wrong");
        REFUSE_IF(is_version_3(decoder) && fails(read_u32(input), decoder->block_links.at[i]),
                  "an entry is wrong");
    }
    REFUSE_IF(input->next - body_start != body_size, "the index's body size is wrong");
    read_own_check(decoder, start);
    return start;
}

/* `index_start` is 0 if there is none. */
static void read_end(struct decoder *decoder, size_t index_start) {
    struct input *input = &decoder->input;
    unsigned version = decoder->frame.rules.version;
    REFUSE_IF(next_tag(decoder) != end_tags[version], "a record is out of order");
    REFUSE_IF(decoder->frame.is_protected && decoder->frame.parity_end != input->next,
              "no parity stands before the end");
    size_t here = position(decoder), index_size = index_start ? input->next - index_start : 0;
    uint32_t id = version != VERSION_1 && text_offset(decoder) > 0 ? decoder->frame.id : 0;
    read_byte(input);
    REFUSE_IF(version != VERSION_1 && (fails(read_u32(input), id) || fails(decoder->frame.id, id)),
              "a frame id is wrong");
    uint8_t check = read_byte(input);
    size_t start = input->next;
    REFUSE_IF(read_varint(input) != text_offset(decoder), "the text's size is wrong");
    REFUSE_IF(read_varint(input) != index_size || index_size >= 1 << 28,
              "the index's size is wrong");
    REFUSE_IF(read_varint(input) != here, "the end's position is wrong");
    REFUSE_IF(fails(check, (crc_since(input, start, 0) + id % 127) % 128),
              "the end fails its check");
}

/* ---- Frames ---- */

static void read_short_frame(struct decoder *decoder, uint8_t form) {
    bool is_old = !(form & SHORT_OF_VERSION_3);
    if (form & SHORT_NEEDS_DICTIONARY)
        decoder->frame.needs = (struct needs){DICTIONARY, is_old ? FILE_CRC : FILE_SHORT_HASH,
                                              read_u32(&decoder->input), 0};
    begin_block(decoder);
    struct rules rules = {is_old ? VERSION_2 : VERSION_3, SHORT_TEXT, true, true};
    struct chunk chunk = read_chunk(&decoder->input, rules, &decoder->block);
    uint64_t sum = decoder->frame.needs.id + (is_old ? 0 : 1);
    for (const uint8_t *byte = chunk.checked.bytes; byte < chunk.payload.bytes; byte++)
        sum += *byte;
    REFUSE_IF(fails(form & SHORT_CHECK_BITS, sum % 31), "a short header fails its check");
    open_file(&decoder->block.history, decoder->frame.needs, decoder->file);
    take_chunk(decoder, chunk);
}

static void read_frame(struct decoder *decoder) {
    memset(&decoder->frame, 0, sizeof decoder->frame);
    decoder->frame.start = decoder->input.next;
    decoder->frame.text_start = decoder->text.count;
    uint8_t form = read_bytes(&decoder->input, MARKER_SIZE + 1)[MARKER_SIZE];
    if (form & SHORT_FORM) {
        read_short_frame(decoder, form);
        return;
    }
    read_frame_header(decoder, form);
    unsigned version = decoder->frame.rules.version;
    decoder->block_offsets.count = decoder->block_positions.count = decoder->block_links.count = 0;
    count_block(decoder, 0);
    if (next_tag(decoder) != end_tags[version])
        read_block(decoder, decoder->frame.id);
    while (next_tag(decoder) == block_tags[version])
        read_block(decoder, read_block_header(decoder));
    if (version == VERSION_3 && text_offset(decoder) > 0)
        read_text_check(decoder);
    read_end(decoder, decoder->block_offsets.count > 1 ? read_index(decoder) : 0);
}

/* Whether a form and the byte after it could be those of a valid header. */
static bool could_begin_header(uint8_t form, uint8_t next) {
    if (!(form & SHORT_FORM))
        return version_of(form) && has_right_parity(version_of(form), next) &&
               is_known(version_of(form), next);
    bool is_chunk_tag = has_odd_parity(next) && coding_of(next) != NOT_A_CHUNK &&
                        coding_of(next) <= MATCH_MODEL && next % 16 != 15;
    return (form & SHORT_CHECK_BITS) < 31 && (form & SHORT_NEEDS_DICTIONARY || is_chunk_tag);
}

/* Whether the input goes on with the magic number, or ends within it. */
static bool is_at_frame(const struct input *input) {
    const uint8_t *header = input->bytes + input->next;
    size_t left = input->size - input->next, wrong = 0;
    for (size_t i = 0; i < MARKER_SIZE && i < left; i++)
        wrong += header[i] != magic[i];
    REFUSE_IF(wrong == 1 && left >= MARKER_SIZE + 2 &&
                  could_begin_header(header[MARKER_SIZE], header[MARKER_SIZE + 1]),
              "a byte of the magic number is wrong");
    return wrong == 0;
}

static void read_archive(void *context) {
    struct decoder *decoder = context;
    struct input *input = &decoder->input;
    if (input->size > 0 && !is_at_frame(input))
        stop(FOREIGN, "there is no magic number");
    do
        read_frame(decoder);
    while (input->next < input->size && is_at_frame(input));
    while (input->next < input->size)
        if (read_byte(input) != 0)
            stop(TRAILING, "the last frame is followed by something else");
}

struct result decode(const uint8_t *archive, size_t size, const uint8_t *file, size_t file_size,
                     size_t limit) {
    struct decoder decoder = {
        .input = {archive, size, 0}, .file = {file, file_size, 0}, .limit = limit};
    struct result result = attempt(read_archive, &decoder);
    result.text = decoder.text.at;
    result.text_size = decoder.checked;
    free(decoder.block_offsets.at);
    free(decoder.block_positions.at);
    free(decoder.block_links.at);
    release_block(&decoder.block);
    return result;
}
