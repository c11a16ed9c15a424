/*
 * walker.c - the grammar of an archive
 *
 *     archive = frame+ zero*
 *     frame   = short-header chunk
 *             | header end  |  header body hash end  |  header body (block body)+ hash index end
 *     body    = chunk+ seal
 *
 * Notes may stand between any two records of a frame that is not short. So may parity in a
 * protected frame, and it must before the end. Versions 1 and 2 lack seals, the hash and notes.
 * A record is first held against the frame's account, and only then passed; so after a fault the
 * walker is as it was after the last sound record.
 */
#include "frame/walker.h"

#include "base/hash.h"
#include "frame/needs.h"

const char lzd_two_versions[] = "it has blocks of two different archives";
const char lzd_seal_differs[] = "a block does not fit its seal";

void lzd_walker_release(struct lzd_walker *walker) {
    lzd_frame_release(&walker->frame, walker->source.allocator);
    lzd_source_release(&walker->source);
}

void lzd_walker_reset(struct lzd_walker *walker) {
    struct lzd_source *source = &walker->source;
    source->held_at = source->dropped = source->keep_from = source->held.size = 0;
    walker->at = walker->search_from = 0;
    walker->state = LZD_WALK_BETWEEN_FRAMES;
    walker->frame = (struct lzd_frame){.index = walker->frame.index};
    walker->facts = (struct lzd_frame_facts){0};
    walker->block = (struct lzd_checkpoint){0};
    walker->summary = (struct lzd_summary){.passed_fault.detail = ""};
}

enum lzd_status lzd_walker_fail(struct lzd_walker *walker, enum lzd_status status, uint64_t offset,
                                const char *detail) {
    if (status == LZD_ERR_TRUNCATED) {
        offset = walker->source.size;
        detail = offset ? "the input ends inside a frame" : "the input is empty";
    }
    walker->fault = (struct lzd_fault){status, offset, 0, detail};
    return status;
}

static enum lzd_status refuse(struct lzd_walker *walker, const char *detail) {
    return lzd_walker_fail(walker, LZD_ERR_DAMAGED, walker->at, detail);
}

static enum lzd_status pass_on(struct lzd_walker *walker, enum lzd_status status) {
    return status == LZD_OK ? status : lzd_walker_fail(walker, status, walker->at, "");
}

enum lzd_status lzd_walker_look(struct lzd_walker *walker, uint64_t offset) {
    struct lzd_view view = {0};
    const char *detail = "";
    enum lzd_status status;
    walker->record.coding = walker->record.filter = 0;
    while ((status = lzd_source_view(&walker->source, offset, view.size + 1, &view)) == LZD_OK &&
           (status = lzd_record_read(view.data, view.size, &walker->record, &detail)) ==
               LZD_ERR_TRUNCATED)
        detail = "";
    return status == LZD_OK ? status : lzd_walker_fail(walker, status, offset, detail);
}

/* ---- Between frames ---- */

static enum lzd_status fail_as_other_data(struct lzd_walker *walker) {
    return lzd_walker_fail(walker, walker->at ? LZD_ERR_TRAILING : LZD_ERR_FOREIGN, walker->at,
                           "no frame starts here");
}

static size_t leading_zeros(struct lzd_view view) {
    size_t count = 0;
    while (count < view.size && view.data[count] == 0)
        count++;
    return count;
}

static enum lzd_status skip_padding(struct lzd_walker *walker) {
    enum { STRIDE = 1 << 16 };
    walker->state = LZD_WALK_PADDING;
    for (;;) {
        struct lzd_view view;
        enum lzd_status status =
            lzd_source_view(&walker->source, walker->at, walker->skims ? STRIDE : 1, &view);
        size_t zeros = leading_zeros(view);
        walker->summary.archive_size = walker->at += zeros;
        if (zeros < view.size)
            return fail_as_other_data(walker);
        lzd_source_drop(&walker->source, walker->at);
        if (status != LZD_OK)
            return walker->at == walker->source.size ? LZD_DONE : pass_on(walker, status);
    }
}

static enum lzd_status judge_other_data(struct lzd_walker *walker) {
    struct lzd_view view;
    enum lzd_status status =
        lzd_source_view(&walker->source, walker->at, LZD_SIGNATURE_SIZE, &view);
    if (lzd_is_system_error(status) || lzd_walker_waits(walker, status))
        return pass_on(walker, status);
    if (status == LZD_OK && lzd_record_resembles_frame(view.data))
        return refuse(walker, "a broken magic number");
    view.size = LZD_MIN(view.size, LZD_SIGNATURE_SIZE);
    bool is_padding = walker->at > 0 && leading_zeros(view) == view.size;
    return is_padding && !walker->refuses_padding ? skip_padding(walker)
                                                  : fail_as_other_data(walker);
}

/* LZD_OK if a magic number comes next. */
static enum lzd_status find_frame(struct lzd_walker *walker) {
    if (walker->state == LZD_WALK_PADDING)
        return skip_padding(walker);
    struct lzd_view view;
    enum lzd_status status = lzd_source_view(&walker->source, walker->at, LZD_MAGIC_SIZE, &view);
    if (view.size > 0 && !lzd_starts_like_frame(view))
        return judge_other_data(walker);
    return walker->at > 0 && walker->at == walker->source.size ? LZD_DONE : pass_on(walker, status);
}

/* ---- Holding a record to the rules ---- */

/* A frame whose header is lost may be of any version. */
static bool may_be_sealed(const struct lzd_frame *frame) {
    return frame->version == 0 || lzd_frame_is_sealed(frame);
}

static bool may_follow(const struct lzd_walker *walker, enum lzd_record_kind kind) {
    const struct lzd_frame *frame = &walker->frame;
    if (walker->state == LZD_WALK_BETWEEN_FRAMES)
        return kind == LZD_RECORD_FRAME;
    if (kind == LZD_RECORD_PARITY)
        return frame->descriptor.is_protected || walker->facts.lacks_header;
    if (kind == LZD_RECORD_NOTE)
        return may_be_sealed(frame) && !frame->is_short;
    if (kind == LZD_RECORD_END && frame->descriptor.is_protected && !walker->is_after_parity &&
        !walker->facts.has_gaps)
        return false;
    switch (walker->state) {
    case LZD_WALK_FRAME_START:
        return kind == LZD_RECORD_CHUNK || (kind == LZD_RECORD_END && !frame->is_short);
    case LZD_WALK_BLOCK_START:
        return kind == LZD_RECORD_CHUNK;
    case LZD_WALK_IN_BLOCK:
        if (kind == LZD_RECORD_CHUNK || (kind == LZD_RECORD_SEAL && may_be_sealed(frame)))
            return true;
        return !lzd_frame_is_sealed(frame) &&
               (kind == LZD_RECORD_BLOCK ||
                kind == (lzd_frame_needs_index(frame) ? LZD_RECORD_INDEX : LZD_RECORD_END));
    case LZD_WALK_SEALED:
        return kind == LZD_RECORD_BLOCK || kind == LZD_RECORD_HASH;
    case LZD_WALK_BEFORE_INDEX:
        return kind == LZD_RECORD_INDEX;
    default:
        return kind == LZD_RECORD_END;
    }
}

static bool has_version_of(const struct lzd_frame *frame, const struct lzd_record *record) {
    return !frame->version ||
           (record->version ? record->version == frame->version : !lzd_frame_is_sealed(frame));
}

/* Whether a block header, index or end record says what the account does. */
static bool fits_frame(const struct lzd_frame *frame, const struct lzd_record *record) {
    struct lzd_record expected = lzd_frame_expects(frame, record->kind);
    return record->place.text_offset == expected.place.text_offset &&
           record->place.position == expected.place.position && has_version_of(frame, record) &&
           (!record->has_id || lzd_checks_agree(record->frame_id, frame->id)) &&
           (record->kind == LZD_RECORD_END
                ? record->index_size == expected.index_size
                : lzd_same_descriptor(record->descriptor, frame->descriptor));
}

static bool index_fits(const struct lzd_walker *walker) {
    const struct lzd_record *index = &walker->record;
    struct lzd_index_entries entries = lzd_index_entries(walker->bytes.data, index);
    return fits_frame(&walker->frame, index) && entries.fields.status == LZD_OK &&
           lzd_record_is_intact(index, walker->bytes.data) &&
           (walker->facts.has_gaps || lzd_frame_has_entries(&walker->frame, entries));
}

/* Of the chunk at `at`: what the header before it should have named. */
static enum lzd_status read_chunk_check(struct lzd_walker *walker, uint32_t *check) {
    const struct lzd_record *chunk = &walker->record;
    bool is_short = walker->frame.is_short;
    size_t start = is_short ? 0 : chunk->size - LZD_CHECK_SIZE;
    size_t size = is_short ? chunk->head_size : LZD_CHECK_SIZE;
    struct lzd_view view = {walker->skims ? NULL : walker->bytes.data + start, size};
    enum lzd_status status =
        walker->skims ? lzd_source_view_exactly(&walker->source, walker->at + start, size, &view)
                      : LZD_OK;
    if (status == LZD_OK)
        *check = is_short ? lzd_short_frame_check(walker->frame.version,
                                                  walker->frame.descriptor.needs.id, view)
                          : lzd_load32(view.data);
    return pass_on(walker, status);
}

/* The tie keeps the chunks of another block, which pass their own checks, out of this place. */
static enum lzd_status tie_to_header(struct lzd_walker *walker) {
    struct lzd_frame *frame = &walker->frame;
    uint32_t check = 0;
    enum lzd_status status = read_chunk_check(walker, &check);
    if (status != LZD_OK)
        return status;
    if (frame->version > 1 && !lzd_checks_agree(walker->chunk_check, check))
        return refuse(walker, "a chunk does not belong to its header");
    if (frame->is_short) {
        frame->descriptor.modelled = lzd_is_modelled(walker->record.coding);
        frame->descriptor.lacks_pairs = !lzd_has_pairs(walker->record.coding);
    } else if (walker->state == LZD_WALK_FRAME_START) {
        frame->id = check;
        walker->facts.has_id = true;
    }
    walker->summary.blocks++;
    return LZD_OK;
}

static enum lzd_status check_chunk(struct lzd_walker *walker) {
    const struct lzd_record *chunk = &walker->record;
    const struct lzd_frame *frame = &walker->frame;
    uint64_t block_size = frame->next.text_offset - frame->block.text_offset + chunk->text_size;
    if (block_size > lzd_block_bound(frame->descriptor))
        return refuse(walker, "a block is longer than its frame allows");
    return walker->state == LZD_WALK_IN_BLOCK ? LZD_OK : tie_to_header(walker);
}

static enum lzd_status check_record(struct lzd_walker *walker) {
    const struct lzd_record *record = &walker->record;
    if (lzd_record_has_link(record) && fits_frame(&walker->frame, record) &&
        !lzd_checks_agree(record->link, walker->frame.link))
        return refuse(walker, lzd_two_versions);
    switch (record->kind) {
    case LZD_RECORD_CHUNK:
        return check_chunk(walker);
    case LZD_RECORD_SEAL:
        return !walker->has_digest || lzd_walker_place(walker).text_offset <= walker->trusts_to ||
                       lzd_checks_agree(record->hash, walker->frame.digest)
                   ? LZD_OK
                   : refuse(walker, lzd_seal_differs);
    case LZD_RECORD_BLOCK:
        if (!fits_frame(&walker->frame, record))
            return refuse(walker, "a block is out of place");
        return lzd_frame_count_block(&walker->frame, walker->source.allocator)
                   ? LZD_OK
                   : pass_on(walker, LZD_ERR_MEMORY);
    case LZD_RECORD_INDEX:
        return index_fits(walker) ? LZD_OK : refuse(walker, "the index does not fit the blocks");
    case LZD_RECORD_END:
        return fits_frame(&walker->frame, record) &&
                       (walker->frame.blocks || lzd_checks_agree(record->frame_id, 0))
                   ? LZD_OK
                   : refuse(walker, "the end record does not fit its frame");
    case LZD_RECORD_PARITY:
    case LZD_RECORD_NOTE:
        if (!walker->checks_asides || lzd_record_is_intact(record, walker->bytes.data))
            return LZD_OK;
        if (record->kind == LZD_RECORD_PARITY)
            return refuse(walker, "a parity record fails its check");
        walker->summary.damaged_notes++;
        return walker->refuses_bad_notes ? refuse(walker, "a note fails its check") : LZD_OK;
    default:
        return LZD_OK;
    }
}

/* ---- Passing a record ---- */

static void begin_frame(struct lzd_walker *walker, uint64_t text_before) {
    uint32_t id_before = walker->frame.id;
    lzd_frame_begin(&walker->frame, walker->record.descriptor);
    walker->frame.version = 0;
    walker->frame.is_short = walker->record.is_short;
    walker->facts = (struct lzd_frame_facts){.start = walker->at,
                                             .text_before = text_before,
                                             .id_before = id_before,
                                             .is_open = true,
                                             .lacks_header = true};
}

static void pass_header(struct lzd_walker *walker) {
    const struct lzd_record *header = &walker->record;
    walker->block = (struct lzd_checkpoint){.block = lzd_walker_place(walker),
                                            .frame_text = walker->facts.text_before,
                                            .has_id = header->has_id,
                                            .frame_id = header->frame_id};
    walker->chunk_check = header->chunk_check;
    walker->state = header->kind == LZD_RECORD_FRAME ? LZD_WALK_FRAME_START : LZD_WALK_BLOCK_START;
    walker->has_digest =
        walker->trusts_to < UINT64_MAX && may_be_sealed(&walker->frame) && !header->is_short;
    walker->frame.digest = 0;
    if (header->kind == LZD_RECORD_FRAME)
        walker->facts.lacks_header = false;
    struct lzd_summary *summary = &walker->summary;
    const struct lzd_descriptor *descriptor = &header->descriptor;
    summary->has_text_hash = false;
    if (lzd_needs_any(descriptor->needs) &&
        (header->kind == LZD_RECORD_FRAME || walker->facts.lacks_header)) {
        summary->needs = descriptor->needs;
        summary->needs_by_crc = descriptor->id_kind == LZD_ID_CRC;
        summary->needs_hash = descriptor->id_kind == LZD_ID_HASH
                                  ? (uint64_t)descriptor->id_high << 32 | descriptor->needs.id
                                  : 0;
    }
}

/* A header, an index or an end record says something of its frame. */
static void pass_landmark(struct lzd_walker *walker) {
    const struct lzd_record *record = &walker->record;
    struct lzd_frame *frame = &walker->frame;
    walker->search_from = walker->at + 1;
    if (record->version)
        frame->version = record->version;
    if (record->has_id)
        frame->id = record->frame_id;
    frame->link = record->link;
    if (lzd_record_is_header(record)) {
        pass_header(walker);
    } else if (record->kind == LZD_RECORD_INDEX) {
        frame->index_at = frame->next.position;
        walker->state = LZD_WALK_BEFORE_END;
    } else {
        walker->state = LZD_WALK_BETWEEN_FRAMES;
    }
}

static void pass_chunk(struct lzd_walker *walker) {
    const struct lzd_record *chunk = &walker->record;
    lzd_frame_add_chunks(&walker->frame, chunk->size, chunk->text_size);
    walker->has_digest &= !walker->skims;
    if (walker->has_digest)
        lzd_frame_digest(&walker->frame, walker->bytes);
    walker->summary.chunks[chunk->coding]++;
    walker->summary.filtered_chunks += chunk->filter != 0;
    walker->state = walker->frame.is_short ? LZD_WALK_BETWEEN_FRAMES : LZD_WALK_IN_BLOCK;
}

static void pass_seal(struct lzd_walker *walker) {
    struct lzd_frame *frame = &walker->frame;
    frame->version = walker->record.version;
    frame->digest = walker->record.hash;
    frame->link = lzd_frame_next_link(frame);
    walker->state = LZD_WALK_SEALED;
}

static void note_text_hash(struct lzd_summary *summary, uint64_t hash) {
    summary->text_hash = hash;
    summary->has_text_hash = summary->frames + summary->passed_faults == 0;
}

static void note_text_check(struct lzd_walker *walker, bool is_hash, uint64_t value, uint64_t at) {
    walker->facts.check = (struct lzd_text_check){
        walker->facts.text_before, walker->frame.next.text_offset, is_hash, value, at};
}

static void note_text_crc(struct lzd_walker *walker, uint64_t at) {
    struct lzd_index_entries entries = lzd_index_entries(walker->bytes.data, &walker->record);
    if (!entries.have_links)
        note_text_check(walker, false, entries.text_crc, at);
}

static void pass_hash(struct lzd_walker *walker) {
    note_text_check(walker, true, walker->record.hash, walker->at);
    note_text_hash(&walker->summary, walker->record.hash);
    walker->state =
        lzd_frame_needs_index(&walker->frame) ? LZD_WALK_BEFORE_INDEX : LZD_WALK_BEFORE_END;
}

/* An index settles the size of its frame's text, and of its end record if that should be broken. */
static void close_frame(struct lzd_walker *walker) {
    struct lzd_frame_facts *facts = &walker->facts;
    facts->is_open = false;
    facts->text_size = walker->frame.next.text_offset;
    facts->end = walker->at;
    if (walker->state == LZD_WALK_BEFORE_END) {
        struct lzd_record end = lzd_frame_expects(&walker->frame, LZD_RECORD_END);
        uint8_t bytes[LZD_MAX_HEAD];
        facts->end += lzd_record_write(&end, bytes);
    }
}

static void pass_record(struct lzd_walker *walker) {
    const struct lzd_record *record = &walker->record;
    struct lzd_summary *summary = &walker->summary;
    walker->is_after_parity = record->kind == LZD_RECORD_PARITY;
    if (record->kind == LZD_RECORD_CHUNK) {
        pass_chunk(walker);
    } else if (record->kind == LZD_RECORD_SEAL) {
        pass_seal(walker);
    } else if (record->kind == LZD_RECORD_HASH) {
        pass_hash(walker);
    } else if (walker->is_after_parity) {
        summary->protection = record->protection;
        summary->parity_size += record->size;
    } else if (record->kind == LZD_RECORD_NOTE) {
        summary->has_index |= record->subject == LZD_NOTE_OPENING;
    } else {
        pass_landmark(walker);
    }
    if (record->kind != LZD_RECORD_CHUNK)
        walker->frame.next.position += record->size;
    summary->archive_size = walker->at += record->size;
    summary->text_size = lzd_walker_place(walker).text_offset;
    summary->between_frames = walker->state == LZD_WALK_BETWEEN_FRAMES;
    summary->frames += summary->between_frames;
    if (summary->between_frames || walker->frame.index_at)
        close_frame(walker);
}

/* ---- Moving ---- */

static enum lzd_status read_body(struct lzd_walker *walker) {
    const struct lzd_record *record = &walker->record;
    if (record->size == record->head_size && record->kind != LZD_RECORD_SEAL)
        return LZD_OK;
    if (walker->skims && record->kind != LZD_RECORD_INDEX)
        return record->size <= walker->source.size - walker->at ? LZD_OK : LZD_ERR_TRUNCATED;
    return lzd_source_view_exactly(&walker->source, walker->at, record->size, &walker->bytes);
}

static enum lzd_status walk_on(struct lzd_walker *walker) {
    bool is_outside = walker->state == LZD_WALK_BETWEEN_FRAMES || walker->state == LZD_WALK_PADDING;
    enum lzd_status status = is_outside ? find_frame(walker) : LZD_OK;
    if (status != LZD_OK)
        return status;
    status = lzd_walker_look(walker, walker->at);
    enum lzd_record_kind kind = walker->record.kind;
    bool is_too_new = !lzd_version_has_chunk(walker->frame.version, &walker->record);
    if ((status == LZD_OK || status == LZD_ERR_UNSUPPORTED || is_too_new) &&
        !may_follow(walker, kind))
        return refuse(walker, kind == LZD_RECORD_FRAME ? "a frame starts inside another"
                                                       : "a record is out of order");
    if (is_too_new) /* Its tag says so, whatever follows. */
        return lzd_walker_fail(walker, LZD_ERR_UNSUPPORTED, walker->at,
                               "a chunk of a later format version");
    if (status != LZD_OK || (status = pass_on(walker, read_body(walker))) != LZD_OK ||
        (status = check_record(walker)) != LZD_OK)
        return status;
    if (kind == LZD_RECORD_FRAME)
        begin_frame(walker, lzd_walker_place(walker).text_offset);
    else if (kind == LZD_RECORD_END && walker->state == LZD_WALK_FRAME_START)
        note_text_hash(&walker->summary, lzd_hash((struct lzd_view){0}, 0));
    else if (kind == LZD_RECORD_INDEX)
        note_text_crc(walker, walker->at);
    pass_record(walker);
    return LZD_OK;
}

enum lzd_status lzd_walker_look_for_note(struct lzd_walker *walker, uint64_t offset) {
    struct lzd_view view;
    enum lzd_status status = lzd_source_view(&walker->source, offset, LZD_LEAST_NOTE, &view);
    if (lzd_is_system_error(status))
        return status;
    if (!lzd_record_resembles_note(view))
        return LZD_DONE;
    if (status != LZD_OK)
        return lzd_walker_waits(walker, status) ? status : LZD_DONE;
    return lzd_record_mend_note(view.data, &walker->record) ? LZD_OK : LZD_DONE;
}

/* One wrong byte in the head of a note must not cost the text after it. */
enum lzd_status lzd_walk_on(struct lzd_walker *walker) {
    enum lzd_status status = walk_on(walker);
    if (status <= LZD_DONE || lzd_is_system_error(status) || lzd_walker_waits(walker, status) ||
        walker->refuses_bad_notes || walker->state == LZD_WALK_PADDING ||
        !may_follow(walker, LZD_RECORD_NOTE))
        return status;
    enum lzd_status mending = lzd_walker_look_for_note(walker, walker->at);
    if (mending == LZD_OK)
        mending = read_body(walker);
    if (mending != LZD_OK)
        return mending == LZD_DONE ? status : pass_on(walker, mending);
    walker->summary.damaged_notes++;
    pass_record(walker);
    return LZD_OK;
}

enum lzd_status lzd_walker_read_index(struct lzd_walker *walker) {
    const struct lzd_record *index = &walker->record;
    uint64_t start = walker->at - index->size;
    enum lzd_status status =
        lzd_source_view_exactly(&walker->source, start, index->size, &walker->bytes);
    if (lzd_is_system_error(status))
        return lzd_walker_fail(walker, status, start, "");
    if (status != LZD_OK || !lzd_record_is_intact(index, walker->bytes.data))
        return LZD_DONE;
    note_text_crc(walker, start);
    return LZD_OK;
}

void lzd_walker_enter(struct lzd_walker *walker, bool is_new_frame, uint64_t text_before) {
    const struct lzd_record *record = &walker->record;
    struct lzd_frame *frame = &walker->frame;
    if (is_new_frame)
        begin_frame(walker, text_before);
    uint64_t shift = walker->at - record->place.position - walker->facts.start;
    walker->facts.start += shift;
    walker->facts.end += shift;
    walker->facts.text_before = text_before;
    walker->facts.has_gaps = true;
    walker->facts.has_id |= record->has_id && record->kind != LZD_RECORD_FRAME;
    if (record->kind != LZD_RECORD_END) {
        bool is_protected = frame->descriptor.is_protected || record->descriptor.is_protected;
        frame->descriptor = record->descriptor;
        frame->descriptor.is_protected = is_protected;
    }
    frame->next = frame->block = record->place;
    frame->blocks = record->kind == LZD_RECORD_FRAME ? 0 : 2;
    frame->is_short = record->is_short;
    frame->index_at = 0;
    frame->stride = UINT32_MAX; /* With gaps, no index is kept. */
    pass_record(walker);
}

enum lzd_status lzd_walker_jump(struct lzd_walker *walker,
                                const struct lzd_checkpoint *checkpoint) {
    const struct lzd_record *header = &walker->record;
    walker->at = checkpoint->block.position;
    enum lzd_status status = lzd_walker_look(walker, walker->at);
    if (status != LZD_OK)
        return status;
    if (!lzd_record_is_header(header) ||
        header->place.text_offset != checkpoint->block.text_offset - checkpoint->frame_text ||
        (header->has_id && checkpoint->has_id &&
         !lzd_checks_agree(header->frame_id, checkpoint->frame_id)))
        return refuse(walker, "a block is out of place");
    lzd_walker_enter(walker, true, checkpoint->frame_text);
    return LZD_OK;
}
