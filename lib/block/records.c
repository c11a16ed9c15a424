/*
 * records.c - puts a head and a check round each payload, and takes back halves that lost
 *
 * No later chunk needs a block's last chunks of halves, so at the end any number of them can be
 * written without halves instead. This bounds the size of an archive, whatever the plan thought.
 */
#include "block/records.h"

#include "policy/look.h"
#include "coding/plain/plain.h"

struct note {
    struct lzd_chunk_text chunk;
    enum lzd_coding coding;
    size_t at, size; /* of its record */
};

void lzd_records_release(struct lzd_records *records) {
    lzd_bytes_release(records->allocator, &records->notes);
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
    struct note note = {*chunk, coding, records->bytes->size, head_size + size + LZD_CHECK_SIZE};
    records->bytes->size += note.size;
    return lzd_bytes_append(records->allocator, &records->notes,
                            (struct lzd_view){(const uint8_t *)&note, sizeof note}, 0);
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

/* ---- Taking back halves ---- */

/* The size of a chunk's records without halves: no more than if stored, else as its start suggests.
 */
static size_t likely_plain_size(const struct lzd_chunk_text *chunk, bool may_code) {
    enum { SAMPLE = 16 << 10, CODE_LOSS = 128, LEAST_SHARE = 32 };
    uint8_t head[MOST_HEAD];
    uint32_t size = chunk->size, sample = LZD_MIN(size, SAMPLE);
    uint64_t coded =
        may_code ? (uint64_t)lzd_plain_estimate(chunk->text, sample) * size / sample : size;
    coded = LZD_MIN(size, LZD_MAX(coded + coded / CODE_LOSS, size / LEAST_SHARE));
    struct lzd_chunk_text part = {.size = LZD_MIN(size, LZD_MAX_PLAIN_TEXT)};
    size_t framing = write_head(&part, LZD_CODING_STORED, part.size, head) + LZD_CHECK_SIZE;
    return size / part.size * framing + (size_t)coded;
}

/* A short chunk that has shrunk well has little to gain, and a third of its time to lose. */
static bool is_worth_estimating(const struct note *note) {
    enum { SHORTEST_CODED = 256, SHORT_TEXT = 4 << 10, GOOD_RATIO = 4 };
    uint32_t size = note->chunk.size;
    return size >= SHORTEST_CODED && (size > SHORT_TEXT || note->size > size / GOOD_RATIO);
}

/*
 * The first of the chunks that would gain most without halves, or `count` if none would. Once the
 * later ones have lost more than a Huffman code could make up, the rest are only held to their
 * text.
 */
static size_t first_loser(const struct note *notes, size_t count, bool all_or_none) {
    enum { MOST_GAIN = 8 };
    size_t first = count;
    int64_t saving = 0, best = 0;
    for (size_t i = count; i-- > 0;) {
        if (!lzd_is_parsed(notes[i].coding))
            continue;
        bool may_code = !all_or_none && is_worth_estimating(&notes[i]) &&
                        -saving <= (int64_t)((notes[i].at - notes->at) / MOST_GAIN);
        saving += (int64_t)notes[i].size - (int64_t)likely_plain_size(&notes[i].chunk, may_code);
        if (saving > best) {
            best = saving;
            first = i;
        }
    }
    if (all_or_none)
        return saving > 0 ? 0 : count;
    return first;
}

bool lzd_records_take_back(struct lzd_records *records, bool all_or_none) {
    const struct note *notes = records->notes.buffer.data;
    size_t count = records->notes.size / sizeof *notes;
    size_t first = first_loser(notes, count, all_or_none);
    if (first == count)
        return true;
    struct lzd_bytes *bytes = records->bytes, other = {0};
    size_t replaced = bytes->size - notes[first].at;
    struct lzd_records again = {records->allocator, replaced + LZD_MAX_PLAIN_TEXT, .bytes = &other};
    bool ok = true;
    for (const struct note *note = notes + first; note < notes + count && ok; note++) {
        struct lzd_view same = {lzd_bytes_data(bytes) + note->at, note->size};
        ok = lzd_is_parsed(note->coding)
                 ? lzd_records_add_plain(&again, &note->chunk, true)
                 : lzd_bytes_append(records->allocator, &other, same, again.expected_size);
    }
    if (ok && other.size < replaced) {
        bytes->size = notes[first].at;
        ok = lzd_bytes_append(records->allocator, bytes, lzd_bytes_view(&other), 0);
    }
    lzd_bytes_release(records->allocator, &other);
    lzd_records_release(&again);
    return ok;
}
