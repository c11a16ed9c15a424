/* frame.c - keeps a frame's account and its index, in memory that does not grow past 64 KiB */
#include "frame/frame.h"

#include "base/word.h"

enum { TEXT_CRC_SIZE = 4 };

void lzd_frame_begin(struct lzd_frame *frame, struct lzd_descriptor descriptor) {
    *frame = (struct lzd_frame){.descriptor = descriptor,
                                .next.position = LZD_FRAME_HEADER_SIZE,
                                .stride = 1,
                                .index = frame->index};
}

void lzd_frame_release(struct lzd_frame *frame, const struct lzd_allocator *allocator) {
    lzd_buffer_release(allocator, &frame->index);
}

void lzd_frame_add_chunks(struct lzd_frame *frame, size_t size, uint32_t text_size,
                          uint32_t first_check) {
    if (frame->blocks == 0) {
        frame->id = first_check;
        frame->blocks = 1;
    }
    frame->next.position += size;
    frame->next.text_offset += text_size;
}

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

static struct lzd_record next_record(const struct lzd_frame *frame, enum lzd_record_kind kind) {
    return (struct lzd_record){.kind = kind,
                               .descriptor = frame->descriptor,
                               .place = frame->next,
                               .frame_id = frame->id,
                               .index_size = frame->index_size};
}

static size_t add_head(struct lzd_frame *frame, enum lzd_record_kind kind, uint8_t *out) {
    struct lzd_record record = next_record(frame, kind);
    size_t size = lzd_record_write(&record, out);
    frame->next.position += size;
    return size;
}

size_t lzd_frame_add_block(struct lzd_frame *frame, const struct lzd_allocator *allocator,
                           uint8_t out[LZD_MAX_HEAD]) {
    if (!index_next_block(frame, allocator))
        return 0;
    frame->blocks++;
    frame->block = frame->next;
    return add_head(frame, LZD_RECORD_BLOCK, out);
}

size_t lzd_frame_add_end(struct lzd_frame *frame, uint8_t out[LZD_MAX_HEAD]) {
    return add_head(frame, LZD_RECORD_END, out);
}

size_t lzd_frame_index_bound(const struct lzd_frame *frame) {
    return LZD_MAX_HEAD + TEXT_CRC_SIZE + entry_count(frame) * 2 * LZD_MAX_VARINT + LZD_CHECK_SIZE;
}

size_t lzd_frame_add_index(struct lzd_frame *frame, uint8_t *out) {
    struct lzd_record record = next_record(frame, LZD_RECORD_INDEX);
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
    frame->index_size = (uint32_t)(head_size + record.body_size + LZD_CHECK_SIZE);
    frame->next.position += frame->index_size;
    return frame->index_size;
}

size_t lzd_index_and_end_size(const struct lzd_record *index) {
    struct lzd_record end = {
        .kind = LZD_RECORD_END, .place = index->place, .index_size = (uint32_t)index->size};
    uint8_t bytes[LZD_MAX_HEAD];
    end.place.position += index->size;
    return index->size + lzd_record_write(&end, bytes);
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
