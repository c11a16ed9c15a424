/* frame.c - keeps a frame's account and its index, in memory that does not grow past 128 KiB */
#include "frame/frame.h"

#include "base/hash.h"

enum { LINK_SIZE = 4 };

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
        struct lzd_index_entry *entries = frame->index.data;
        frame->stride *= 2;
        for (size_t i = 0; i < entry_count(frame); i++)
            entries[i] = entries[2 * i + 1];
    }
    if (frame->blocks % frame->stride != 0)
        return true;
    size_t used = entry_count(frame) * sizeof(struct lzd_index_entry);
    if (!lzd_buffer_reserve(allocator, &frame->index, used + sizeof(struct lzd_index_entry),
                            2 * used, used))
        return false;
    ((struct lzd_index_entry *)frame->index.data)[entry_count(frame)] =
        (struct lzd_index_entry){frame->next, frame->link};
    return true;
}

bool lzd_frame_count_block(struct lzd_frame *frame, const struct lzd_allocator *allocator) {
    if (!index_next_block(frame, allocator))
        return false;
    frame->blocks++;
    frame->block = frame->next;
    frame->digest = 0;
    return true;
}

void lzd_frame_add_chunks(struct lzd_frame *frame, size_t size, uint32_t text_size) {
    frame->blocks = LZD_MAX(frame->blocks, 1);
    frame->next.position += size;
    frame->next.text_offset += text_size;
}

static struct lzd_record first_of(struct lzd_view chunks) {
    struct lzd_record chunk;
    const char *detail;
    lzd_record_read(chunks.data, chunks.size, &chunk, &detail);
    return chunk;
}

void lzd_frame_digest(struct lzd_frame *frame, struct lzd_view chunks) {
    while (chunks.size > 0) {
        size_t size = first_of(chunks).size;
        frame->digest = lzd_hash((struct lzd_view){chunks.data, size}, frame->digest);
        chunks = (struct lzd_view){chunks.data + size, chunks.size - size};
    }
}

uint32_t lzd_frame_next_link(const struct lzd_frame *frame) {
    uint8_t digest[sizeof frame->digest];
    lzd_store64(digest, frame->digest);
    return (uint32_t)lzd_hash((struct lzd_view){digest, sizeof digest}, frame->link);
}

struct lzd_record lzd_frame_expects(const struct lzd_frame *frame, enum lzd_record_kind kind) {
    uint64_t index_size = frame->index_at ? frame->next.position - frame->index_at : 0;
    return (struct lzd_record){.kind = kind,
                               .version = frame->version,
                               .descriptor = frame->descriptor,
                               .place = frame->next,
                               .frame_id = frame->id,
                               .link = frame->link,
                               .hash = frame->digest,
                               .index_size = (uint32_t)index_size};
}

/* ---- Writing ---- */

static size_t add_head(struct lzd_frame *frame, const struct lzd_record *record, uint8_t *out) {
    size_t size = lzd_record_write(record, out);
    frame->next.position += size;
    return size;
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
        header.chunk_check = lzd_short_frame_check(frame->version, frame->descriptor.needs.id,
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

size_t lzd_frame_add_seal(struct lzd_frame *frame, uint8_t out[LZD_SEAL_SIZE]) {
    struct lzd_record seal = lzd_frame_expects(frame, LZD_RECORD_SEAL);
    frame->link = lzd_frame_next_link(frame);
    return add_head(frame, &seal, out);
}

size_t lzd_frame_add_hash(struct lzd_frame *frame, uint64_t text_hash, uint8_t out[LZD_SEAL_SIZE]) {
    return add_head(frame, &(struct lzd_record){.kind = LZD_RECORD_HASH, .hash = text_hash}, out);
}

size_t lzd_frame_add_end(struct lzd_frame *frame, uint8_t out[LZD_MAX_HEAD]) {
    if (frame->is_short)
        return 0;
    struct lzd_record end = lzd_frame_expects(frame, LZD_RECORD_END);
    return add_head(frame, &end, out);
}

/* ---- The index ---- */

size_t lzd_frame_index_bound(const struct lzd_frame *frame) {
    return LZD_MAX_HEAD + entry_count(frame) * (2 * LZD_MAX_VARINT + LINK_SIZE) + LZD_CHECK_SIZE;
}

size_t lzd_frame_add_index(struct lzd_frame *frame, uint8_t *out) {
    struct lzd_record record = lzd_frame_expects(frame, LZD_RECORD_INDEX);
    const struct lzd_index_entry *entries = frame->index.data;
    uint8_t *body = out + LZD_MAX_HEAD, *end = body;
    struct lzd_place previous = {0};
    for (size_t i = 0; i < entry_count(frame); previous = entries[i++].place) {
        end += lzd_put_varint(end, entries[i].place.text_offset - previous.text_offset);
        end += lzd_put_varint(end, entries[i].place.position - previous.position);
        lzd_store32(end, entries[i].link);
        end += LINK_SIZE;
    }
    record.body_size = (size_t)(end - body);
    size_t head_size = lzd_record_write(&record, out);
    memmove(out + head_size, body, record.body_size);
    size_t size = lzd_record_append_check(out, head_size + record.body_size);
    frame->index_at = frame->next.position;
    frame->next.position += size;
    return size;
}

struct lzd_index_entries lzd_index_entries(const uint8_t *bytes, const struct lzd_record *index) {
    struct lzd_index_entries entries = {
        .fields = {.bytes = bytes + index->head_size, .size = index->body_size},
        .have_links = lzd_record_has_link(index)};
    if (!entries.have_links)
        entries.text_crc = lzd_fields_u32(&entries.fields);
    return entries;
}

bool lzd_index_next(struct lzd_index_entries *entries, struct lzd_index_entry *entry) {
    struct lzd_fields *in = &entries->fields;
    if (in->at == in->size)
        return false;
    entry->place.text_offset += lzd_fields_varint(in);
    entry->place.position += lzd_fields_varint(in);
    entry->link = entries->have_links ? lzd_fields_u32(in) : 0;
    return in->status == LZD_OK;
}

bool lzd_frame_has_entries(const struct lzd_frame *frame, struct lzd_index_entries entries) {
    const struct lzd_index_entry *counted = frame->index.data;
    struct lzd_index_entry entry = {0};
    for (size_t i = 0; i < entry_count(frame); i++)
        if (!lzd_index_next(&entries, &entry) ||
            entry.place.text_offset != counted[i].place.text_offset ||
            entry.place.position != counted[i].place.position ||
            !lzd_checks_agree(entry.link, counted[i].link))
            return false;
    return entries.fields.at == entries.fields.size;
}
