/*
 * recovery.c - one pass over a damaged archive, writing whatever can be verified
 *
 * Records are taken in order until one fails. Then the bytes after its start are searched for a
 * landmark: a frame header, block header, index or end record that passes its own check. The last
 * three state their offset in the text, so the gap before them can be measured and filled. They
 * also tell whether they belong to the frame that was being read, or to a later one whose start is
 * lost.
 *
 * Stored bytes are shifted, so an archive inside the archive shows no landmarks.
 *
 * Two budgets keep forged input in bounds. The work spent on records that fail, and the zeros that
 * are written, are each at most a constant plus a multiple of the bytes read and saved.
 */
#include "block/decoder.h"
#include "frame/frame.h"
#include "stream/settings.h"

enum {
    READ_SIZE = 1 << 17,
    ZEROS_SIZE = 1 << 12,
    WASTE_PER_BYTE = 16,
    FILL_PER_ARCHIVE_BYTE = 256,
    HEADER_SEARCH = 2 * LZD_FRAME_HEADER_SIZE /* places to try for a first chunk */
};

enum state {
    OUTSIDE,     /* at the start, or after an end record */
    IN_FRAME,    /* The frame may have more text. */
    AFTER_INDEX, /* It has no more, but its end record has not been seen. */
};

struct recovery {
    struct lzd_decoder_options options;
    const struct lzd_recovery_io *io;
    struct lzd_recovery_totals *totals;
    enum lzd_status error;
    struct lzd_block_decoder decoder;

    struct lzd_bytes held; /* The archive from `at` on starts at held[skip]. */
    size_t skip;
    uint64_t at;
    bool input_has_ended;

    enum state state;
    bool has_id;
    uint32_t frame_id;
    uint64_t frame_start, frame_end; /* in the archive; the end is known from an index */
    uint64_t frame_text;             /* bytes of its text accounted for */

    bool is_lost; /* searching for a landmark, since `lost_at` */
    bool lost_only_zeros;
    uint64_t lost_at, wasted;
};

/* ---- Input and output ---- */

/* The next `size` bytes or more, unless the input ends. */
static struct lzd_view look(struct recovery *r, size_t size) {
    while (r->held.size - r->skip < size && !r->input_has_ended && r->error == LZD_OK) {
        if (r->skip > r->held.size / 2) {
            r->held.size -= r->skip;
            memmove(lzd_bytes_data(&r->held), lzd_bytes_data(&r->held) + r->skip, r->held.size);
            r->skip = 0;
        }
        size_t count = READ_SIZE;
        uint8_t *room = lzd_bytes_room(&r->options.allocator, &r->held, count, 0);
        if (!room)
            r->error = LZD_ERR_MEMORY;
        else if (!r->io->read(r->io->context, room, &count) || count > READ_SIZE)
            r->error = LZD_ERR_IO;
        else
            r->held.size += count;
        r->input_has_ended = count == 0;
    }
    if (r->held.size == r->skip)
        return (struct lzd_view){0};
    return (struct lzd_view){lzd_bytes_data(&r->held) + r->skip, r->held.size - r->skip};
}

static void advance(struct recovery *r, size_t size) {
    r->skip += size;
    r->at += size;
}

static uint64_t written(const struct recovery *r) { return r->totals->saved + r->totals->filled; }

static void put(struct recovery *r, struct lzd_view text, uint64_t *total) {
    uint64_t limit = r->options.output_limit;
    size_t size = limit ? (size_t)LZD_MIN(text.size, limit - written(r)) : text.size;
    if (size > 0 && !r->io->write(r->io->context, text.data, size)) {
        r->error = LZD_ERR_IO;
        return;
    }
    *total += size;
    if (size < text.size)
        r->error = LZD_ERR_OUTPUT_LIMIT;
}

/* ---- Losses ---- */

static void note_fault(struct recovery *r, enum lzd_status status, const char *detail) {
    if (r->totals->first_fault.status == LZD_OK)
        r->totals->first_fault = (struct lzd_fault){status, r->at, 0, detail};
}

static void report(struct recovery *r, enum lzd_loss_kind kind, uint64_t text_size) {
    uint64_t from = r->is_lost ? r->lost_at : r->at;
    struct lzd_loss loss = {kind, from, r->at - from, written(r), text_size};
    note_fault(r, LZD_ERR_DAMAGED, "a record is out of place");
    r->totals->losses += kind != LZD_LOSS_NONE;
    if (r->io->on_loss)
        r->io->on_loss(r->io->context, &loss);
}

/* Bring the frame's text up to where a landmark says that it stands. */
static void fill_to(struct recovery *r, uint64_t text_offset) {
    static const uint8_t zeros[ZEROS_SIZE];
    uint64_t allowed = LZD_MAX_BLOCK_SIZE + r->totals->saved + FILL_PER_ARCHIVE_BYTE * r->at;
    uint64_t gap = text_offset - r->frame_text;
    if (text_offset < r->frame_text || gap > allowed - r->totals->filled) {
        report(r, LZD_LOSS_UNKNOWN, 0);
    } else if (gap > 0) {
        report(r, LZD_LOSS_FILLED, gap);
        for (; gap > 0 && r->error == LZD_OK; gap -= LZD_MIN(gap, ZEROS_SIZE))
            put(r, (struct lzd_view){zeros, (size_t)LZD_MIN(gap, ZEROS_SIZE)}, &r->totals->filled);
    } else if (r->is_lost) {
        report(r, LZD_LOSS_NONE, 0);
    }
    r->frame_text = text_offset;
    r->is_lost = false;
}

/* ---- Frames ---- */

static void begin_frame(struct recovery *r, uint64_t start) {
    r->state = IN_FRAME;
    r->has_id = false;
    r->frame_start = start;
    r->frame_text = 0;
}

/* Whether text may be lost between this frame and `next`, where another starts or all ends. */
static bool may_have_lost_text(const struct recovery *r, uint64_t next) {
    return r->state == IN_FRAME || (r->is_lost && next > LZD_MAX(r->lost_at, r->frame_end));
}

static void leave_frame(struct recovery *r) {
    if (may_have_lost_text(r, r->at))
        report(r, LZD_LOSS_UNKNOWN, 0);
    else if (r->is_lost || r->state == AFTER_INDEX)
        report(r, LZD_LOSS_NONE, 0);
    r->is_lost = false;
}

static bool is_of_this_frame(const struct recovery *r, const struct lzd_record *landmark) {
    if (r->state == OUTSIDE)
        return false;
    if (r->at - landmark->place.position == r->frame_start)
        return true;
    if (r->state == AFTER_INDEX)
        return landmark->kind == LZD_RECORD_END && landmark->place.text_offset == r->frame_text;
    /* Bytes were inserted or are missing, or this is a later frame that starts among the lost. */
    bool starts_in_gap = r->is_lost && landmark->place.position <= r->at - r->lost_at;
    if (landmark->kind != LZD_RECORD_END && starts_in_gap && !r->has_id &&
        !lzd_same_descriptor(landmark->descriptor, r->decoder.descriptor))
        return false;
    if (landmark->kind != LZD_RECORD_END && r->has_id)
        return landmark->frame_id == r->frame_id &&
               !(starts_in_gap && landmark->place.text_offset < r->frame_text);
    return landmark->place.text_offset == r->frame_text || r->frame_text == 0 ||
           (landmark->place.text_offset > r->frame_text && !starts_in_gap);
}

/* Whether this is the closing record of the frame before, once more. */
static bool is_echo(const struct recovery *r, const struct lzd_record *landmark) {
    return r->state != IN_FRAME && r->frame_text > 0 && landmark->kind != LZD_RECORD_BLOCK &&
           landmark->place.text_offset == r->frame_text &&
           landmark->place.position > r->at - (r->is_lost ? r->lost_at : r->at);
}

static void take_placed(struct recovery *r, const struct lzd_record *landmark) {
    uint64_t start = r->at - landmark->place.position;
    bool is_known = is_of_this_frame(r, landmark);
    if (!is_known && is_echo(r, landmark)) {
        report(r, LZD_LOSS_UNKNOWN, 0);
        r->is_lost = false;
    } else if (!is_known) {
        if (may_have_lost_text(r, landmark->place.position <= r->at ? start : 0))
            report(r, LZD_LOSS_UNKNOWN, 0);
        begin_frame(r, start);
    }
    fill_to(r, landmark->place.text_offset);
    r->frame_start = start;
    r->frame_id = landmark->frame_id;
    r->has_id = true;
}

/* ---- Records ---- */

static bool begin_block(struct recovery *r, struct lzd_descriptor descriptor) {
    struct lzd_fault fault;
    if (!lzd_block_decoder_fits(descriptor, r->options.memory_limit, r->at, &fault)) {
        r->totals->first_fault = fault;
        r->error = fault.status;
    }
    lzd_block_decoder_begin(&r->decoder, descriptor, 0);
    return r->error == LZD_OK;
}

/* Charge work that may be in vain, unless the budget is spent. The caller refunds it on success. */
static bool can_afford(struct recovery *r, uint64_t work) {
    if (r->wasted + work > 2 * (uint64_t)LZD_MAX_BLOCK_SIZE + WASTE_PER_BYTE * (r->at + written(r)))
        return false;
    r->wasted += work;
    return true;
}

/* Decode the chunk that starts `lead` bytes on. */
static enum lzd_status decode(struct recovery *r, size_t lead, const struct lzd_record *chunk,
                              struct lzd_view *text, const char **detail) {
    uint64_t work = chunk->size + LZD_MIN(chunk->text_size, lzd_block_bound(r->decoder.descriptor));
    struct lzd_view view = look(r, lead + chunk->size);
    *detail = "the input ends inside a frame";
    if (view.size < lead + chunk->size)
        return LZD_ERR_TRUNCATED;
    *detail = "too many chunks fail";
    if (!can_afford(r, work))
        return LZD_ERR_DAMAGED;
    enum lzd_status status = lzd_block_decode(
        &r->decoder, (struct lzd_view){view.data + lead, chunk->size}, text, detail);
    if (status == LZD_OK)
        r->wasted -= work;
    else if (status == LZD_ERR_MEMORY)
        r->error = status;
    return status;
}

static void take_chunk(struct recovery *r, const struct lzd_record *chunk, struct lzd_view text) {
    if (!r->has_id)
        r->frame_id = lzd_seal_of(look(r, chunk->size).data, chunk->size);
    r->has_id = true;
    r->frame_text += text.size;
    put(r, text, &r->totals->saved);
    advance(r, chunk->size);
}

/* The entries do not matter here, but damage to them is worth a word. */
static void take_index(struct recovery *r, const struct lzd_record *index) {
    struct lzd_view view = look(r, index->size);
    bool is_sound = view.size >= index->size && can_afford(r, index->size) &&
                    lzd_is_sealed(view.data, index->size, 0);
    r->state = AFTER_INDEX;
    r->frame_end = r->at + lzd_index_and_end_size(index);
    r->is_lost = !is_sound;
    r->lost_at = r->at;
    if (!is_sound)
        note_fault(r, LZD_ERR_DAMAGED, "the index fails its check");
    advance(r, is_sound ? index->size : index->head_size);
}

/* An end record's check is short, so one found by searching must also stand where one would. */
static bool is_believable_end(struct recovery *r, const struct lzd_record *end) {
    struct lzd_view view = look(r, end->size + LZD_MAGIC_SIZE);
    if (view.size == end->size ||
        (r->state != OUTSIDE && r->at - end->place.position == r->frame_start))
        return true;
    return view.data && view.size >= end->size + LZD_MAGIC_SIZE &&
           memcmp(view.data + end->size, lzd_magic, LZD_MAGIC_SIZE) == 0;
}

static enum lzd_status take_record(struct recovery *r, const struct lzd_record *record,
                                   const char **detail) {
    *detail = "a record is out of place";
    if (record->kind == LZD_RECORD_CHUNK) {
        struct lzd_view text;
        enum lzd_status status = r->state == IN_FRAME && !r->is_lost
                                     ? decode(r, 0, record, &text, detail)
                                     : LZD_ERR_DAMAGED;
        if (status == LZD_OK)
            take_chunk(r, record, text);
        return status;
    }
    if (record->kind == LZD_RECORD_END && (r->is_lost || r->state == OUTSIDE) &&
        !is_believable_end(r, record))
        return LZD_ERR_DAMAGED;
    if (record->kind == LZD_RECORD_FRAME) {
        leave_frame(r);
        begin_frame(r, r->at);
    } else {
        take_placed(r, record);
    }
    if (record->kind == LZD_RECORD_INDEX) {
        take_index(r, record);
        return LZD_OK;
    }
    if (record->kind == LZD_RECORD_END) {
        r->state = OUTSIDE;
        r->totals->frames++;
    } else {
        r->state = IN_FRAME;
        begin_block(r, record->descriptor);
    }
    advance(r, record->size);
    return LZD_OK;
}

/* ---- Searching ---- */

/* Where a frame header should be, its first chunk may still follow, and vouch for itself. */
static bool try_without_header(struct recovery *r) {
    struct lzd_descriptor most = {LZD_MAX_BLOCK_LOG, true};
    struct lzd_fault fault;
    while (most.block_log >= LZD_MIN_BLOCK_LOG &&
           !lzd_block_decoder_fits(most, r->options.memory_limit, 0, &fault))
        most.block_log--;
    for (size_t lead = 0; lead <= HEADER_SEARCH && most.block_log >= LZD_MIN_BLOCK_LOG; lead++) {
        struct lzd_view view = look(r, lead + LZD_MAX_HEAD), text;
        struct lzd_record chunk;
        const char *detail;
        if (view.size > lead &&
            lzd_record_read(view.data + lead, view.size - lead, &chunk, &detail) == LZD_OK &&
            chunk.kind == LZD_RECORD_CHUNK && begin_block(r, most) &&
            decode(r, lead, &chunk, &text, &detail) == LZD_OK) {
            advance(r, lead);
            begin_frame(r, r->at - LZD_FRAME_HEADER_SIZE);
            fill_to(r, 0);
            take_chunk(r, &chunk, text);
            return true;
        }
    }
    return false;
}

static void pass_over(struct recovery *r) {
    struct lzd_view view = look(r, 1);
    if (!view.data)
        return;
    size_t size = 1 + lzd_record_find_landmark(view.data + 1, view.size - 1);
    for (size_t i = 0; i < size && r->lost_only_zeros; i++)
        r->lost_only_zeros = view.data[i] == 0;
    advance(r, size);
}

static void lose_track(struct recovery *r, enum lzd_status status, const char *detail) {
    struct lzd_view view = look(r, 1);
    bool lacks_header = r->state == OUTSIDE && view.size > 0 && view.data[0] != lzd_magic[0];
    if (lacks_header)
        note_fault(r, r->at ? LZD_ERR_TRAILING : LZD_ERR_FOREIGN, "no frame starts here");
    else
        note_fault(r, status, detail);
    r->is_lost = r->lost_only_zeros = true;
    r->lost_at = r->at;
}

static void step(struct recovery *r, struct lzd_view view) {
    struct lzd_record record;
    const char *detail;
    enum lzd_status status = lzd_record_read(view.data, view.size, &record, &detail);
    if (status == LZD_OK)
        status = take_record(r, &record, &detail);
    if (status == LZD_OK || r->error != LZD_OK)
        return;
    bool was_lost = r->is_lost;
    if (!was_lost)
        lose_track(r, status, detail);
    if (was_lost || r->state != OUTSIDE || !try_without_header(r))
        pass_over(r);
}

static void finish(struct recovery *r) {
    struct lzd_fault *first = &r->totals->first_fault;
    if (r->state == OUTSIDE && r->is_lost && r->lost_only_zeros && r->totals->frames > 0) {
        if (first->status == LZD_ERR_TRAILING && first->offset == r->lost_at)
            *first = (struct lzd_fault){.detail = ""}; /* It was only padding. */
        return;
    }
    if (r->state != OUTSIDE || r->at == 0)
        note_fault(r, LZD_ERR_TRUNCATED,
                   r->at ? "the input ends inside a frame" : "the input is empty");
    leave_frame(r);
}

enum lzd_status lzd_recover(const struct lzd_decoder_options *options,
                            const struct lzd_recovery_io *io, struct lzd_recovery_totals *totals) {
    struct recovery r = {.io = io, .totals = totals};
    if (!io || !io->read || !io->write || !totals ||
        !lzd_settle_decoder_options(options, &r.options))
        return LZD_ERR_USAGE;
    *totals = (struct lzd_recovery_totals){.first_fault.detail = ""};
    r.decoder.allocator = &r.options.allocator;
    for (struct lzd_view view; (view = look(&r, LZD_MAX_HEAD)).size > 0 && r.error == LZD_OK;)
        step(&r, view);
    if (r.error == LZD_OK)
        finish(&r);
    lzd_block_decoder_release(&r.decoder);
    lzd_bytes_release(&r.options.allocator, &r.held);
    return r.error;
}
