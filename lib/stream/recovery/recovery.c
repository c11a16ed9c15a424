/*
 * recovery.c - one pass over a damaged archive, writing whatever can be verified
 *
 * Records are taken in order until one fails. Then the walker searches from the end of the last
 * verified chunk for a landmark, which states its offset in the text: so the gap before it can be
 * filled, and text that comes twice or late is known for what it is. Three kinds of damage are
 * undone where they stand: a broken frame header, a stretch that is repeated within one block, and
 * a frame that breaks off and starts again. Text goes out chunk by chunk, so where the links or the
 * check of the whole text fail later, it can only be disowned.
 *
 * Two budgets keep forged input in bounds. The work spent on chunks that fail or bring nothing new,
 * and the zeros that are written, are each at most a constant plus a multiple of the bytes read and
 * saved.
 */
#include "base/crc.h"
#include "frame/search.h"
#include "stream/recovery/state.h"
#include "stream/settings.h"

enum { FILL_PER_ARCHIVE_BYTE = 256 };

static void note_fault(struct lzd_recovery *r, struct lzd_fault fault) {
    if (r->out.totals->first_fault.status == LZD_OK)
        r->out.totals->first_fault = fault;
}

static bool is_fatal(enum lzd_status status) {
    return lzd_is_system_error(status) || status == LZD_ERR_MEMORY_LIMIT ||
           status == LZD_ERR_DICTIONARY;
}

/* ---- Checks of more than a chunk ---- */

static void disown(struct lzd_recovery *r, struct lzd_fault fault) {
    note_fault(r, fault);
    if (!r->is_disowned)
        r->is_disowned =
            lzd_recovered_disown(&r->out, r->sum.start, (struct lzd_span){fault.offset, 0});
}

/* For each record that is taken. A hash counts once a landmark has confirmed the text's size. */
static enum lzd_status cross_check(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    const struct lzd_record *record = &walker->record;
    const struct lzd_text_check *check = &walker->facts.check;
    enum lzd_status status = lzd_links_take(&r->links, walker);
    if (status == LZD_ERR_DAMAGED)
        disown(r, (struct lzd_fault){status, walker->at - record->size, 0, lzd_two_versions});
    else if ((record->kind == LZD_RECORD_INDEX || record->kind == LZD_RECORD_END) &&
             record->place.text_offset == check->size && lzd_text_sum_refutes(&r->sum, check))
        disown(r, lzd_text_sum_fault(check));
    return lzd_is_system_error(status) ? status : LZD_OK;
}

/* A search would pass over the hash that may follow a seal at fault. */
static enum lzd_status save_hash(struct lzd_walker *walker) {
    uint64_t at = walker->at + LZD_SEAL_SIZE;
    enum lzd_status status = lzd_walker_look(walker, at);
    if (status == LZD_OK && walker->record.kind == LZD_RECORD_HASH)
        walker->facts.check =
            (struct lzd_text_check){walker->facts.text_before, walker->frame.next.text_offset, true,
                                    walker->record.hash, at};
    return lzd_is_system_error(status) ? status : LZD_OK;
}

/* ---- Records ---- */

static void begin_frame(struct lzd_recovery *r) {
    r->blocks.is_open = r->is_disowned = r->is_doubted = false;
    r->frame_floor = r->walker.facts.text_before;
    r->digest = (struct lzd_chunk_digest){0};
    lzd_text_sum_begin(&r->sum, r->walker.frame.version, r->frame_floor);
    lzd_links_begin_frame(&r->links);
}

static void confirm_all(struct lzd_recovery *r) {
    r->sound = lzd_walker_place(&r->walker);
    r->is_at_frame_start = r->walker.state == LZD_WALK_BETWEEN_FRAMES;
    if (r->is_at_frame_start) {
        r->out.totals->frames++;
        r->walker.source.keep_room = 0;
    }
    lzd_source_drop(&r->walker.source, r->walker.at);
}

static void take_landmark(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    const struct lzd_record *record = &walker->record;
    if (record->kind == LZD_RECORD_END) {
        confirm_all(r);
        return;
    }
    r->sound = (struct lzd_place){lzd_walker_place(walker).text_offset, walker->at - record->size};
    r->is_at_frame_start = record->kind == LZD_RECORD_FRAME;
    walker->source.keep_from = r->sound.position;
    walker->source.keep_room = lzd_recovery_spare_room(r, record->descriptor);
    lzd_source_drop(&walker->source, r->sound.position);
}

/* A flipped bit can make a short frame ask for a dictionary, but then it ends out of place. */
static enum lzd_status doubt_dictionary(struct lzd_walker *walker) {
    struct lzd_view next;
    enum lzd_status status = lzd_source_view(&walker->source, walker->at, 1, &next);
    if (lzd_is_system_error(status))
        return lzd_walker_fail(walker, status, walker->at, "");
    if (next.size == 0 || next.data[0] == 0 || lzd_starts_like_frame(next))
        return LZD_ERR_DICTIONARY;
    return lzd_walker_fail(walker, LZD_ERR_DAMAGED, walker->block.block.position,
                           "a chunk does not belong to its header");
}

/* Bring the text up to an offset that the archive states. False if that is past belief. */
static bool reach(struct lzd_recovery *r, uint64_t offset, struct lzd_span damage,
                  bool is_reported) {
    uint64_t size = r->out.size, gap = offset - size;
    uint64_t allowed = LZD_MAX_BLOCK_SIZE + r->verified + FILL_PER_ARCHIVE_BYTE * r->walker.at;
    if (size - offset <= size - r->frame_floor) {
        if (!is_reported)
            lzd_recovered_report(&r->out, LZD_LOSS_NONE, damage);
    } else if (gap <= allowed - LZD_MIN(allowed, r->filled)) {
        lzd_recovered_fill(&r->out, gap, damage);
        r->filled += gap;
    } else {
        lzd_recovered_report(&r->out, LZD_LOSS_UNKNOWN, damage);
        return false;
    }
    return true;
}

/* Most of another file may be like the right one, and then so is most of the text. */
static void doubt_frame(struct lzd_recovery *r) {
    uint64_t position = r->walker.block.block.position;
    if (r->misfit.status == LZD_OK)
        r->misfit = (struct lzd_fault){LZD_ERR_DICTIONARY, position, 0, r->blocks.misfit};
    note_fault(r, r->misfit);
    lzd_recovered_report(&r->out, LZD_LOSS_DOUBTFUL, (struct lzd_span){position, 0});
    r->out.withholds_zeros = r->verified == 0;
    r->is_doubted = true;
}

/* The chunk has copied from where that file differs. It costs only its own text. */
static bool excuse_chunk(struct lzd_recovery *r, struct lzd_view text) {
    struct lzd_walker *walker = &r->walker;
    struct lzd_span chunk = {walker->at - walker->record.size, walker->record.size};
    if (!reach(r, lzd_walker_place(walker).text_offset, chunk, true))
        return false;
    lzd_block_decoder_excuse(&r->decoder, walker->bytes, walker->record.text_size);
    lzd_blocks_keep(&r->blocks, text, r->decoder.done);
    confirm_all(r);
    return true;
}

static enum lzd_status take_chunk(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    uint64_t work = walker->record.size + walker->record.text_size;
    if (!lzd_recovery_can_afford(r, work))
        return lzd_walker_fail(walker, LZD_ERR_DAMAGED, r->sound.position, "too many chunks fail");
    struct lzd_view text = {0};
    enum lzd_status status = lzd_blocks_decode(&r->blocks, walker, &r->decoder, &text);
    if (status == LZD_ERR_DICTIONARY && walker->frame.is_short)
        return doubt_dictionary(walker);
    if (r->blocks.is_open && r->blocks.misfit && !r->is_doubted)
        doubt_frame(r);
    if (status == LZD_ERR_DAMAGED && r->blocks.misfit && text.size > 0 && excuse_chunk(r, text)) {
        r->wasted -= work;
        return LZD_OK;
    }
    if (status != LZD_OK)
        return status;
    uint64_t size = r->out.size, saved = r->out.totals->saved;
    uint64_t offset = lzd_walker_place(walker).text_offset - text.size;
    lzd_recovered_put(&r->out, offset, text);
    lzd_text_sum_add(&r->sum, offset, text);
    if (r->out.size > size || r->out.totals->saved > saved) {
        r->wasted -= work;
        r->verified += text.size;
        lzd_chunk_digest_add(&r->digest, walker->bytes.data + walker->bytes.size - LZD_CHECK_SIZE);
    }
    confirm_all(r);
    return cross_check(r);
}

/* Broken parity or a broken note costs no text, but its size may be what is broken. */
static void take_aside(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    uint64_t start = walker->at - walker->record.size;
    if (!lzd_record_is_intact(&walker->record, walker->bytes.data)) {
        note_fault(r, (struct lzd_fault){LZD_ERR_DAMAGED, start, 0, "a record fails its check"});
        lzd_recovered_report(&r->out, LZD_LOSS_NONE, (struct lzd_span){start, walker->record.size});
    }
    lzd_source_drop(&walker->source, start - LZD_MIN(start, LZD_MAX_RECORD));
}

/* One that followed soundly on the last. */
static enum lzd_status take_record(struct lzd_recovery *r) {
    enum lzd_record_kind kind = r->walker.record.kind;
    if (kind == LZD_RECORD_CHUNK)
        return take_chunk(r);
    if (lzd_record_is_aside(&r->walker.record)) {
        take_aside(r);
        return LZD_OK;
    }
    if (kind == LZD_RECORD_FRAME) {
        lzd_recovered_give_up_gaps(&r->out);
        begin_frame(r);
    }
    if (kind != LZD_RECORD_SEAL && kind != LZD_RECORD_HASH)
        take_landmark(r);
    return cross_check(r);
}

/* ---- A frame without its header ---- */

static enum lzd_status start_without_header(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    uint64_t start = r->sound.position, at = 0;
    struct lzd_record header;
    enum lzd_status status = lzd_recovery_find_first_chunk(r, &at, &header);
    if (status != LZD_OK)
        return status;
    lzd_recovered_give_up_gaps(&r->out);
    lzd_recovered_report(&r->out, LZD_LOSS_NONE, (struct lzd_span){start, at - start});
    walker->record = header;
    walker->at = at;
    lzd_walker_enter(walker, true, r->out.size);
    begin_frame(r);
    take_landmark(r);
    r->is_at_frame_start = false;
    return LZD_OK;
}

/* ---- A stretch repeated within a block ---- */

/* Where `size` bytes from `from` on are the same as those just before them, or bytes.size. */
static size_t find_repeat(struct lzd_view bytes, size_t from, size_t size) {
    for (size_t at = LZD_MAX(from, size), run = 0; at < bytes.size; at++) {
        run = bytes.data[at] == bytes.data[at - size] ? run + 1 : 0;
        if (run == size)
            return at + 1 - size;
    }
    return bytes.size;
}

/* The landmark stands further on than it says. If a repeat is why, take it out and start over. */
static bool undo_repeat(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    struct lzd_source *source = &walker->source;
    uint64_t start = walker->block.block.position, lost_at = walker->lost_at;
    uint64_t due_at = walker->facts.start + walker->record.place.position;
    struct lzd_view block;
    if (walker->state == LZD_WALK_BETWEEN_FRAMES || start < source->dropped || due_at <= lost_at ||
        due_at >= walker->at || !lzd_recovery_can_afford(r, walker->at - start) ||
        lzd_source_view_exactly(source, start, (size_t)(walker->at - start), &block) != LZD_OK)
        return false;
    size_t size = (size_t)(walker->at - due_at);
    size_t repeat = find_repeat(block, (size_t)(lost_at - start), size);
    struct lzd_record header;
    const char *detail;
    if (repeat == block.size || lzd_record_read(block.data, repeat, &header, &detail) != LZD_OK ||
        !lzd_record_is_header(&header))
        return false;
    lzd_source_remove(source, start, start + repeat, size);
    lzd_recovered_report(&r->out, LZD_LOSS_NONE, (struct lzd_span){start + repeat, size});
    walker->record = header;
    walker->at = start + size;
    lzd_walker_enter(walker, false, walker->facts.text_before);
    take_landmark(r);
    return true;
}

/* ---- A frame that starts again ---- */

/* The end of the record at fault, as far as its bytes say. */
static uint64_t end_of_fault(struct lzd_walker *walker, struct lzd_fault fault) {
    if (fault.status == LZD_ERR_TRUNCATED)
        return UINT64_MAX;
    if (fault.offset < walker->source.dropped)
        return fault.offset;
    bool has_head = lzd_walker_look(walker, fault.offset) == LZD_OK;
    return fault.offset + (has_head ? walker->record.size : walker->record.head_size);
}

/* Whether the search has found a header like the frame's own, where the frame should go on. */
static bool seems_restarted(const struct lzd_recovery *r, uint64_t fault_end) {
    const struct lzd_walker *walker = &r->walker;
    const struct lzd_record *header = &walker->record;
    if (header->kind != LZD_RECORD_FRAME || header->is_short || walker->frame.is_short ||
        walker->state == LZD_WALK_BETWEEN_FRAMES || walker->at >= fault_end ||
        (!walker->facts.is_open && walker->at == walker->facts.end))
        return false;
    return header->has_id ? header->frame_id == walker->frame.id : r->digest.chunks > 0;
}

static void restart(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    struct lzd_span first_try = {walker->lost_at, walker->at - walker->lost_at};
    lzd_recovered_report(&r->out, LZD_LOSS_NONE, first_try);
    lzd_walker_enter(walker, true, walker->facts.text_before);
    r->blocks.is_open = false;
    take_landmark(r);
}

/* ---- Going on after a fault ---- */

/* Account for what a search has passed over, and go on at its landmark unless `is_at_end`. */
static void arrive(struct lzd_recovery *r, enum lzd_relation relation, bool is_at_end) {
    struct lzd_walker *walker = &r->walker;
    struct lzd_span damage = {walker->lost_at, walker->at - walker->lost_at};
    uint64_t text_before = lzd_search_text_before(walker, relation);
    uint64_t within = is_at_end ? 0 : walker->record.place.text_offset;
    if (relation != LZD_SAME_FRAME)
        lzd_recovered_give_up_gaps(&r->out);
    if (relation == LZD_LATER_FRAME) {
        lzd_recovered_report(&r->out, LZD_LOSS_UNKNOWN, damage);
        text_before = r->out.size;
    }
    bool is_believed = reach(r, text_before + within, damage, relation == LZD_LATER_FRAME);
    if (is_at_end)
        return;
    lzd_walker_enter(walker, relation != LZD_SAME_FRAME,
                     is_believed ? text_before : r->out.size - within);
    if (relation != LZD_SAME_FRAME)
        begin_frame(r);
    if (!is_believed)
        r->frame_floor = r->out.size;
    take_landmark(r);
}

/* The search has ended, at a landmark or with LZD_DONE. */
static enum lzd_status go_on(struct lzd_recovery *r, enum lzd_status status,
                             enum lzd_relation relation, uint64_t fault_end) {
    if (status == LZD_OK && relation != LZD_SAME_FRAME && seems_restarted(r, fault_end)) {
        if ((status = lzd_recovery_retrace(r)) == LZD_OK)
            restart(r);
        else if (status == LZD_DONE) /* It may be too long to tell, so that is worth a report. */
            arrive(r, LZD_LATER_FRAME, false);
        return status > LZD_DONE ? status : cross_check(r);
    }
    if (!(relation == LZD_SAME_FRAME && undo_repeat(r)))
        arrive(r, relation, status == LZD_DONE);
    return status == LZD_OK ? cross_check(r) : status;
}

static enum lzd_status pass_fault(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    const struct lzd_fault fault = walker->fault;
    note_fault(r, fault);
    if (walker->source.size == 0)
        return LZD_DONE;
    enum lzd_status status = r->is_at_frame_start ? start_without_header(r) : LZD_ERR_DAMAGED;
    if (status != LZD_ERR_DAMAGED)
        return status;
    uint64_t fault_end = end_of_fault(walker, fault);
    if (lzd_walker_awaits_seal(walker) && fault.offset == walker->at &&
        (status = save_hash(walker)) != LZD_OK)
        return status;
    enum lzd_relation relation = LZD_SAME_FRAME;
    lzd_search_begin(walker, r->sound);
    status = lzd_search(walker, &relation);
    if (status > LZD_DONE)
        return status;
    if (fault.detail == lzd_seal_differs && relation != LZD_SAME_FRAME)
        disown(r, fault); /* No link or hash will come to tell more. */
    return go_on(r, status, relation, fault_end);
}

/* The walker's `read`. Damage that parity has mended cost no text, and is reported so. */
static bool read_healed(void *context, void *buffer, size_t *size) {
    struct lzd_recovery *r = context;
    const struct lzd_healer *healer = &r->input.healer;
    uint64_t healed = healer->mender.healed;
    struct lzd_view bytes;
    if (!lzd_input_pull(&r->input, *size, &bytes))
        return false;
    if ((*size = bytes.size) > 0)
        memcpy(buffer, bytes.data, bytes.size);
    if (healer->mender.healed > healed && (healer->mended.is_whole || bytes.size == 0)) {
        struct lzd_span group = {healer->window_offset, healer->mended.used};
        note_fault(r, (struct lzd_fault){LZD_ERR_DAMAGED, group.offset, 0, "parity has mended it"});
        lzd_recovered_report(&r->out, LZD_LOSS_NONE, group);
    }
    return true;
}

/* After a range, the records up to the next block may still bear on it. */
static bool is_finished(const struct lzd_recovery *r) {
    enum lzd_walk_state state = r->walker.state;
    return r->out.error != LZD_OK ||
           (lzd_recovered_is_complete(&r->out) &&
            (state < LZD_WALK_IN_BLOCK || r->out.range_start == r->out.range_end));
}

static enum lzd_status run(struct lzd_recovery *r) {
    enum lzd_status status = LZD_OK;
    while (status == LZD_OK && !is_finished(r)) {
        status = lzd_walk_on(&r->walker);
        if (status == LZD_OK)
            status = take_record(r);
        if (status > LZD_DONE && !is_fatal(status))
            status = pass_fault(r);
    }
    lzd_recovered_give_up_gaps(&r->out);
    if (status <= LZD_DONE && r->misfit.status != LZD_OK && r->verified == 0)
        status = (r->walker.fault = r->misfit).status;
    if (status == LZD_ERR_MEMORY_LIMIT || status == LZD_ERR_DICTIONARY)
        r->out.totals->first_fault = r->walker.fault;
    return status > LZD_DONE ? status : r->out.error;
}

enum lzd_status lzd_recover_with(const struct lzd_decoder_options *options,
                                 const struct lzd_recovery_options *choices,
                                 const struct lzd_recovery_io *io,
                                 struct lzd_recovery_totals *totals) {
    struct lzd_recovery r = {.is_at_frame_start = true};
    struct lzd_recovery_options chosen = choices ? *choices : (struct lzd_recovery_options){0};
    if (!io || !io->read || !io->write || !totals ||
        !lzd_settle_decoder_options(options, &r.options))
        return LZD_ERR_USAGE;
    *totals = (struct lzd_recovery_totals){.first_fault.detail = ""};
    const struct lzd_allocator *allocator = r.decoder.allocator = &r.options.allocator;
    r.blocks = lzd_blocks_for(&r.options);
    r.blocks.tries_any_file = true;
    lzd_input_init(&r.input, &r.options);
    r.input.read = io->read;
    r.input.context = io->context;
    r.walker.source = (struct lzd_source){
        .allocator = allocator, .read = read_healed, .context = &r, .size = LZD_SIZE_UNKNOWN};
    r.out = (struct lzd_recovered){.allocator = allocator,
                                   .io = io,
                                   .write_at = chosen.write_at,
                                   .totals = totals,
                                   .range_end = UINT64_MAX,
                                   .limit = r.options.output_limit};
    if (chosen.has_range) {
        r.out.range_start = chosen.start;
        r.out.range_end = chosen.start + LZD_MIN(chosen.length, UINT64_MAX - chosen.start);
    }
    enum lzd_status status = run(&r);
    lzd_block_decoder_release(&r.decoder);
    lzd_history_buffer_release(&r.blocks.history);
    lzd_walker_release(&r.walker);
    lzd_bytes_release(allocator, &r.out.gaps);
    lzd_input_release(&r.input);
    return r.input.status != LZD_OK ? r.input.status : status;
}

enum lzd_status lzd_recover(const struct lzd_decoder_options *options,
                            const struct lzd_recovery_io *io, struct lzd_recovery_totals *totals) {
    return lzd_recover_with(options, NULL, io, totals);
}
