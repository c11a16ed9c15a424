/* forge.c - writes an archive field by field, each with the wrong values that it can be given */
#include "format/flaws.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { STORED = 0x10, HUFFMAN = 0x20, SLOTS = 0x30, MODEL = 0x40 };
enum { ROOM = 1 << 20, KIB_64 = 1 << 16, NO_CODE = 12, WORDS = 4, STREAMS = 4, INDEX_ROOM = 4096 };

struct writer {
    uint8_t *bytes;
    size_t bits;
};

struct forge {
    enum flaw flaw;
    struct writer archive, payload;
    uint8_t descriptor;
    uint32_t frame_id, block_crc, frame_crc;
    size_t text_size;
};

static size_t pick(const struct forge *forge, enum flaw flaw, size_t wrong, size_t right) {
    return forge->flaw == flaw ? wrong : right;
}

static size_t off_by_one(const struct forge *forge, enum flaw flaw, size_t right) {
    return pick(forge, flaw, right ^ 1, right);
}

/* ---- Notation ---- */

static size_t size_of(const struct writer *writer) { return (writer->bits + 7) / 8; }

static void put_bits(struct writer *writer, size_t value, unsigned count) {
    for (unsigned i = 0; i < count; i++, writer->bits++)
        writer->bytes[writer->bits / 8] |= (uint8_t)((value >> i & 1) << writer->bits % 8);
}

static void put_bytes(struct writer *writer, const void *bytes, size_t size) {
    memcpy(writer->bytes + size_of(writer), bytes, size);
    writer->bits = 8 * (size_of(writer) + size);
}

static void put_varint(struct writer *writer, size_t value) {
    for (; value >= 0x80; value >>= 7)
        put_bits(writer, value | 0x80, 8);
    put_bits(writer, value, 8);
}

static void put_gamma(struct writer *writer, size_t value) {
    unsigned zeros = 0;
    while ((value + 1) >> (zeros + 1))
        zeros++;
    put_bits(writer, (size_t)1 << zeros, zeros + 1);
    put_bits(writer, value + 1, zeros);
}

static uint32_t crc_from(const struct writer *writer, size_t start, uint32_t so_far) {
    return (uint32_t)crc32_z(so_far, writer->bytes + start, size_of(writer) - start);
}

static size_t with_parity(size_t byte) {
    return __builtin_parity((unsigned)byte) ? byte : byte | 0x80;
}

/* ---- Payloads ---- */

static void put_length(struct writer *payload, size_t *current, size_t length) {
    put_gamma(payload, length >= *current ? 2 * (length - *current) : 2 * (*current - length) - 1);
    *current = length;
}

/* A code of two bits for each of four symbols, which are in rising order. */
static void put_code(struct forge *forge, const size_t symbols[WORDS], size_t alphabet) {
    size_t length = NO_CODE, next = 0;
    size_t last_length = pick(forge, INCOMPLETE_CODE, 3, pick(forge, OVERFULL_CODE, 1, 2));
    for (size_t i = 0; i < WORDS; i++) {
        if (symbols[i] > next) {
            put_length(&forge->payload, &length, pick(forge, LENGTH_THIRTEEN, 13, NO_CODE));
            put_gamma(&forge->payload, symbols[i] - next - 1);
        }
        put_length(&forge->payload, &length,
                   i + 1 < WORDS ? pick(forge, LENGTH_ZERO, 0, 2) : last_length);
        next = symbols[i] + 1;
    }
    put_length(&forge->payload, &length, NO_CODE);
    put_gamma(&forge->payload, alphabet - next - pick(forge, TOO_MANY_LENGTHS, 0, 1));
}

/* `words` has a digit for each symbol, its place in the code: from 4 to 16 of them. */
static void put_streams(struct forge *forge, const char *words) {
    uint8_t streams[STREAMS + 1] = {0};
    for (size_t i = 0; words[i]; i++) {
        unsigned word = (unsigned)(words[i] - '0'), reversed = word >> 1 | (word & 1) << 1;
        streams[i % STREAMS] |= (uint8_t)(reversed << 2 * (i / STREAMS));
    }
    size_t last_size = pick(forge, SHORT_STREAM, 0, pick(forge, PADDED_STREAM, 2, 1));
    for (size_t i = 1; i < STREAMS; i++)
        put_gamma(&forge->payload, 1);
    put_gamma(&forge->payload,
              pick(forge, LONG_GAMMA, 1 << 25, pick(forge, STREAM_PAST_PAYLOAD, 2, last_size)));
    put_bytes(&forge->payload, streams, STREAMS - 1 + last_size);
}

/* ---- Chunks ---- */

/* Write a chunk around the payload so far. */
static void put_chunk(struct forge *forge, size_t tag, const void *text, size_t size) {
    struct writer *archive = &forge->archive, *payload = &forge->payload;
    size_t start = size_of(archive);
    put_bits(archive, with_parity(tag) ^ pick(forge, EVEN_TAG, 0x80, 0), 8);
    if (forge->flaw == PADDED_VARINT)
        put_bits(archive, size | 0x80, 16);
    else if (forge->flaw == LONG_VARINT)
        put_bytes(archive, "\x84\x80\x80\x80\x80\x80\x80\x80\x80\x02", 10);
    else
        put_varint(archive, size);
    put_varint(archive, pick(forge, LONG_PAYLOAD, (1 << 20) + 1, size_of(payload)));
    put_bytes(archive, payload->bytes, size_of(payload));
    memset(payload->bytes, 0, size_of(payload));
    payload->bits = 0;

    forge->block_crc = (uint32_t)crc32_z(forge->block_crc, text, size);
    forge->frame_crc = (uint32_t)crc32_z(forge->frame_crc, text, size);
    uint32_t check = crc_from(archive, start, forge->block_crc);
    put_bits(archive, off_by_one(forge, WRONG_CHUNK_CHECK, check), 32);
    if (forge->text_size == 0)
        forge->frame_id = check;
    forge->text_size += size;
}

static void put_stored(struct forge *forge, size_t tag, const char *text, size_t size) {
    for (size_t i = 0; i < size + pick(forge, STORED_SIZES_DIFFER, 1, 0); i++)
        put_bits(&forge->payload, (uint8_t)text[i] + 0x55U, 8);
    put_chunk(forge, tag, text, size);
}

static void put_huffman(struct forge *forge) {
    bool grouped = forge->flaw == TOO_MANY_GROUPS;
    put_bits(&forge->payload, grouped ? 3 - 1 : 0, 3);
    if (grouped) {
        put_bits(&forge->payload, 7 - 1, 4);
        for (size_t letter = 0; letter < 7; letter++)
            put_bits(&forge->payload, 'a' + letter, 8);
    }
    put_bits(&forge->payload, pick(forge, EIGHT_CODES, 3, 0), 2);
    for (size_t i = 0; i < pick(forge, EIGHT_CODES, 8, 1); i++)
        put_code(forge, (const size_t[]){'a', 'b', 'c', 'd'}, grouped ? 7 * 7 * 7 : 256);
    put_streams(forge, "01230123");
    put_bits(&forge->payload, 0, (unsigned)pick(forge, BYTE_AFTER_STREAMS, 8, 0));
    put_chunk(forge, HUFFMAN, "abcdabcd", 8);
}

enum { CURSOR_1 = 262, NEAR_PAIR = 4, USE = 280, DEFINITION = 336, SLOT_SYMBOLS = 392 };

/* The halves a, b, ab, ab, a, and then the first again, by a use with one raw bit. */
static void put_slots(struct forge *forge, bool has_code) {
    size_t use = pick(forge, SOURCE_BELOW_ZERO, USE + 17, USE + 4);
    use = pick(forge, SOURCE_IS_ITSELF, CURSOR_1 + 3, use);
    use = pick(forge, UNFINISHED_PAIR, CURSOR_1 + NEAR_PAIR + 1, use);
    size_t symbols[WORDS] = {'a', 'b', use, pick(forge, PAIR_OF_BYTES, DEFINITION + 1, DEFINITION)};
    put_gamma(&forge->payload, pick(forge, TOO_MANY_HALVES, 65537, 6) - 1);
    put_bits(&forge->payload, has_code, 1);
    if (has_code)
        put_code(forge, symbols, SLOT_SYMBOLS);
    put_streams(forge, "013302");
    if (use >= USE && forge->flaw != NO_RAW_BITS)
        put_bits(&forge->payload, 0, (unsigned)pick(forge, BYTE_AFTER_RAW_BITS, 16, 1));
    put_chunk(forge, SLOTS, "abababaaa",
              pick(forge, HALVES_TOO_LONG, 7, pick(forge, HALVES_TOO_SHORT, 9, 8)));
}

/* The payload of the example in MODEL.md. */
static void put_model(struct forge *forge) {
    const char *payload = "\xE1\x19\xAF\x38\xF6\xFB\x4E\x4B", *text = "abaaabababaabbabab";
    if (forge->flaw == VALUE_PAST_RANGE)
        payload = "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF";
    if (forge->flaw == CLOSED_ROUTE)
        payload = "\xE1\x19\xAF\x9A\0\0\0\0"; /* A few halves in, this picks a closed route. */
    put_bytes(&forge->payload, payload, 8);
    /* Zeros are what the decoder reads past the end anyway: four of them, in this example. */
    put_bits(&forge->payload, 0, 8 * 4);
    put_bits(&forge->payload, 0, (unsigned)pick(forge, UNREAD_BYTE, 8, 0));
    put_chunk(forge, MODEL, text, strlen(text) - pick(forge, HALF_PAST_CHUNK, 1, 0));
}

static void put_first_block(struct forge *forge) {
    static const char zeros[KIB_64 + 1];
    size_t tag = pick(forge, NEWER_CODING, 0x50, pick(forge, NEWER_FILTER, STORED | 10, STORED));
    put_stored(forge, tag, "1234", 4);
    put_huffman(forge);
    put_slots(forge, forge->flaw != NO_CODE_YET);
    if (forge->flaw == EMPTY_CHUNK)
        put_stored(forge, STORED, "", 0);
    if (forge->flaw == NEWER_CODING_WITHOUT_TEXT)
        put_stored(forge, 0x50, "", 0);
    if (forge->flaw == LONG_STORED_CHUNK)
        put_stored(forge, STORED, zeros, KIB_64 + 1);
    if (forge->flaw == LONG_FILTERED_CHUNK)
        put_chunk(forge, SLOTS | 1, zeros, KIB_64 + 1);
    if (forge->flaw == LONG_BLOCK)
        put_stored(forge, STORED, zeros, KIB_64 + 1 - forge->text_size);
    if (forge->flaw == SLOTS_AND_MODEL)
        put_model(forge);
}

/* ---- The other records ---- */

static void put_frame_header(struct forge *forge) {
    size_t bits = pick(forge, LONG_BLOCK, 0, pick(forge, HUGE_BLOCKS, 13, 1));
    bits |= pick(forge, UNANNOUNCED_MODEL, 0, 1 << 4) | pick(forge, RESERVED_BIT_5, 1 << 5, 0) |
            pick(forge, RESERVED_BIT_6, 1 << 6, 0);
    forge->descriptor = (uint8_t)(with_parity(bits) ^ pick(forge, EVEN_DESCRIPTOR, 0x80, 0));
    put_bytes(&forge->archive, forge->flaw == WRONG_MAGIC ? "\x89P" : "\x89L", 2);
    put_bytes(&forge->archive,
              forge->flaw == WRONG_MAGIC || forge->flaw == NEARLY_MAGIC ? "ZO" : "ZD", 2);
    put_bits(&forge->archive, pick(forge, VERSION_ZERO, 0, pick(forge, NEWER_VERSION, 4, 1)), 8);
    put_bits(&forge->archive, forge->descriptor, 8);
}

/* A block header, or with a body size the head of an index. */
static void put_head(struct forge *forge, size_t body_size) {
    struct writer *archive = &forge->archive;
    size_t start = size_of(archive);
    put_bits(archive, body_size ? 0x8C : pick(forge, UNKNOWN_TAG, 0x07, 0x8A), 8);
    put_bytes(archive, forge->flaw == WRONG_MARKER ? "LZO" : "LZD", 3);
    put_bits(archive, pick(forge, OTHER_DESCRIPTOR, with_parity(2 | 1 << 4), forge->descriptor), 8);
    put_bits(archive, off_by_one(forge, OTHER_FRAME_ID, forge->frame_id), 32);
    put_varint(archive, off_by_one(forge, WRONG_TEXT_OFFSET, forge->text_size));
    put_varint(archive, off_by_one(forge, WRONG_POSITION, start));
    if (body_size)
        put_varint(archive, off_by_one(forge, WRONG_BODY_SIZE, body_size));
    put_bits(archive, off_by_one(forge, WRONG_HEAD_CHECK, crc_from(archive, start, 0)), 32);
}

/* Add the blocks after the first, and their entries to `entries`. */
static void put_later_blocks(struct forge *forge, size_t blocks, struct writer *entries) {
    size_t stride = 1, last_offset = 0, last_position = 0;
    while (blocks > INDEX_ROOM * stride)
        stride *= 2;
    for (size_t block = 1; block < blocks; block++) {
        if (block % stride == 0) {
            size_t position = size_of(&forge->archive);
            put_varint(entries,
                       off_by_one(forge, WRONG_ENTRY_OFFSET, forge->text_size - last_offset));
            put_varint(entries, off_by_one(forge, WRONG_ENTRY_POSITION, position - last_position));
            last_offset = forge->text_size;
            last_position = position;
        }
        put_head(forge, 0);
        forge->block_crc = 0;
        if (forge->flaw == CODE_OF_EARLIER_BLOCK)
            put_slots(forge, false);
        else if (block == 1 && forge->flaw != EMPTY_LAST_BLOCK)
            put_model(forge);
        else if (block > 1)
            put_stored(forge, STORED, ".", 1);
    }
}

static void put_index(struct forge *forge, const struct writer *entries) {
    struct writer *archive = &forge->archive;
    size_t start = size_of(archive);
    put_head(forge, sizeof(uint32_t) + size_of(entries));
    put_bits(archive, off_by_one(forge, WRONG_TEXT_CRC, forge->frame_crc), 32);
    put_bytes(archive, entries->bytes, size_of(entries));
    put_bits(archive, off_by_one(forge, WRONG_INDEX_CHECK, crc_from(archive, start, 0)), 32);
}

static void put_end(struct forge *forge, size_t index_size) {
    struct writer *archive = &forge->archive;
    size_t start = size_of(archive);
    put_bits(archive, 0x0E, 16);
    put_varint(archive, off_by_one(forge, WRONG_TEXT_SIZE, forge->text_size));
    put_varint(archive, off_by_one(forge, WRONG_INDEX_SIZE, index_size));
    put_varint(archive, off_by_one(forge, WRONG_END_POSITION, start));
    archive->bytes[start + 1] =
        (uint8_t)off_by_one(forge, WRONG_END_CHECK, crc_from(archive, start + 2, 0) & 0x7F);
}

static void put_after_frame(struct forge *forge) {
    struct writer *archive = &forge->archive;
    size_t frame_size = size_of(archive);
    if (forge->flaw == HALF_A_MAGIC_AFTER)
        put_bytes(archive, "\x89L", 2);
    else if (forge->flaw == GARBAGE_AFTER)
        put_bytes(archive, "\n", 1);
    else if (forge->flaw != NO_END)
        put_bytes(archive, "\0\0\0", 3);
    if (forge->flaw == FRAME_AFTER_ZEROS)
        put_bytes(archive, archive->bytes, frame_size);
}

struct bytes forge_archive(enum flaw flaw, size_t blocks) {
    struct forge forge = {.flaw = flaw,
                          .archive = {zeroed_bytes(ROOM).data, 0},
                          .payload = {zeroed_bytes(ROOM).data, 0}};
    struct writer entries = {zeroed_bytes(ROOM).data, 0};
    put_frame_header(&forge);
    if (flaw != EMPTY_FIRST_BLOCK)
        put_first_block(&forge);
    if (flaw == NEWER_FRAME_INSIDE)
        put_bytes(&forge.archive, "\x89LZD\x02", 5);
    put_later_blocks(&forge, pick(&forge, INDEX_OF_ONE_BLOCK, 1, blocks), &entries);
    size_t index_start = size_of(&forge.archive);
    if (flaw != NO_INDEX)
        put_index(&forge, &entries);
    if (flaw == NEWER_CODING_AFTER_INDEX)
        put_bits(&forge.archive, with_parity(5 << 4), 8);
    if (flaw != NO_END)
        put_end(&forge, size_of(&forge.archive) - index_start);
    put_after_frame(&forge);
    free(forge.payload.bytes);
    free(entries.bytes);
    return (struct bytes){forge.archive.bytes, size_of(&forge.archive)};
}
