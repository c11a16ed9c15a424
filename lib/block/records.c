/* records.c - puts a head and a check round each payload, and can take the latest back */
#include "block/records.h"

#include "coding/plain/plain.h"

void lzd_records_release(struct lzd_records *records) {
    lzd_bytes_release(records->allocator, &records->written);
    lzd_buffer_release(records->allocator, &records->scratch);
}

/* Write the head and the filter's parameters, for a payload of `size` bytes after those. */
static size_t write_head(const struct lzd_chunk_text *chunk, enum lzd_coding coding, size_t size,
                         uint8_t *out) {
    uint8_t parameters[LZD_MAX_FILTER_PARAMETERS];
    size_t count = lzd_filter_write(chunk->filter, parameters);
    struct lzd_chunk head = {coding, chunk->filter.kind, chunk->size, count + size};
    size_t head_size = lzd_chunk_write_head(&head, out);
    memcpy(out + head_size, parameters, count);
    return head_size + count;
}

enum { MOST_HEAD = LZD_MAX_CHUNK_HEAD + LZD_MAX_FILTER_PARAMETERS };

/* The payload goes after the head that it is likely to have, and so is seldom moved. */
uint8_t *lzd_records_room(struct lzd_records *records, const struct lzd_chunk_text *chunk,
                          size_t bound) {
    enum { SMALL = 4 << 20 }; /* The records of such a block seldom fill one huge page. */
    const struct lzd_buffer *buffer = &records->bytes->buffer;
    size_t capacity = buffer->capacity;
    uint8_t *room = lzd_bytes_room(records->allocator, records->bytes,
                                   MOST_HEAD + bound + LZD_CHECK_SIZE, records->expected_size);
    if (buffer->capacity != capacity && buffer->capacity < SMALL)
        lzd_buffer_expect_sparse(records->allocator, buffer);
    return room ? room + write_head(chunk, LZD_CODING_STORED, bound / 3, room) : NULL;
}

bool lzd_records_add(struct lzd_records *records, const struct lzd_chunk_text *chunk,
                     enum lzd_coding coding, const uint8_t *payload, size_t size) {
    uint8_t head[MOST_HEAD], *record = lzd_bytes_data(records->bytes) + records->bytes->size;
    size_t head_size = write_head(chunk, coding, size, head);
    if (record + head_size != payload)
        memmove(record + head_size, payload, size);
    memcpy(record, head, head_size);
    lzd_seal(record, head_size + size, chunk->crc);
    struct lzd_written made = {*chunk, coding, records->bytes->size,
                               head_size + size + LZD_CHECK_SIZE};
    records->bytes->size += made.size;
    return lzd_bytes_append(records->allocator, &records->written,
                            (struct lzd_view){(const uint8_t *)&made, sizeof made}, 0);
}

/* Stored text has no use for a filter. */
static bool add_short_plain(struct lzd_records *records, struct lzd_chunk_text chunk,
                            bool may_code) {
    uint8_t *payload = lzd_records_room(records, &chunk, chunk.size + LZD_PLAIN_MARGIN);
    if (!payload || !lzd_buffer_reserve(records->allocator, &records->scratch,
                                        chunk.size * sizeof(uint16_t) + LZD_WORD, 0, 0))
        return false;
    void *scratch = records->scratch.data;
    size_t size = may_code ? lzd_plain_encode(chunk.text, chunk.size, scratch, payload) : 0;
    bool has_filter = chunk.filter.kind != LZD_FILTER_NONE;
    if (size > 0 && size + (has_filter ? LZD_MAX_FILTER_PARAMETERS : 0) < chunk.size)
        return lzd_records_add(records, &chunk, LZD_CODING_HUFFMAN, payload, size);
    if (has_filter)
        lzd_filter_undo(chunk.filter, chunk.text, chunk.size, chunk.offset, scratch);
    lzd_stored_encode(has_filter ? scratch : chunk.text, chunk.size, payload);
    chunk.filter = (struct lzd_filter){0};
    return lzd_records_add(records, &chunk, LZD_CODING_STORED, payload, chunk.size);
}

/* Only a text without a filter can be too long for one chunk. */
bool lzd_records_add_plain(struct lzd_records *records, const struct lzd_chunk_text *chunk,
                           bool may_code) {
    struct lzd_chunk_text part = *chunk;
    part.crc = chunk->crc_before;
    for (uint32_t at = 0; at < chunk->size; at += part.size) {
        part.text = chunk->text + at;
        part.size = LZD_MIN(chunk->size - at, LZD_MAX_PLAIN_TEXT);
        part.crc =
            at + part.size == chunk->size ? chunk->crc : lzd_crc(part.crc, part.text, part.size);
        if (!add_short_plain(records, part, may_code))
            return false;
    }
    return true;
}

bool lzd_records_take_back(struct lzd_records *records, size_t first, uint32_t *taken_back) {
    size_t count;
    const struct lzd_written *written = lzd_records_written(records, &count);
    struct lzd_bytes *bytes = records->bytes, other = {0};
    size_t replaced = bytes->size - written[first].at;
    struct lzd_records again = {records->allocator, replaced + LZD_MAX_PLAIN_TEXT, .bytes = &other};
    uint32_t parsed = 0;
    bool ok = true;
    for (const struct lzd_written *one = written + first; one < written + count && ok; one++) {
        struct lzd_view same = {lzd_bytes_data(bytes) + one->at, one->size};
        parsed += lzd_is_parsed(one->coding) ? one->chunk.size : 0;
        ok = lzd_is_parsed(one->coding)
                 ? lzd_records_add_plain(&again, &one->chunk, true)
                 : lzd_bytes_append(records->allocator, &other, same, again.expected_size);
    }
    if (ok && other.size < replaced) {
        bytes->size = written[first].at;
        *taken_back += parsed;
        ok = lzd_bytes_append(records->allocator, bytes, lzd_bytes_view(&other), 0);
    }
    lzd_bytes_release(records->allocator, &other);
    lzd_records_release(&again);
    return ok;
}

bool lzd_records_keep_smaller(struct lzd_records *records) {
    struct lzd_written *first = records->written.buffer.data;
    struct lzd_written last = first[(records->written.size -= sizeof last) / sizeof last];
    records->bytes->size = last.at;
    if (last.size >= last.at - first->at)
        return false;
    uint8_t *bytes = lzd_bytes_data(records->bytes);
    memcpy(bytes + first->at, bytes + last.at, last.size);
    last.at = first->at;
    *first = last;
    records->written.size = sizeof last;
    records->bytes->size = last.at + last.size;
    return true;
}
