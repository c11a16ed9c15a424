/*
 * search.c - finds landmarks, and tells which frame they belong to
 *
 * Each byte is looked at once, and a head is read only where a landmark's tag stands. Stored bytes
 * are shifted, so an archive inside the archive shows no landmarks.
 *
 * A landmark is of the same frame if it counts its position from the same start, or else if it has
 * the same id: then bytes were inserted, removed, repeated or moved. Records of version 1 that lack
 * an id are judged by whether a frame of their own could have started among the bytes passed over.
 */
#include "frame/search.h"

enum { MOST_READ_AHEAD = 1 << 16 };

void lzd_search_begin(struct lzd_walker *walker, struct lzd_place sound) {
    struct lzd_frame *frame = &walker->frame;
    frame->next.text_offset = sound.text_offset - walker->facts.text_before;
    if (frame->version < 2 && walker->facts.is_open && frame->next.text_offset == 0)
        walker->facts.has_id = false; /* Its one witness is a chunk that may be broken. */
    walker->lost_at = sound.position;
    walker->at = LZD_MAX(LZD_MAX(sound.position, walker->search_from), walker->source.dropped);
}

/* ---- Whose landmark? ---- */

static bool counts_from_same_start(const struct lzd_walker *walker) {
    return walker->search_from > 0 &&
           walker->at - walker->record.place.position == walker->facts.start;
}

static bool could_start_in_gap(const struct lzd_walker *walker) {
    return walker->record.place.position <= walker->at - walker->lost_at;
}

static bool has_same_id(const struct lzd_walker *walker) {
    return walker->record.has_id && walker->record.frame_id == walker->frame.id;
}

/* Where the landmark's frame starts if none of its bytes is missing, or 0 if some must be. */
static uint64_t stated_start(const struct lzd_walker *walker) {
    return walker->at - LZD_MIN(walker->record.place.position, walker->at);
}

/* Of a frame whose end has been seen, records can still come: again, or out of order. */
static bool is_late(const struct lzd_walker *walker) {
    const struct lzd_record *landmark = &walker->record;
    uint64_t offset = landmark->place.text_offset, size = walker->facts.text_size;
    return (has_same_id(walker) || !landmark->has_id) && stated_start(walker) < walker->facts.end &&
           (landmark->kind == LZD_RECORD_BLOCK ? offset < size : offset == size);
}

/* A stretch that is repeated across the start of a frame brings back the one before. */
static bool is_of_frame_before(const struct lzd_walker *walker) {
    return walker->record.has_id && !has_same_id(walker) &&
           walker->record.frame_id == walker->facts.id_before;
}

static bool is_of_same_frame(const struct lzd_walker *walker) {
    const struct lzd_record *landmark = &walker->record;
    const struct lzd_frame_facts *facts = &walker->facts;
    if (walker->search_from == 0)
        return false;
    if (walker->frame.is_short) /* A broken header of any frame may look like a short one. */
        return walker->state == LZD_WALK_FRAME_START && !could_start_in_gap(walker) &&
               !is_of_frame_before(walker);
    if (landmark->kind == LZD_RECORD_FRAME)
        return facts->is_open && facts->lacks_header && has_same_id(walker);
    if (!facts->is_open)
        return is_late(walker);
    if (landmark->has_id && facts->has_id)
        return has_same_id(walker);
    if (is_of_frame_before(walker))
        return false;
    if (landmark->version && walker->frame.version && landmark->version != walker->frame.version)
        return false;
    uint64_t reached = walker->frame.next.text_offset;
    if (counts_from_same_start(walker) || has_same_id(walker) ||
        landmark->place.text_offset == reached)
        return true;
    if (landmark->kind != LZD_RECORD_END && could_start_in_gap(walker))
        return lzd_same_descriptor(landmark->descriptor, walker->frame.descriptor);
    return reached == 0 || (landmark->place.text_offset > reached && !could_start_in_gap(walker));
}

/* For a frame that starts at `start`. Only its own length vouches for a short frame's size. */
static enum lzd_relation relate_new_frame(const struct lzd_walker *walker, uint64_t start) {
    const struct lzd_frame_facts *facts = &walker->facts;
    bool is_in_short_frame = walker->frame.is_short && walker->lost_at < facts->end;
    bool is_next = is_in_short_frame ? start == facts->end : start <= facts->end;
    return is_next && !facts->is_open ? LZD_NEXT_FRAME : LZD_LATER_FRAME;
}

static enum lzd_relation relate(const struct lzd_walker *walker) {
    if (is_of_same_frame(walker))
        return LZD_SAME_FRAME;
    return is_of_frame_before(walker) ? LZD_LATER_FRAME
                                      : relate_new_frame(walker, stated_start(walker));
}

uint64_t lzd_search_text_before(const struct lzd_walker *walker, enum lzd_relation relation) {
    const struct lzd_frame_facts *facts = &walker->facts;
    bool is_unfinished = facts->is_open || (walker->frame.is_short && relation == LZD_LATER_FRAME);
    if (relation == LZD_SAME_FRAME)
        return facts->text_before;
    return facts->text_before + (is_unfinished ? walker->frame.next.text_offset : facts->text_size);
}

/* ---- Finding one ---- */

/* An end record's check is short, so it must also stand where a frame ends. */
static enum lzd_status believe_end(struct lzd_walker *walker) {
    if (counts_from_same_start(walker))
        return LZD_OK;
    struct lzd_view next;
    uint64_t after = walker->at + walker->record.size;
    enum lzd_status status = lzd_source_view(&walker->source, after, LZD_MAGIC_SIZE, &next);
    if (status != LZD_OK)
        return after == walker->source.size ? LZD_OK : status;
    bool is_padded = has_same_id(walker) && lzd_load32(next.data) == 0;
    return is_padded || lzd_starts_like_frame(next) ? LZD_OK : LZD_ERR_DAMAGED;
}

/* A short header's check is in its chunk's head. Coded bytes may hold a magic number by chance. */
static enum lzd_status believe_short_header(struct lzd_walker *walker) {
    struct lzd_record header = walker->record;
    struct lzd_view head;
    enum lzd_status status = lzd_walker_look(walker, walker->at + header.size);
    bool is_chunk = walker->record.kind == LZD_RECORD_CHUNK;
    if (status == LZD_OK)
        status = lzd_source_view_exactly(&walker->source, walker->at + header.size,
                                         walker->record.head_size, &head);
    walker->record = header;
    if (status == LZD_OK &&
        (!is_chunk || lzd_short_frame_check(header.version, header.descriptor.needs.id, head) !=
                          header.chunk_check))
        return LZD_ERR_DAMAGED;
    return status;
}

static enum lzd_status read_landmark(struct lzd_walker *walker) {
    enum lzd_status status = lzd_walker_look(walker, walker->at);
    if (status == LZD_OK && walker->record.kind == LZD_RECORD_END)
        return believe_end(walker);
    return status == LZD_OK && walker->record.is_short ? believe_short_header(walker) : status;
}

/* Move on to a landmark's tag. A seekable source is read in steps that grow with the gap. */
static enum lzd_status find_tag(struct lzd_walker *walker) {
    for (;;) {
        uint64_t gap = walker->source.read_at ? walker->at - walker->lost_at : 0;
        struct lzd_view view;
        enum lzd_status status = lzd_source_view(&walker->source, walker->at, 1, &view);
        size_t count = lzd_record_find_landmark(view.data, view.size);
        walker->at += count;
        lzd_source_drop(&walker->source, walker->at);
        if (status != LZD_OK || count < view.size)
            return status;
        status = gap ? lzd_source_view(&walker->source, walker->at,
                                       (size_t)LZD_MIN(gap, MOST_READ_AHEAD), &view)
                     : LZD_OK;
        if (lzd_is_system_error(status))
            return status;
    }
}

enum lzd_status lzd_search(struct lzd_walker *walker, enum lzd_relation *relation) {
    for (;; walker->at++) {
        enum lzd_status status = find_tag(walker);
        if (walker->at >= walker->source.size) {
            *relation = relate_new_frame(walker, walker->at);
            return LZD_DONE;
        }
        if (status == LZD_OK && (status = read_landmark(walker)) == LZD_OK) {
            *relation = relate(walker);
            return LZD_OK;
        }
        if (lzd_is_system_error(status) || lzd_walker_waits(walker, status))
            return lzd_walker_fail(walker, status, walker->at, "");
    }
}

bool lzd_search_holds_frame(const struct lzd_walker *walker) {
    const struct lzd_source *source = &walker->source;
    struct lzd_view held = lzd_bytes_view(&source->held);
    for (size_t at = (size_t)(walker->at - source->held_at) + 1; at < held.size; at++) {
        struct lzd_record header;
        const char *detail;
        if (held.data[at] == lzd_magic[0] &&
            lzd_record_read(held.data + at, held.size - at, &header, &detail) == LZD_OK)
            return true;
    }
    return false;
}
