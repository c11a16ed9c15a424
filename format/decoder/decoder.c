/* decoder.c - the archive, its frames, blocks and chunks: FORMAT.md, sections 2 and 3 */
#include "codings.h"
#include "filters.h"
#include "model.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { TAG_FRAME = 0x89, TAG_BLOCK = 0x8A, TAG_INDEX = 0x8C, TAG_END = 0x0E, MARKER_SIZE = 4 };
enum { OUR_VERSION = 1, MIN_BLOCK_BITS = 16, MAX_EXTRA_BLOCK_BITS = 12, MAX_INDEX_ENTRIES = 4096 };
enum { BLOCK_BITS = 0x0F, MAY_USE_MODEL = 0x10, RESERVED_BITS = 0x60 };
enum { FILTER_BITS = 0x0F, CODING_BITS = 0x70, CODING_SHIFT = 4, END_CHECK_BITS = 0x7F };
enum { NOT_A_CHUNK, STORED, HUFFMAN, SLOTS, MODEL };
enum { MAX_PLAIN_TEXT = 65536, MAX_PAYLOAD = 1048576 };

static const uint8_t magic[MARKER_SIZE] = {TAG_FRAME, 'L', 'Z', 'D'};

/* A fuzzer cannot mend the checks of the text that it changes, so its build lets them pass. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { CHECK_TEXT = false };
#else
enum { CHECK_TEXT = true };
#endif

struct decoder {
    struct input input;
    struct bytes text;
    size_t checked, limit; /* bytes of text */
    struct {
        size_t start, text_start;
        uint8_t descriptor;
        uint32_t id;
    } frame;
    struct {
        size_t text_start;
        uint32_t text_crc;
        unsigned pair_coding; /* SLOTS or MODEL, once it has a chunk of either */
    } block;
    struct numbers block_offsets, block_positions;
    struct slots slots;
    struct model *model;
};

static uint32_t crc(uint32_t so_far, const uint8_t *bytes, size_t size) {
    return (uint32_t)crc32_z(so_far, bytes, size);
}

/* The CRC of the input from `start` up to what has been read. */
static uint32_t crc_since(const struct input *input, size_t start, uint32_t so_far) {
    return crc(so_far, input->bytes + start, input->next - start);
}

static void read_check(struct input *input, size_t start) {
    uint32_t expected = crc_since(input, start, 0);
    REFUSE_IF(read_u32(input) != expected, "a record fails its check");
}

static uint8_t next_tag(const struct decoder *decoder) {
    struct input ahead = decoder->input;
    uint8_t tag = read_byte(&ahead);
    REFUSE_IF(!has_odd_parity(tag), "a tag has even parity");
    return tag;
}

static unsigned coding_of(uint8_t tag) { return (tag & CODING_BITS) >> CODING_SHIFT; }

static size_t text_offset(const struct decoder *decoder) {
    return decoder->text.count - decoder->frame.text_start;
}

static size_t position(const struct decoder *decoder) {
    return decoder->input.next - decoder->frame.start;
}

/* ---- Chunks ---- */

static void decode_payload(struct decoder *decoder, unsigned coding, struct bits payload,
                           size_t size) {
    if (coding >= SLOTS && decoder->block.pair_coding != coding) {
        REFUSE_IF(decoder->block.pair_coding, "a block has both codings of pairs");
        decoder->block.pair_coding = coding;
        if (coding == SLOTS)
            start_slots(&decoder->slots);
        else
            start_model(&decoder->model);
    }
    if (coding == STORED)
        decode_stored(payload, size, &decoder->text);
    else if (coding == HUFFMAN)
        decode_huffman(payload, size, &decoder->text);
    else if (coding == SLOTS)
        decode_slots(&decoder->slots, payload, size, &decoder->text);
    else
        decode_model(decoder->model, payload, size, &decoder->text);
}

static void read_chunk(struct decoder *decoder) {
    struct input *input = &decoder->input;
    size_t start = input->next, before = decoder->text.count - decoder->block.text_start;
    uint8_t tag = read_byte(input), descriptor = decoder->frame.descriptor;
    unsigned coding = coding_of(tag), filter = tag & FILTER_BITS;
    if (coding > MODEL || filter > LAST_FILTER)
        stop(UNSUPPORTED, "a chunk has an unknown coding or filter");
    REFUSE_IF(coding == MODEL && !(descriptor & MAY_USE_MODEL), "the frame allows no model");

    uint64_t size = read_varint(input);
    REFUSE_IF(size == 0, "a chunk has no text");
    REFUSE_IF(size > MAX_PLAIN_TEXT && (coding < SLOTS || filter), "a chunk has too much text");
    REFUSE_IF(before + size > 1U << (MIN_BLOCK_BITS + (descriptor & BLOCK_BITS)),
              "a block has too much text");
    uint64_t payload_size = read_varint(input);
    REFUSE_IF(payload_size > MAX_PAYLOAD, "a payload is too long");
    struct bits payload = {read_bytes(input, payload_size), (size_t)payload_size, 0};
    struct input before_check = *input;
    uint32_t check = read_u32(input);
    if (size > decoder->limit - decoder->text.count)
        stop(TOO_LARGE, "the text is over the limit");

    decode_payload(decoder, coding, payload, (size_t)size);
    uint8_t *text = decoder->text.at + decoder->checked;
    undo_filter(filter, text, (size_t)size, before);
    decoder->block.text_crc = crc(decoder->block.text_crc, text, (size_t)size);
    REFUSE_IF(CHECK_TEXT && check != crc_since(&before_check, start, decoder->block.text_crc),
              "a chunk fails its check");
    if (decoder->checked == decoder->frame.text_start)
        decoder->frame.id = check;
    decoder->checked = decoder->text.count;
}

static void read_chunks(struct decoder *decoder) {
    memset(&decoder->block, 0, sizeof decoder->block);
    decoder->block.text_start = decoder->text.count;
    REFUSE_IF(coding_of(next_tag(decoder)) == NOT_A_CHUNK, "a block has no chunk");
    while (coding_of(next_tag(decoder)) != NOT_A_CHUNK)
        read_chunk(decoder);
}

/* ---- The other records ---- */

static bool is_known(uint8_t descriptor) {
    return (descriptor & BLOCK_BITS) <= MAX_EXTRA_BLOCK_BITS && !(descriptor & RESERVED_BITS);
}

static void read_frame_header(struct decoder *decoder) {
    decoder->frame.start = decoder->input.next;
    decoder->frame.text_start = decoder->text.count;
    read_bytes(&decoder->input, MARKER_SIZE);
    uint8_t version = read_byte(&decoder->input);
    REFUSE_IF(version == 0, "the version is 0");
    if (version > OUR_VERSION)
        stop(UNSUPPORTED, "the version is newer");
    uint8_t descriptor = decoder->frame.descriptor = read_byte(&decoder->input);
    REFUSE_IF(!has_odd_parity(descriptor), "the descriptor has even parity");
    if (!is_known(descriptor))
        stop(UNSUPPORTED, "the descriptor has an unknown value");
}

/* The fields with which a block header and an index begin. */
static void read_place(struct decoder *decoder) {
    struct input *input = &decoder->input;
    size_t here = position(decoder);
    REFUSE_IF(memcmp(read_bytes(input, MARKER_SIZE) + 1, magic + 1, MARKER_SIZE - 1) != 0,
              "a marker is wrong");
    REFUSE_IF(read_byte(input) != decoder->frame.descriptor, "a descriptor differs");
    REFUSE_IF(read_u32(input) != decoder->frame.id, "a frame id is wrong");
    REFUSE_IF(read_varint(input) != text_offset(decoder), "a text offset is wrong");
    REFUSE_IF(read_varint(input) != here, "a position is wrong");
}

static void read_block_header(struct decoder *decoder) {
    size_t start = decoder->input.next;
    add_number(&decoder->block_offsets, text_offset(decoder));
    add_number(&decoder->block_positions, position(decoder));
    read_place(decoder);
    read_check(&decoder->input, start);
}

static void read_index(struct decoder *decoder) {
    struct input *input = &decoder->input;
    size_t start = input->next;
    REFUSE_IF(next_tag(decoder) != TAG_INDEX, "the index is missing");
    read_place(decoder);
    uint64_t body_size = read_varint(input);
    read_check(input, start);

    size_t body_start = input->next, blocks = decoder->block_offsets.count, stride = 1;
    uint32_t text_crc = crc(0, decoder->text.at + decoder->frame.text_start, text_offset(decoder));
    REFUSE_IF(read_u32(input) != text_crc && CHECK_TEXT, "the frame's text fails its check");
    while (blocks > MAX_INDEX_ENTRIES * stride)
        stride *= 2;
    const uint64_t *offsets = decoder->block_offsets.at, *positions = decoder->block_positions.at;
    for (size_t i = stride; i < blocks; i += stride) {
        REFUSE_IF(read_varint(input) != offsets[i] - offsets[i - stride], "an entry is wrong");
        REFUSE_IF(read_varint(input) != positions[i] - positions[i - stride], "an entry is wrong");
    }
    REFUSE_IF(input->next - body_start != body_size, "the index's body size is wrong");
    read_check(input, start);
}

static void read_end(struct decoder *decoder, size_t index_size) {
    struct input *input = &decoder->input;
    size_t here = position(decoder);
    REFUSE_IF(read_byte(input) != TAG_END, "a record is out of order");
    uint8_t check = read_byte(input);
    size_t start = input->next;
    REFUSE_IF(read_varint(input) != text_offset(decoder), "the text's size is wrong");
    REFUSE_IF(read_varint(input) != index_size, "the index's size is wrong");
    REFUSE_IF(read_varint(input) != here, "the end's position is wrong");
    REFUSE_IF(check != (crc_since(input, start, 0) & END_CHECK_BITS), "the end fails its check");
}

/* ---- Frames ---- */

static void read_frame(struct decoder *decoder) {
    read_frame_header(decoder);
    decoder->block_offsets.count = decoder->block_positions.count = 0;
    add_number(&decoder->block_offsets, 0);
    add_number(&decoder->block_positions, 0);
    if (next_tag(decoder) != TAG_END)
        read_chunks(decoder);
    while (next_tag(decoder) == TAG_BLOCK) {
        read_block_header(decoder);
        read_chunks(decoder);
    }
    size_t index_start = decoder->input.next;
    if (decoder->block_offsets.count > 1)
        read_index(decoder);
    read_end(decoder, decoder->input.next - index_start);
}

/* Whether the input goes on with the magic number, or ends within it. */
static bool is_at_frame(const struct input *input) {
    const uint8_t *header = input->bytes + input->next;
    size_t left = input->size - input->next, wrong = 0;
    for (size_t i = 0; i < MARKER_SIZE && i < left; i++)
        wrong += header[i] != magic[i];
    REFUSE_IF(wrong == 1 && left >= MARKER_SIZE + 2 && header[MARKER_SIZE] == OUR_VERSION &&
                  has_odd_parity(header[MARKER_SIZE + 1]) && is_known(header[MARKER_SIZE + 1]),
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

struct outcome decode(const uint8_t *archive, size_t size, size_t limit) {
    struct decoder decoder = {.input = {archive, size, 0}, .limit = limit};
    struct outcome outcome = attempt(read_archive, &decoder);
    outcome.text = decoder.text.at;
    outcome.text_size = decoder.checked;
    free(decoder.block_offsets.at);
    free(decoder.block_positions.at);
    free(decoder.slots.text.at);
    free(decoder.slots.starts.at);
    free_model(decoder.model);
    return outcome;
}
