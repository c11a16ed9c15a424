/* chunk.c - a chunk's head, to bytes and back */
#include "block/chunk.h"

#include "filter/filter.h"

enum { FILTER_BITS = 4, CODING_BITS = 3 };

struct lzd_chunk lzd_chunk_read_head(struct lzd_fields *in, uint8_t tag) {
    unsigned coding = (unsigned)(tag >> FILTER_BITS) % (1 << CODING_BITS);
    struct lzd_chunk chunk = {.coding = (enum lzd_coding)coding,
                              .filter = tag % (1 << FILTER_BITS)};
    lzd_fields_require(in, __builtin_parity(tag) && coding != 0, LZD_ERR_DAMAGED,
                       "no record starts here");
    lzd_fields_require(in, coding <= LZD_CODING_FREE_MODEL, LZD_ERR_UNSUPPORTED,
                       "an unknown coding");
    lzd_fields_require(in, chunk.filter < LZD_FILTERS, LZD_ERR_UNSUPPORTED, "an unknown filter");
    bool may_be_long = lzd_is_parsed(chunk.coding) && chunk.filter == LZD_FILTER_NONE;
    uint64_t text_size = lzd_fields_varint(in);
    lzd_fields_require(in, text_size > 0, LZD_ERR_DAMAGED, "an empty chunk");
    lzd_fields_require(in, text_size <= (may_be_long ? LZD_MAX_BLOCK_SIZE : LZD_MAX_PLAIN_TEXT),
                       LZD_ERR_DAMAGED, "a chunk with too much text");
    uint64_t payload_size = lzd_fields_varint(in);
    lzd_fields_require(in, payload_size <= LZD_MAX_PAYLOAD, LZD_ERR_DAMAGED,
                       "a record that is too long");
    chunk.text_size = (uint32_t)text_size;
    chunk.payload_size = (size_t)payload_size;
    return chunk;
}

size_t lzd_chunk_write_head(const struct lzd_chunk *chunk, uint8_t *out) {
    size_t at = 0;
    out[at++] = lzd_with_parity((unsigned)chunk->coding << FILTER_BITS | chunk->filter);
    at += lzd_put_varint(out + at, chunk->text_size);
    return at + lzd_put_varint(out + at, chunk->payload_size);
}
