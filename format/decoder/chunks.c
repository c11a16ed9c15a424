#include "chunks.h"

#include "filters.h"

#include <stdlib.h>

enum { FILTER_BITS = 0x0F, CODING_BITS = 0x70, CODING_SHIFT = 4 };
enum { MAX_PLAIN_TEXT = 65536, MAX_PAYLOAD = 1048576 };

unsigned coding_of(uint8_t tag) { return (tag & CODING_BITS) >> CODING_SHIFT; }

void start_block(struct block *block) {
    block->size = 0;
    block->text_crc = 0;
    block->coding = NOT_A_CHUNK;
}

void release_block(struct block *block) {
    free(block->slots.text.at);
    free(block->slots.starts.at);
    match_model(block->model);
    release_free(&block->matches);
    release_match_model(block->match_model);
}

struct chunk read_chunk(struct input *input, struct rules rules, const struct block *block) {
    size_t start = input->next;
    uint8_t tag = read_byte(input);
    struct chunk chunk = {.coding = coding_of(tag), .filter = tag & FILTER_BITS};
    if (chunk.coding > (rules.version == 1 ? MODEL : MATCH_MODEL) ||
        chunk.filter > (rules.version == 1 ? 9U : 14U))
        stop(UNSUPPORTED, "a chunk has an unknown coding or filter");
    REFUSE_IF((chunk.coding == MODEL || chunk.coding == MATCH_MODEL) && !rules.has_models,
              "the frame allows no model");
    REFUSE_IF((chunk.coding == SLOTS || chunk.coding == MODEL) && !rules.has_pairs,
              "the frame allows no pairs");
    chunk.size = read_varint(input);
    REFUSE_IF(chunk.size == 0, "a chunk has no text");
    REFUSE_IF(chunk.size > MAX_PLAIN_TEXT && (chunk.coding < SLOTS || chunk.filter),
              "a chunk has too much text");
    REFUSE_IF(block->size + chunk.size > rules.most_text, "a block has too much text");
    uint64_t payload_size = read_varint(input);
    REFUSE_IF(payload_size > MAX_PAYLOAD, "a payload is too long");
    chunk.payload = (struct bits){read_bytes(input, payload_size), (size_t)payload_size, 0};
    chunk.checked = (struct input){input->bytes + start, input->next - start, 0};
    chunk.check = read_u32(input);
    return chunk;
}

static void start_parsed(struct block *block, unsigned coding) {
    REFUSE_IF(block->coding != NOT_A_CHUNK, "a block has two parsed codings");
    block->coding = coding;
    if (coding == SLOTS)
        start_slots(&block->slots);
    else if (coding == MODEL)
        start_model(&block->model);
    else if (coding == MATCHES)
        start_free(&block->matches, &block->history);
    else
        start_match_model(&block->match_model, &block->history);
}

static void decode_payload(struct block *block, unsigned coding, struct bits payload, size_t size,
                           struct string *text) {
    if (coding >= SLOTS && block->coding != coding)
        start_parsed(block, coding);
    if (coding == STORED)
        decode_stored(payload, size, text);
    else if (coding == HUFFMAN)
        decode_huffman(payload, size, text);
    else if (coding == SLOTS)
        decode_slots(&block->slots, payload, size, text);
    else if (coding == MODEL)
        decode_model(block->model, payload, size, text);
    else if (coding == MATCHES)
        decode_free(&block->matches, payload, size, text);
    else
        decode_match_model(block->match_model, payload, size, text);
}

void decode_chunk(struct block *block, struct chunk chunk, struct string *text) {
    size_t size = (size_t)chunk.size;
    struct filter filter = read_filter(chunk.filter, &chunk.payload);
    decode_payload(block, chunk.coding, chunk.payload, size, text);
    uint8_t *made = text->at + text->count - size;
    undo_filter(filter, made, size, block->size);
    block->size += size;
    block->text_crc = crc(block->text_crc, made, size);
    REFUSE_IF(HEEDS_CHECKS &&
                  chunk.check != crc(block->text_crc, chunk.checked.bytes, chunk.checked.size),
              "a chunk fails its check");
}
