/*
 * atlas.c - maps a seekable archive without decoding it
 *
 * An end record says where its frame and its index start, so the frames are read from the last to
 * the first. The index is only a hint. Each block header states its own place in the frame, and is
 * believed over it; and a frame's size is confirmed by walking from its last listed block to its
 * end. That takes a few reads a frame.
 *
 * If any of that fails, the walk from the front reads every record's head. Past a broken record it
 * looks for the next one that fits the same frame, so that damage hides only its own block.
 */
#include "stream/atlas.h"

#include "frame/frame.h"

enum { SCAN_SIZE = 1 << 16 };

static struct lzd_checkpoint *checkpoints(const struct lzd_atlas *atlas) {
    return atlas->checkpoints.buffer.data;
}

static size_t checkpoint_count(const struct lzd_atlas *atlas) {
    return atlas->checkpoints.size / sizeof(struct lzd_checkpoint);
}

static struct lzd_checkpoint checkpoint_in(struct lzd_place frame, struct lzd_place within) {
    return (struct lzd_checkpoint){
        {frame.text_offset + within.text_offset, frame.position + within.position}, frame};
}

static enum lzd_status add(struct lzd_atlas *atlas, struct lzd_source *source,
                           struct lzd_checkpoint checkpoint) {
    struct lzd_view bytes = {(const uint8_t *)&checkpoint, sizeof checkpoint};
    if (lzd_bytes_append(source->allocator, &atlas->checkpoints, bytes, 0))
        return LZD_OK;
    return lzd_source_fail(source, LZD_ERR_MEMORY, checkpoint.block.position, "");
}

const struct lzd_checkpoint *lzd_atlas_find(const struct lzd_atlas *atlas, uint64_t offset) {
    size_t before = 0;
    for (size_t after = checkpoint_count(atlas); before < after;) {
        size_t middle = before + (after - before) / 2;
        if (checkpoints(atlas)[middle].block.text_offset <= offset)
            before = middle + 1;
        else
            after = middle;
    }
    return before ? &checkpoints(atlas)[before - 1] : NULL;
}

enum lzd_status lzd_checkpoint_header(struct lzd_source *source, struct lzd_checkpoint checkpoint,
                                      struct lzd_record *header) {
    enum lzd_status status = lzd_source_head(source, checkpoint.block.position, header);
    if (status != LZD_OK)
        return status;
    struct lzd_place stated = checkpoint_in(checkpoint.frame, header->place).block;
    if ((header->kind == LZD_RECORD_FRAME || header->kind == LZD_RECORD_BLOCK) &&
        stated.position == checkpoint.block.position &&
        stated.text_offset == checkpoint.block.text_offset)
        return LZD_OK;
    return lzd_source_fail(source, LZD_ERR_DAMAGED, checkpoint.block.position,
                           "a block is out of place");
}

/* Lower *end past the zeros before it. */
static enum lzd_status skip_padding(struct lzd_source *source, uint64_t *end) {
    for (size_t step = 1; *end > 0; step = SCAN_SIZE) {
        struct lzd_view view;
        size_t size = (size_t)LZD_MIN(step, *end);
        enum lzd_status status = lzd_source_view(source, *end - size, size, &view);
        if (status != LZD_OK)
            return status;
        for (; size > 0; size--, --*end)
            if (view.data[size - 1] != 0)
                return LZD_OK;
    }
    return LZD_OK;
}

/* ---- From the indexes ---- */

static enum lzd_status require(bool condition) { return condition ? LZD_OK : LZD_ERR_DAMAGED; }

/* Whether the records from a checkpoint on lead exactly to `goal`. */
static enum lzd_status confirm(struct lzd_source *source, struct lzd_checkpoint from,
                               struct lzd_place goal) {
    struct lzd_record record;
    struct lzd_place at = from.block;
    enum lzd_status status = lzd_checkpoint_header(source, from, &record);
    while (status == LZD_OK && (at.position += record.size) < goal.position) {
        status = lzd_source_head(source, at.position, &record);
        if (status == LZD_OK && record.kind != LZD_RECORD_CHUNK)
            status = require(record.kind == LZD_RECORD_BLOCK);
        at.text_offset += record.text_size;
    }
    return status != LZD_OK
               ? status
               : require(at.position == goal.position && at.text_offset == goal.text_offset);
}

/* Add the entries of the index that `end` points to. *last is the frame's start, then the last. */
static enum lzd_status read_index(struct lzd_atlas *atlas, struct lzd_source *source,
                                  const struct lzd_record *end, struct lzd_checkpoint *last) {
    struct lzd_record index;
    struct lzd_view view;
    struct lzd_place place = {0}, previous = {0};
    uint64_t within = end->place.position - end->index_size, at = last->frame.position + within;
    enum lzd_status status = lzd_source_head(source, at, &index);
    if (status == LZD_OK)
        status = lzd_source_view(source, at, index.size, &view);
    if (status == LZD_OK)
        status = require(index.kind == LZD_RECORD_INDEX && view.size == end->index_size &&
                         index.size == view.size && index.place.position == within &&
                         index.place.text_offset == end->place.text_offset &&
                         lzd_is_sealed(view.data, view.size, 0));
    if (status != LZD_OK)
        return status;
    struct lzd_fields entries = lzd_index_entries(view.data, &index);
    for (; status == LZD_OK && lzd_index_next(&entries, &place); previous = place) {
        *last = checkpoint_in(last->frame, place);
        status = require(place.text_offset > previous.text_offset &&
                         place.text_offset < index.place.text_offset &&
                         place.position > previous.position && place.position < within);
        if (status == LZD_OK)
            status = add(atlas, source, *last);
    }
    return status != LZD_OK ? status : require(entries.status == LZD_OK);
}

static enum lzd_status read_end_before(struct lzd_source *source, uint64_t end,
                                       struct lzd_record *record) {
    struct lzd_view view;
    size_t size = (size_t)LZD_MIN(LZD_MAX_HEAD, end);
    enum lzd_status status = lzd_source_view(source, end - size, size, &view);
    return status != LZD_OK ? status
                            : require(lzd_record_read_end_backward(view.data, view.size, record) &&
                                      record->place.position <= end - record->size);
}

/* Add the frame that ends at *end, and lower *end to its start. Text offsets count from the end. */
static enum lzd_status read_frame(struct lzd_atlas *atlas, struct lzd_source *source,
                                  uint64_t *end) {
    struct lzd_record record;
    enum lzd_status status = read_end_before(source, *end, &record);
    if (status != LZD_OK)
        return status;
    if (record.place.text_offset > INT64_MAX - atlas->text_size)
        return LZD_ERR_DAMAGED;
    atlas->text_size += record.place.text_offset;
    *end -= record.size + record.place.position;

    struct lzd_place frame = {-atlas->text_size, *end};
    struct lzd_checkpoint last = {frame, frame};
    if (record.place.text_offset > 0)
        status = add(atlas, source, last);
    if (status == LZD_OK && record.index_size > 0)
        status = read_index(atlas, source, &record, &last);
    record.place.position -= record.index_size;
    return status == LZD_OK ? confirm(source, last, checkpoint_in(frame, record.place).block)
                            : status;
}

static void reverse(struct lzd_checkpoint *list, size_t first, size_t end) {
    for (; first + 1 < end; first++, end--) {
        struct lzd_checkpoint swapped = list[first];
        list[first] = list[end - 1];
        list[end - 1] = swapped;
    }
}

enum lzd_status lzd_atlas_read(struct lzd_atlas *atlas, struct lzd_source *source) {
    *atlas = (struct lzd_atlas){.checkpoints.buffer = atlas->checkpoints.buffer};
    uint64_t end = source->size;
    enum lzd_status status = skip_padding(source, &end);
    while (status == LZD_OK) {
        size_t first = checkpoint_count(atlas);
        status = read_frame(atlas, source, &end);
        reverse(checkpoints(atlas), first, checkpoint_count(atlas));
        if (end == 0)
            break;
    }
    reverse(checkpoints(atlas), 0, checkpoint_count(atlas));
    for (size_t i = 0; i < checkpoint_count(atlas); i++) {
        checkpoints(atlas)[i].block.text_offset += atlas->text_size;
        checkpoints(atlas)[i].frame.text_offset += atlas->text_size;
    }
    return status == LZD_OK || lzd_is_system_error(status) ? status : LZD_ERR_DAMAGED;
}

/* ---- By walking ---- */

struct walk {
    struct lzd_atlas *atlas;
    struct lzd_source *source;
    struct lzd_place frame;
    uint64_t at;          /* where to look next */
    uint64_t sure_size;   /* of the text, by the latest record that states it */
    bool is_frame_open;   /* More text of the frame may follow. */
    uint64_t next_frame;  /* If not, the next starts here at the latest. */
    struct lzd_fault gap; /* the broken record that is being passed, if the status is set */
};

/* Whether a record belongs where the walk has found it. */
static bool fits(const struct walk *walk, const struct lzd_record *record) {
    if (record->kind == LZD_RECORD_FRAME)
        return !walk->is_frame_open && walk->at <= walk->next_frame;
    if (record->kind == LZD_RECORD_CHUNK)
        return walk->is_frame_open && walk->gap.status == LZD_OK;
    struct lzd_place stated = checkpoint_in(walk->frame, record->place).block;
    if (stated.position != walk->at || stated.text_offset > INT64_MAX)
        return false;
    return walk->is_frame_open
               ? stated.text_offset >= walk->sure_size
               : stated.text_offset == walk->sure_size && record->kind == LZD_RECORD_END;
}

static enum lzd_status take(struct walk *walk, const struct lzd_record *record) {
    struct lzd_atlas *atlas = walk->atlas;
    if (record->kind == LZD_RECORD_FRAME)
        walk->frame = (struct lzd_place){atlas->text_size, walk->at};
    struct lzd_checkpoint here = checkpoint_in(walk->frame, record->place);
    walk->at += record->size;
    walk->gap.status = LZD_OK;
    if (record->kind == LZD_RECORD_CHUNK) {
        atlas->text_size += record->text_size;
        return LZD_OK;
    }
    atlas->text_size = walk->sure_size = here.block.text_offset;
    walk->is_frame_open = record->kind == LZD_RECORD_FRAME || record->kind == LZD_RECORD_BLOCK;
    /* An index settles its frame, even if the end record is broken. */
    walk->next_frame =
        here.block.position +
        (record->kind == LZD_RECORD_INDEX ? lzd_index_and_end_size(record) : record->size);
    return walk->is_frame_open ? add(atlas, walk->source, here) : LZD_OK;
}

/* Move on to where a record other than a chunk might start. */
static enum lzd_status pass_over(struct walk *walk) {
    struct lzd_view view;
    if (walk->gap.status == LZD_OK) { /* The chunks before may have led astray. */
        walk->gap = walk->source->fault;
        size_t count = checkpoint_count(walk->atlas);
        if (walk->is_frame_open)
            walk->at = checkpoints(walk->atlas)[count - 1].block.position;
    }
    enum lzd_status status = lzd_source_view(walk->source, ++walk->at, LZD_MAX_HEAD, &view);
    walk->at += lzd_record_find_landmark(view.data, view.size);
    return status;
}

/* Say why the text may go on, unless the last frame is known to end at `end`. */
static enum lzd_status note_hidden_end(const struct walk *walk, uint64_t end) {
    struct lzd_fault *fault = &walk->atlas->end_fault;
    if (walk->is_frame_open) {
        *fault = walk->gap.status != LZD_OK ? walk->gap
                                            : (struct lzd_fault){LZD_ERR_TRUNCATED, end, 0,
                                                                 "the input ends inside a frame"};
    } else if (end > walk->next_frame) { /* What ends like a frame is no garbage. */
        enum lzd_status status = read_end_before(walk->source, end, &(struct lzd_record){0});
        if (lzd_is_system_error(status))
            return status;
        *fault = (struct lzd_fault){status == LZD_OK ? LZD_ERR_DAMAGED : LZD_ERR_TRAILING,
                                    walk->next_frame, 0, "no frame starts here"};
    }
    return LZD_OK;
}

enum lzd_status lzd_atlas_walk(struct lzd_atlas *atlas, struct lzd_source *source) {
    *atlas = (struct lzd_atlas){.checkpoints.buffer = atlas->checkpoints.buffer};
    struct walk walk = {.atlas = atlas, .source = source};
    uint64_t end = source->size;
    enum lzd_status status = skip_padding(source, &end);
    while (status == LZD_OK && walk.at < end) {
        struct lzd_record record;
        status = lzd_source_head(source, walk.at, &record);
        if (status == LZD_OK && fits(&walk, &record))
            status = take(&walk, &record);
        else if (status == LZD_OK)
            status = lzd_source_fail(source, LZD_ERR_DAMAGED, walk.at, "a record is out of place");
        if (status != LZD_OK && !lzd_is_system_error(status))
            status = pass_over(&walk);
    }
    return status == LZD_OK ? note_hidden_end(&walk, end) : status;
}
