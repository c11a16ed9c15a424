/*
 * map.c - maps a seekable archive without decoding it
 *
 * An end record says where its frame and its index start, so the frames are read from the last to
 * the first. The index is only a hint. Each block header states its own place in the frame, and is
 * believed over it; and a frame's size is confirmed by walking from its last listed block to its
 * end. That takes a few reads a frame.
 *
 * If any of that fails, the walk from the front reads every record's head, and searches past each
 * fault. So damage hides only its own block, unless it leaves the size of a frame unknown. A frame
 * of a later format, or one that has blocks of two archives, ends the map.
 */
#include "frame/map.h"

#include "frame/links.h"
#include "frame/search.h"

#include <stdlib.h>

enum { SCAN_SIZE = 1 << 16 };

static void begin(struct lzd_map *map, struct lzd_walker *walker) {
    *map = (struct lzd_map){.checkpoints.buffer = map->checkpoints.buffer};
    lzd_walker_reset(walker);
    walker->skims = true;
}

static enum lzd_status add(struct lzd_map *map, struct lzd_walker *walker,
                           struct lzd_checkpoint checkpoint) {
    struct lzd_view bytes = {(const uint8_t *)&checkpoint, sizeof checkpoint};
    if (lzd_bytes_append(walker->source.allocator, &map->checkpoints, bytes, 0))
        return LZD_OK;
    return lzd_walker_fail(walker, LZD_ERR_MEMORY, checkpoint.block.position, "");
}

static int compare_checkpoints(const void *first, const void *second) {
    const struct lzd_checkpoint *one = first, *other = second;
    struct lzd_place a = one->block, b = other->block;
    if (a.text_offset != b.text_offset)
        return a.text_offset < b.text_offset ? -1 : 1;
    return (a.position > b.position) - (a.position < b.position);
}

static void sort(struct lzd_map *map) {
    if (lzd_map_count(map) > 1)
        qsort(lzd_map_at(map, 0), lzd_map_count(map), sizeof(struct lzd_checkpoint),
              compare_checkpoints);
}

size_t lzd_map_count_before(const struct lzd_map *map, uint64_t text_offset) {
    size_t before = 0;
    for (size_t after = lzd_map_count(map); before < after;) {
        size_t middle = before + (after - before) / 2;
        if (lzd_map_at(map, middle)->block.text_offset < text_offset)
            before = middle + 1;
        else
            after = middle;
    }
    return before;
}

/* ---- From the indexes ---- */

static enum lzd_status require(bool condition) { return condition ? LZD_OK : LZD_ERR_DAMAGED; }

static enum lzd_status view_exactly(struct lzd_walker *walker, uint64_t offset, size_t size,
                                    struct lzd_view *view) {
    enum lzd_status status = lzd_source_view_exactly(&walker->source, offset, size, view);
    return status == LZD_OK ? status : lzd_walker_fail(walker, status, offset, "");
}

enum lzd_status lzd_map_skip_padding(struct lzd_walker *walker, uint64_t *end) {
    for (size_t step = 1; *end > 0; step = SCAN_SIZE) {
        struct lzd_view view;
        size_t size = (size_t)LZD_MIN(step, *end);
        enum lzd_status status = view_exactly(walker, *end - size, size, &view);
        if (status != LZD_OK)
            return status;
        for (; size > 0; size--, --*end)
            if (view.data[size - 1] != 0)
                return LZD_OK;
    }
    return LZD_OK;
}

enum lzd_status lzd_map_read_end(struct lzd_walker *walker, uint64_t end,
                                 struct lzd_record *record) {
    struct lzd_view view;
    size_t size = (size_t)LZD_MIN(LZD_MAX_HEAD, end);
    enum lzd_status status = view_exactly(walker, end - size, size, &view);
    return status != LZD_OK ? status
                            : require(lzd_record_read_end_backward(view.data, view.size, record));
}

/* The link that an index states at the end of the latest checkpoint's stretch. */
static void bind_latest(struct lzd_map *map, const struct lzd_record *index, uint64_t text_offset,
                        uint32_t link) {
    struct lzd_checkpoint *latest = lzd_map_at(map, lzd_map_count(map) - 1);
    latest->text_end = lzd_record_has_link(index) ? text_offset : 0;
    latest->end_link = link;
}

/* Add the entries of the index that `end` points to. *last is the frame's start, then the last. */
static enum lzd_status read_index(struct lzd_map *map, struct lzd_walker *walker,
                                  const struct lzd_record *end, struct lzd_checkpoint *last) {
    const struct lzd_record *index = &walker->record;
    struct lzd_view view;
    struct lzd_place frame = last->block, previous = {0};
    uint64_t within = end->place.position - end->index_size;
    enum lzd_status status = lzd_walker_look(walker, frame.position + within);
    if (status == LZD_OK)
        status = require(index->kind == LZD_RECORD_INDEX && end->place.text_offset > 0);
    if (status == LZD_OK)
        status = view_exactly(walker, frame.position + within, index->size, &view);
    if (status != LZD_OK)
        return status;
    struct lzd_index_entries entries = lzd_index_entries(view.data, index);
    for (struct lzd_index_entry entry = {0}; lzd_index_next(&entries, &entry);
         previous = entry.place) {
        struct lzd_place place = entry.place;
        if (place.text_offset <= previous.text_offset ||
            place.text_offset >= end->place.text_offset || place.position <= previous.position ||
            place.position >= within)
            return LZD_ERR_DAMAGED;
        bind_latest(map, index, place.text_offset, entry.link);
        *last = (struct lzd_checkpoint){
            .block = {frame.text_offset + place.text_offset, frame.position + place.position},
            .frame_text = frame.text_offset,
            .has_id = true,
            .frame_id = index->frame_id};
        if ((status = add(map, walker, *last)) != LZD_OK)
            return status;
    }
    bind_latest(map, index, end->place.text_offset, index->link);
    return require(entries.fields.status == LZD_OK);
}

/* A frame's last parity is many records of one size, up to the end record: read only two. */
static void leap_over_parity(struct lzd_walker *walker, uint64_t end_at) {
    uint64_t size = walker->record.size, left = end_at - LZD_MIN(end_at, walker->at);
    uint64_t count = left % size == 0 ? left / size : 0;
    if (walker->state == LZD_WALK_BEFORE_END && walker->is_after_parity && count > 1) {
        lzd_frame_add_aside(&walker->frame, (size_t)((count - 1) * size));
        walker->at += (count - 1) * size;
    }
}

/* Whether the records from a checkpoint on are sound, and their frame ends just at `end`. */
static enum lzd_status confirm(struct lzd_walker *walker, const struct lzd_checkpoint *from,
                               uint64_t end, size_t end_size) {
    enum lzd_status status = lzd_walker_jump(walker, from);
    while (status == LZD_OK && walker->state != LZD_WALK_BETWEEN_FRAMES) {
        leap_over_parity(walker, end - end_size);
        status = lzd_walk_on(walker);
    }
    return status != LZD_OK ? status : require(walker->at == end && !walker->frame.is_short);
}

/* Add the frame that ends at *end, and lower *end to its start. Text offsets count from the end. */
static enum lzd_status read_frame(struct lzd_map *map, struct lzd_walker *walker, uint64_t *end) {
    struct lzd_record record;
    enum lzd_status status = lzd_map_read_end(walker, *end, &record);
    if (status != LZD_OK)
        return status;
    if (record.place.position > *end - record.size ||
        record.place.text_offset > INT64_MAX - map->text_size)
        return LZD_ERR_DAMAGED;
    map->text_size += record.place.text_offset;
    uint64_t start = *end - record.size - record.place.position;
    struct lzd_checkpoint last = {.block = {-map->text_size, start},
                                  .frame_text = -map->text_size,
                                  .has_id = record.has_id,
                                  .frame_id = record.frame_id};
    status = start > 0 ? lzd_walker_look(walker, start) : LZD_OK;
    if (status == LZD_OK && record.place.text_offset > 0)
        status = add(map, walker, last);
    if (status == LZD_OK && record.index_size > 0)
        status = read_index(map, walker, &record, &last);
    if (status == LZD_OK)
        status = confirm(walker, &last, *end, record.size);
    *end = start;
    return status;
}

enum lzd_status lzd_map_read(struct lzd_map *map, struct lzd_walker *walker) {
    begin(map, walker);
    uint64_t end = walker->source.size;
    enum lzd_status status = lzd_walk_on(walker);
    if (status == LZD_OK)
        status = lzd_map_skip_padding(walker, &end);
    while (status == LZD_OK && end > 0)
        status = read_frame(map, walker, &end);
    for (size_t i = 0; i < lzd_map_count(map); i++) {
        lzd_map_at(map, i)->block.text_offset += map->text_size;
        lzd_map_at(map, i)->frame_text += map->text_size;
    }
    sort(map);
    return status == LZD_OK || lzd_is_system_error(status) ? status : LZD_ERR_DAMAGED;
}

/* ---- By walking ---- */

struct walk {
    struct lzd_map *map;
    struct lzd_walker *walker;
    bool goes_on;
    struct lzd_place sound; /* at the latest header, or after the latest frame */
    size_t earlier_count;   /* of checkpoints before the latest frame */
    struct lzd_links links;
};

/* Nothing says which of its blocks are the right ones, so none of the frame is mapped. */
static enum lzd_status give_up_mixed_frame(struct walk *walk) {
    struct lzd_map *map = walk->map;
    const struct lzd_walker *walker = walk->walker;
    map->checkpoints.size = walk->earlier_count * sizeof(struct lzd_checkpoint);
    map->text_size = walker->facts.text_before;
    map->end_fault =
        (struct lzd_fault){LZD_ERR_DAMAGED, walker->at - walker->record.size, 0, lzd_two_versions};
    return LZD_DONE;
}

static enum lzd_status note_record(struct walk *walk, bool is_new_frame) {
    struct lzd_walker *walker = walk->walker;
    enum lzd_record_kind kind = walker->record.kind;
    if (is_new_frame) {
        walk->earlier_count = lzd_map_count(walk->map);
        lzd_links_begin_frame(&walk->links);
    }
    enum lzd_status status = lzd_links_take(&walk->links, walker);
    if (status != LZD_OK)
        return status == LZD_ERR_DAMAGED ? give_up_mixed_frame(walk) : status;
    if (lzd_record_is_aside(&walker->record) || kind == LZD_RECORD_SEAL || kind == LZD_RECORD_HASH)
        return LZD_OK;
    struct lzd_place place = lzd_walker_place(walker);
    bool is_stated = kind != LZD_RECORD_CHUNK || walker->frame.is_short;
    if (is_stated)
        walk->map->text_size = LZD_MAX(walk->map->text_size, place.text_offset);
    if (walker->state == LZD_WALK_BETWEEN_FRAMES && !walker->frame.is_short)
        walk->sound = place;
    else if (kind != LZD_RECORD_CHUNK)
        walk->sound = (struct lzd_place){place.text_offset, place.position - walker->record.size};
    return lzd_record_is_header(&walker->record) ? add(walk->map, walker, walker->block) : LZD_OK;
}

/* The size of the text up to the last chunk after a checkpoint that ends by `end`. */
static enum lzd_status measure(struct lzd_walker *walker, struct lzd_checkpoint from, uint64_t end,
                               uint64_t *text_size) {
    enum lzd_status status = lzd_walker_jump(walker, &from);
    for (*text_size = from.block.text_offset; status == LZD_OK && walker->at <= end;) {
        *text_size = lzd_walker_place(walker).text_offset;
        status = lzd_walk_on(walker);
    }
    return lzd_is_system_error(status) ? status : LZD_OK;
}

/* The search has left a frame, and the size of the text so far is in doubt. */
static enum lzd_status leave_in_doubt(struct walk *walk, struct lzd_fault fault, bool is_at_end) {
    struct lzd_walker *walker = walk->walker;
    struct lzd_map *map = walk->map;
    struct lzd_frame_facts facts = walker->facts;
    uint64_t found_at = walker->at, whole_size = 0;
    bool is_unfinished = facts.is_open || found_at < facts.end;
    bool is_at_header = !is_at_end && walker->record.kind == LZD_RECORD_FRAME;
    map->unfinished += is_unfinished && !facts.lacks_header &&
                       (is_at_end ? fault.status == LZD_ERR_TRUNCATED : is_at_header);
    if (facts.lacks_header && facts.is_open && !is_at_end) { /* They may be of any frame. */
        map->checkpoints.size = walk->earlier_count * sizeof(struct lzd_checkpoint);
        map->text_size = facts.text_before;
    } else if (is_unfinished) {
        enum lzd_status status = measure(walker, walker->block, found_at, &whole_size);
        if (status != LZD_OK)
            return status;
        map->text_size = facts.is_open ? LZD_MAX(map->text_size, whole_size) : whole_size;
    }
    if (walk->goes_on && is_unfinished && is_at_header && !facts.lacks_header) {
        walker->at = found_at;
        return lzd_walker_look(walker, found_at);
    }
    map->end_fault = fault;
    if (fault.status == LZD_ERR_TRAILING && !is_at_end)
        map->end_fault.status = LZD_ERR_DAMAGED;
    return LZD_DONE;
}

/* Input that does not start as an archive is searched only if it ends as one. */
static enum lzd_status judge_start(struct lzd_walker *walker) {
    struct lzd_fault fault = walker->fault;
    enum lzd_status status = LZD_OK;
    if (fault.status == LZD_ERR_UNSUPPORTED || walker->source.size < LZD_MAX_HEAD)
        return fault.status;
    if (fault.status == LZD_ERR_FOREIGN)
        status = lzd_map_read_end(walker, walker->source.size, &(struct lzd_record){0});
    return status == LZD_ERR_DAMAGED ? fault.status : status;
}

static enum lzd_status pass_fault(struct walk *walk) {
    struct lzd_walker *walker = walk->walker;
    struct lzd_fault fault = walker->fault;
    enum lzd_relation relation = LZD_SAME_FRAME;
    enum lzd_status status = walker->search_from == 0 ? judge_start(walker) : LZD_OK;
    if (status != LZD_OK)
        return status;
    if (fault.status == LZD_ERR_UNSUPPORTED && walker->state == LZD_WALK_BETWEEN_FRAMES) {
        walk->map->end_fault = fault;
        return LZD_DONE;
    }
    if (walk->map->faults++ == 0)
        walk->map->first_fault = fault;
    bool is_after_short_frame = fault.status == LZD_ERR_TRAILING && walker->frame.is_short;
    lzd_search_begin(walker, walk->sound);
    if ((status = lzd_search(walker, &relation)) > LZD_DONE)
        return status;
    if (status == LZD_DONE && is_after_short_frame && walker->at > walker->facts.end) {
        walk->map->end_fault = fault;
        return status;
    }
    if (status == LZD_OK && relation == LZD_NEXT_FRAME && walker->record.kind == LZD_RECORD_FRAME &&
        walker->record.has_id && walker->record.frame_id == walker->frame.id &&
        walker->at < walker->facts.end)
        relation = LZD_LATER_FRAME; /* It may be the same again, and then its text is not new. */
    uint64_t text_before = lzd_search_text_before(walker, relation);
    if (relation == LZD_LATER_FRAME) {
        status = leave_in_doubt(walk, fault, status == LZD_DONE);
        text_before = walk->map->text_size;
    }
    if (status != LZD_OK)
        return status;
    if (walker->record.place.text_offset > INT64_MAX - LZD_MIN(text_before, INT64_MAX)) {
        walk->map->end_fault = fault;
        return LZD_DONE;
    }
    lzd_walker_enter(walker, relation != LZD_SAME_FRAME, text_before);
    return note_record(walk, relation != LZD_SAME_FRAME);
}

enum lzd_status lzd_map_walk(struct lzd_map *map, struct lzd_walker *walker, bool goes_on) {
    begin(map, walker);
    struct walk walk = {.map = map, .walker = walker, .goes_on = goes_on};
    enum lzd_status status;
    do {
        status = lzd_walk_on(walker);
        if (status == LZD_OK)
            status = note_record(&walk, walker->record.kind == LZD_RECORD_FRAME);
        else if (status != LZD_DONE && !lzd_is_system_error(status))
            status = pass_fault(&walk);
    } while (status == LZD_OK);
    sort(map);
    return status == LZD_DONE ? LZD_OK : status;
}
