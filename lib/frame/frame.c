/* frame.c - keeps a frame's account and its index, in memory that does not grow past 64 KiB */
#include "frame/frame.h"

#include "base/word.h"

enum { TEXT_CRC_SIZE = 4 };

void lzd_frame_begin(struct lzd_frame *frame, struct lzd_descriptor descriptor) {
    *frame = (struct lzd_frame){.descriptor = descriptor,
                                .version = LZD_FORMAT_VERSION,
                                .stride = 1,
                                .index = frame->index};
}

void lzd_frame_release(struct lzd_frame *frame, const struct lzd_allocator *allocator) {
    lzd_buffer_release(allocator, &frame->index);
}

/* ---- Keeping the account ---- */

static size_t entry_count(const struct lzd_frame *frame) {
    return frame->blocks ? (size_t)((frame->blocks - 1) / frame->stride) : 0;
}

static bool index_next_block(struct lzd_frame *frame, const struct lzd_allocator *allocator) {
    if (frame->blocks == frame->stride * LZD_MAX_INDEXED_BLOCKS) {
        struct lzd_place *entries = frame->index.data;
        frame->stride *= 2;
        for (size_t i = 0; i < entry_count(frame); i++)
            entries[i] = entries[2 * i + 1];
    }
    if (frame->blocks % frame->stride != 0)
        return true;
    size_t used = entry_count(frame) * sizeof(struct lzd_place);
    if (!lzd_buffer_reserve(allocator, &frame->index, used + sizeof(struct lzd_place), 2 * used,
                            used))
        return false;
    ((struct lzd_place *)frame->index.data)[entry_count(frame)] = frame->next;
    return true;
}

bool lzd_frame_count_block(struct lzd_frame *frame, const struct lzd_allocator *allocator) {
    if (!index_next_block(frame, allocator))
        return false;
    frame->blocks++;
    frame->block = frame->next;
    return true;
}

void lzd_frame_add_chunks(struct lzd_frame *frame, size_t size, uint32_t text_size) {
    frame->blocks = LZD_MAX(frame->blocks, 1);
    frame->next.position += size;
    frame->next.text_offset += text_size;
}

struct lzd_record lzd_frame_expects(const struct lzd_frame *frame, enum lzd_record_kind kind) {
    uint64_t index_size = frame->index_at ? frame->next.position - frame->index_at : 0;
    return (struct lzd_record){.kind = kind,
                               .version = frame->version,
                               .descriptor = frame->descriptor,
                               .place = frame->next,
                               .frame_id = frame->id,
                               .index_size = (uint32_t)index_size};
}

/* ---- Writing ---- */

static size_t add_head(struct lzd_frame *frame, const struct lzd_record *record, uint8_t *out) {
    size_t size = lzd_record_write(record, out);
    frame->next.position += size;
    return size;
}

static struct lzd_record first_of(struct lzd_view chunks) {
    struct lzd_record chunk;
    const char *detail;
    lzd_record_read(chunks.data, chunks.size, &chunk, &detail);
    return chunk;
}

static bool suits_short_frame(struct lzd_descriptor descriptor) {
    return descriptor.block_log == LZD_MIN_BLOCK_LOG && !descriptor.is_protected &&
           descriptor.needs.window == 0 && descriptor.needs.kind != LZD_OLD_VERSION;
}

size_t lzd_frame_add_header(struct lzd_frame *frame, struct lzd_view chunks, bool are_all,
                            uint8_t out[LZD_MAX_HEAD]) {
    struct lzd_record header = lzd_frame_expects(frame, LZD_RECORD_FRAME);
    if (chunks.size > 0) {
        struct lzd_record chunk = first_of(chunks);
        header.frame_id = frame->id = lzd_seal_of(chunks.data, chunk.size);
        header.is_short = frame->is_short =
            are_all && chunk.size == chunks.size && suits_short_frame(frame->descriptor);
        header.chunk_check = lzd_short_frame_check(frame->descriptor.needs.id,
                                                   (struct lzd_view){chunks.data, chunk.head_size});
    }
    return add_head(frame, &header, out);
}

size_t lzd_frame_add_block(struct lzd_frame *frame, const struct lzd_allocator *allocator,
                           struct lzd_view chunks, uint8_t out[LZD_MAX_HEAD]) {
    struct lzd_record header = lzd_frame_expects(frame, LZD_RECORD_BLOCK);
    header.chunk_check = lzd_seal_of(chunks.data, first_of(chunks).size);
    return lzd_frame_count_block(frame, allocator) ? add_head(frame, &header, out) : 0;
}

size_t lzd_frame_add_end(struct lzd_frame *frame, uint8_t out[LZD_MAX_HEAD]) {
    if (frame->is_short)
        return 0;
    struct lzd_record end = lzd_frame_expects(frame, LZD_RECORD_END);
    return add_head(frame, &end, out);
}

/* ---- The index ---- */

size_t lzd_frame_index_bound(const struct lzd_frame *frame) {
    return LZD_MAX_HEAD + TEXT_CRC_SIZE + entry_count(frame) * 2 * LZD_MAX_VARINT + LZD_CHECK_SIZE;
}

size_t lzd_frame_add_index(struct lzd_frame *frame, uint8_t *out) {
    struct lzd_record record = lzd_frame_expects(frame, LZD_RECORD_INDEX);
    const struct lzd_place *entries = frame->index.data;
    uint8_t *body = out + LZD_MAX_HEAD;
    lzd_store32(body, frame->text_crc);
    record.body_size = TEXT_CRC_SIZE;
    struct lzd_place previous = {0};
    for (size_t i = 0; i < entry_count(frame); previous = entries[i++]) {
        record.body_size +=
            lzd_put_varint(body + record.body_size, entries[i].text_offset - previous.text_offset);
        record.body_size +=
            lzd_put_varint(body + record.body_size, entries[i].position - previous.position);
    }
    size_t head_size = lzd_record_write(&record, out);
    memmove(out + head_size, body, record.body_size);
    lzd_seal(out, head_size + record.body_size, 0);
    size_t size = head_size + record.body_size + LZD_CHECK_SIZE;
    frame->index_at = frame->next.position;
    frame->next.position += size;
    return size;
}

static struct lzd_fields index_body(const uint8_t *bytes, const struct lzd_record *index) {
    return (struct lzd_fields){.bytes = bytes + index->head_size, .size = index->body_size};
}

uint32_t lzd_index_text_crc(const uint8_t *bytes, const struct lzd_record *index) {
    struct lzd_fields body = index_body(bytes, index);
    return lzd_fields_u32(&body);
}

struct lzd_fields lzd_index_entries(const uint8_t *bytes, const struct lzd_record *index) {
    struct lzd_fields body = index_body(bytes, index);
    lzd_fields_u32(&body);
    return body;
}

bool lzd_index_next(struct lzd_fields *entries, struct lzd_place *place) {
    if (entries->at == entries->size)
        return false;
    place->text_offset += lzd_fields_varint(entries);
    place->position += lzd_fields_varint(entries);
    return entries->status == LZD_OK;
}

bool lzd_frame_has_entries(const struct lzd_frame *frame, struct lzd_fields entries) {
    const struct lzd_place *counted = frame->index.data;
    struct lzd_place place = {0};
    for (size_t i = 0; i < entry_count(frame); i++)
        if (!lzd_index_next(&entries, &place) || place.text_offset != counted[i].text_offset ||
            place.position != counted[i].position)
            return false;
    return entries.at == entries.size;
}
