/*
 * writer.c - the index, in notes that follow the blocks which they describe
 *
 *     header Open chunks seal Summ Memb*  header chunks seal Summ Memb* Cata ... index Cata end
 *
 * A catalog lists what has been written since the one before, so memory is bounded. A summary
 * depends on its own block alone, and so survives an edit elsewhere, as --rsyncable wants.
 */
#include "index/writer.h"

#include "base/hash.h"

enum {
    FULL_NOTE = 32 << 10,  /* A catalog or list ends once it has so many bytes. */
    TEXT_PER_CONTROL = 64, /* Noise has a control in 17 bytes, and programs more. */
    SIZE_FIELD = 4
};

void lzd_index_writer_reset(struct lzd_index_writer *writer) {
    lzd_tar_free(writer->tar);
    *writer = (struct lzd_index_writer){writer->allocator, .list = writer->list,
                                        .entries.buffer = writer->entries.buffer};
}

void lzd_index_writer_release(struct lzd_index_writer *writer) {
    lzd_tar_free(writer->tar);
    lzd_release(writer->allocator, writer->list);
    lzd_bytes_release(writer->allocator, &writer->entries);
}

/* Other data is not cut, which would put its records out of step with their filter. */
size_t lzd_cut_at_line(const uint8_t *text, size_t earliest, size_t size) {
    enum { LOOKED_AT = 1024 };
    size_t cut = size;
    while (cut >= earliest && text[cut - 1] != '\n')
        cut--;
    return cut < earliest || memchr(text + cut - LOOKED_AT, 0, size - cut + LOOKED_AT) ? size : cut;
}

/* ---- A block's notes ---- */

bool lzd_block_notes_begin(struct lzd_sketch *sketch, const struct lzd_allocator *allocator,
                           struct lzd_descriptor descriptor) {
    return lzd_sketch_begin(sketch, allocator, LZD_MIN(descriptor.block_log - 1u, LZD_MAX_GRID_LOG),
                            lzd_block_bound(descriptor) / TEXT_PER_CONTROL);
}

/*
 * With 1.44 bits for each cell the bitmap is half full, which tells the most. It gets fewer rather
 * than pass its share of the archive, and below a third of a bit it would tell next to nothing.
 */
static uint32_t choose_bitmap_size(const struct lzd_sketch *sketch, uint64_t coded_size) {
    enum { BYTES_PER_100_CELLS = 18, PERCENT_OF_ARCHIVE = 9, FREE = 64, MOST_CELLS_PER_BYTE = 24 };
    if (sketch->controls > sketch->card.block.size / TEXT_PER_CONTROL)
        return 0;
    uint64_t cells = lzd_sketch_count(sketch);
    uint64_t size = LZD_MIN(cells * BYTES_PER_100_CELLS, coded_size * PERCENT_OF_ARCHIVE) / 100;
    size = LZD_MIN(LZD_MAX(size, FREE), LZD_MAX_PAGES * LZD_PAGE_BITMAP);
    return cells <= size * MOST_CELLS_PER_BYTE ? (uint32_t)size : 0;
}

bool lzd_block_notes_finish(struct lzd_block_notes *notes, const struct lzd_sketch *sketch,
                            const struct lzd_allocator *allocator, uint64_t coded_size) {
    notes->card = lzd_sketch_card(sketch);
    notes->card.bitmap_size = choose_bitmap_size(sketch, coded_size);
    notes->summary.size = 0;
    if (!lzd_bytes_room(allocator, &notes->summary, lzd_summary_size(&notes->card), 0))
        return false;
    if ((notes->summary.size = lzd_summary_size(&notes->card)) > 0)
        lzd_sketch_draw(sketch, &notes->card, lzd_bytes_data(&notes->summary));
    return true;
}

static bool list_member(struct lzd_index_writer *writer, struct lzd_bytes *lists,
                        const struct lzd_member *member) {
    if (!writer->list && !(writer->list = lzd_allocate(writer->allocator, 1, sizeof *writer->list)))
        return false;
    if (lists->size == 0 || lists->size - writer->list_at >= FULL_NOTE) {
        if (!lzd_bytes_room(writer->allocator, lists, SIZE_FIELD, 0))
            return false;
        writer->list_at = lists->size += SIZE_FIELD;
        writer->list->end = writer->list->name_size = 0;
    }
    if (!lzd_member_write(writer->list, member, writer->allocator, lists))
        return false;
    lzd_store32(lzd_bytes_data(lists) + writer->list_at - SIZE_FIELD,
                (uint32_t)(lists->size - writer->list_at));
    return true;
}

bool lzd_index_writer_scan(struct lzd_index_writer *writer, struct lzd_block_notes *notes,
                           struct lzd_view text) {
    if (!writer->tar && lzd_tar_new(writer->allocator, &writer->tar) != LZD_OK)
        return false;
    const struct lzd_member *member;
    for (struct lzd_buffers rest = {.in = text.data, .in_size = text.size}; rest.in_size > 0;)
        if (lzd_tar_read(writer->tar, &rest, &member) != LZD_OK ||
            (member && !list_member(writer, &notes->lists, member)))
            return false;
    return true;
}

/* ---- Records ---- */

/* Its body is `lead` and `rest`. Returns its size. */
static size_t write_note(struct lzd_frame *frame, enum lzd_subject subject, struct lzd_view lead,
                         struct lzd_view rest, uint8_t *out) {
    struct lzd_record note = {
        .kind = LZD_RECORD_NOTE, .subject = subject, .body_size = lead.size + rest.size};
    size_t size = lzd_record_write(&note, out);
    if (lead.size > 0)
        memcpy(out + size, lead.data, lead.size);
    if (rest.size > 0)
        memcpy(out + size + lead.size, rest.data, rest.size);
    size = lzd_record_append_check(out, size + note.body_size);
    lzd_frame_add_aside(frame, size);
    return size;
}

size_t lzd_index_writer_open(struct lzd_frame *frame, uint8_t out[LZD_OPENING_ROOM]) {
    return write_note(frame, LZD_NOTE_OPENING, (struct lzd_view){0}, (struct lzd_view){0}, out);
}

static bool add_note(struct lzd_index_writer *writer, struct lzd_frame *frame,
                     enum lzd_subject subject, struct lzd_view lead, struct lzd_view rest,
                     struct lzd_bytes *out) {
    uint8_t *room =
        lzd_bytes_room(writer->allocator, out, LZD_OPENING_ROOM + lead.size + rest.size, 0);
    if (room)
        out->size += write_note(frame, subject, lead, rest, room);
    return room;
}

bool lzd_index_writer_add_catalog(struct lzd_index_writer *writer, struct lzd_frame *frame,
                                  bool is_last, struct lzd_bytes *out) {
    uint8_t lead[sizeof frame->id + 1 + LZD_MAX_VARINT];
    lzd_store32(lead, frame->id);
    lead[sizeof frame->id] = is_last ? (uint8_t)lzd_tar_state(writer->tar) : 0;
    size_t size = sizeof frame->id + 1;
    size += lzd_put_varint(lead + size, writer->catalog_at);
    struct lzd_view entries = lzd_bytes_view(&writer->entries);
    writer->catalog_at = frame->next.position;
    writer->entries.size = 0;
    return add_note(writer, frame, LZD_NOTE_CATALOG, (struct lzd_view){lead, size}, entries, out);
}

static bool add_summary(struct lzd_index_writer *writer, struct lzd_frame *frame, uint8_t *entry,
                        struct lzd_bytes *out) {
    struct lzd_card *card = &writer->waiting->card;
    const struct lzd_bytes *summary = &writer->waiting->summary;
    lzd_summary_add_checks(card, lzd_bytes_data(summary));
    if (summary->size > 0 && !add_note(writer, frame, LZD_NOTE_SUMMARY, (struct lzd_view){0},
                                       lzd_bytes_view(summary), out))
        return false;
    card->summary_at = frame->next.position - LZD_CHECK_SIZE - summary->size;
    writer->entries.size += lzd_card_write(card, entry);
    writer->stage = LZD_WRITE_LISTS;
    return true;
}

static bool add_list(struct lzd_index_writer *writer, struct lzd_frame *frame, uint8_t *entry,
                     struct lzd_bytes *out) {
    const uint8_t *field = lzd_bytes_data(&writer->waiting->lists) + writer->lists_written;
    struct lzd_view list = {field + SIZE_FIELD, lzd_load32(field)};
    uint8_t id[sizeof frame->id];
    lzd_store32(id, frame->id);
    entry[0] = LZD_LIST_ENTRY;
    lzd_store64(entry + 1, lzd_hash(list, 0));
    writer->entries.size +=
        1 + LZD_WORD + lzd_put_varint(entry + 1 + LZD_WORD, frame->next.position);
    writer->lists_written += SIZE_FIELD + list.size;
    return add_note(writer, frame, LZD_NOTE_MEMBERS, (struct lzd_view){id, sizeof id}, list, out);
}

bool lzd_index_writer_next(struct lzd_index_writer *writer, struct lzd_frame *frame,
                           struct lzd_bytes *out) {
    struct lzd_block_notes *notes = writer->waiting;
    uint8_t *entry = lzd_bytes_room(writer->allocator, &writer->entries, LZD_MAX_CATALOG_ENTRY, 0);
    uint8_t *seal = lzd_bytes_room(writer->allocator, out, LZD_SEAL_SIZE, 0);
    if (!entry || !seal)
        return false;
    if (writer->stage == LZD_WRITE_SEAL) {
        notes->card.digest = frame->digest;
        notes->card.seal_at = frame->next.position;
        out->size += lzd_frame_add_seal(frame, seal);
        writer->stage = LZD_WRITE_SUMMARY;
        return true;
    }
    if (writer->stage == LZD_WRITE_SUMMARY)
        return add_summary(writer, frame, entry, out);
    if (writer->entries.size >= FULL_NOTE)
        return lzd_index_writer_add_catalog(writer, frame, false, out);
    if (writer->lists_written < notes->lists.size)
        return add_list(writer, frame, entry, out);
    notes->lists.size = writer->lists_written = 0;
    writer->stage = LZD_WRITE_SEAL;
    writer->waiting = NULL;
    return true;
}
