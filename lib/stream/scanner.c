/*
 * scanner.c - the grammar of an archive
 *
 *     archive = frame+ zero*
 *     frame   = header end  |  header chunk+ end  |  header chunk+ (block chunk+)+ index end
 *
 * It never takes a byte past the record in hand. A record that lies whole in the caller's buffer
 * is used where it is.
 */
#include "stream/scanner.h"

void lzd_scanner_release(struct lzd_scanner *scanner) {
    lzd_frame_release(&scanner->frame, scanner->allocator);
    lzd_bytes_release(scanner->allocator, &scanner->held);
    lzd_bytes_release(scanner->allocator, &scanner->expected);
}

static enum lzd_status fail(const struct lzd_scanner *scanner, struct lzd_fault *fault,
                            enum lzd_status status, const char *detail) {
    *fault = (struct lzd_fault){status, scanner->summary.archive_size, 0, detail};
    return status;
}

/* ---- Between frames ---- */

static enum lzd_status fail_as_other_data(const struct lzd_scanner *scanner,
                                          struct lzd_fault *fault) {
    return fail(scanner, fault, scanner->summary.frames ? LZD_ERR_TRAILING : LZD_ERR_FOREIGN,
                "no frame starts here");
}

static enum lzd_status skip_padding(struct lzd_scanner *scanner, struct lzd_buffers *buffers,
                                    struct lzd_fault *fault) {
    size_t zeros = 0;
    while (zeros < buffers->in_size && buffers->in[zeros] == 0)
        zeros++;
    scanner->summary.archive_size += lzd_take_input(buffers, zeros).size;
    scanner->state = LZD_SCAN_PADDING;
    return buffers->in_size > 0 ? fail_as_other_data(scanner, fault) : LZD_OK;
}

static bool starts_like_frame(const struct lzd_bytes *held) {
    return memcmp(lzd_bytes_data(held), lzd_magic, LZD_MIN(held->size, LZD_MAGIC_SIZE)) == 0;
}

static bool is_all_zeros(const struct lzd_bytes *held) {
    static const uint8_t zeros[LZD_FRAME_HEADER_SIZE];
    return memcmp(lzd_bytes_data(held), zeros, held->size) == 0;
}

/* `held` has as many bytes as a frame header, and not its magic. */
static enum lzd_status judge_other_data(struct lzd_scanner *scanner, struct lzd_buffers *buffers,
                                        bool allow_padding, struct lzd_fault *fault) {
    if (lzd_record_resembles_frame(lzd_bytes_data(&scanner->held)))
        return fail(scanner, fault, LZD_ERR_DAMAGED, "a broken magic number");
    if (!allow_padding || !scanner->summary.frames || !is_all_zeros(&scanner->held))
        return fail_as_other_data(scanner, fault);
    scanner->summary.archive_size += scanner->held.size;
    scanner->held.size = 0;
    return skip_padding(scanner, buffers, fault);
}

/* ---- The order of records ---- */

static bool may_follow(const struct lzd_scanner *scanner, enum lzd_record_kind kind) {
    bool needs_index = lzd_frame_needs_index(&scanner->frame);
    switch (scanner->state) {
    case LZD_SCAN_BETWEEN_FRAMES:
        return kind == LZD_RECORD_FRAME;
    case LZD_SCAN_FRAME_START:
        return kind == LZD_RECORD_CHUNK || kind == LZD_RECORD_END;
    case LZD_SCAN_BLOCK_START:
        return kind == LZD_RECORD_CHUNK;
    case LZD_SCAN_IN_BLOCK:
        return kind == LZD_RECORD_CHUNK || kind == LZD_RECORD_BLOCK ||
               kind == (needs_index ? LZD_RECORD_INDEX : LZD_RECORD_END);
    default:
        return kind == LZD_RECORD_END;
    }
}

static enum lzd_status accept_chunk(struct lzd_scanner *scanner, const uint8_t *bytes,
                                    struct lzd_fault *fault) {
    const struct lzd_record *chunk = &scanner->record;
    struct lzd_frame *frame = &scanner->frame;
    uint64_t block_size = frame->next.text_offset - frame->block.text_offset + chunk->text_size;
    if (block_size > lzd_block_bound(frame->descriptor))
        return fail(scanner, fault, LZD_ERR_DAMAGED, "a block is longer than its frame allows");
    if (!lzd_version_has_chunk(scanner->version, chunk))
        return fail(scanner, fault, LZD_ERR_UNSUPPORTED, "a chunk of a later format version");
    lzd_frame_add_chunks(frame, chunk->size, chunk->text_size, lzd_seal_of(bytes, chunk->size));
    scanner->summary.blocks += scanner->state != LZD_SCAN_IN_BLOCK;
    scanner->summary.text_size += chunk->text_size;
    scanner->summary.chunks[chunk->coding]++;
    scanner->summary.filtered_chunks += chunk->filter != 0;
    scanner->state = LZD_SCAN_IN_BLOCK;
    return LZD_OK;
}

/* Write what the record in hand should be, and move on. Returns its size, or 0. */
static size_t write_expected(struct lzd_scanner *scanner, const uint8_t *bytes, uint8_t *out) {
    struct lzd_frame *frame = &scanner->frame;
    switch (scanner->record.kind) {
    case LZD_RECORD_BLOCK:
        scanner->state = LZD_SCAN_BLOCK_START;
        return lzd_frame_add_block(frame, scanner->allocator, out);
    case LZD_RECORD_INDEX:
        scanner->state = LZD_SCAN_AFTER_INDEX;
        frame->text_crc = lzd_index_text_crc(bytes, &scanner->record); /* for the owner to check */
        return lzd_frame_add_index(frame, out);
    default:
        scanner->state = LZD_SCAN_BETWEEN_FRAMES;
        return lzd_frame_add_end(frame, out);
    }
}

static enum lzd_status accept(struct lzd_scanner *scanner, const uint8_t *bytes,
                              struct lzd_fault *fault) {
    const struct lzd_record *record = &scanner->record;
    if (record->kind == LZD_RECORD_CHUNK)
        return accept_chunk(scanner, bytes, fault);
    if (record->kind == LZD_RECORD_FRAME) {
        lzd_frame_begin(&scanner->frame, record->descriptor);
        scanner->version = record->version;
        scanner->state = LZD_SCAN_FRAME_START;
        return LZD_OK;
    }
    uint8_t *expected = lzd_bytes_room(scanner->allocator, &scanner->expected,
                                       lzd_frame_index_bound(&scanner->frame), 0);
    size_t size = expected ? write_expected(scanner, bytes, expected) : 0;
    if (size == 0)
        return fail(scanner, fault, LZD_ERR_MEMORY, "");
    if (size != record->size || memcmp(bytes, expected, size) != 0)
        return fail(scanner, fault, LZD_ERR_DAMAGED,
                    record->kind == LZD_RECORD_BLOCK   ? "a block is out of place"
                    : record->kind == LZD_RECORD_INDEX ? "the index does not fit the blocks"
                                                       : "the end record does not fit its frame");
    scanner->summary.frames += record->kind == LZD_RECORD_END;
    return LZD_OK;
}

/* ---- Gathering a record ---- */

static bool hold(struct lzd_scanner *scanner, struct lzd_buffers *buffers, size_t count) {
    return lzd_bytes_append(scanner->allocator, &scanner->held, lzd_take_input(buffers, count), 0);
}

static enum lzd_status gather_head(struct lzd_scanner *scanner, struct lzd_buffers *buffers,
                                   bool allow_padding, struct lzd_fault *fault) {
    struct lzd_bytes *held = &scanner->held;
    bool is_between = scanner->state == LZD_SCAN_BETWEEN_FRAMES;
    enum lzd_status status = LZD_ERR_TRUNCATED;
    const char *detail = "";
    if (held->size == 0 && !is_between)
        status = lzd_record_read(buffers->in, buffers->in_size, &scanner->record, &detail);
    while (status == LZD_ERR_TRUNCATED) {
        if (buffers->in_size == 0)
            return LZD_OK;
        if (!hold(scanner, buffers, 1))
            return fail(scanner, fault, LZD_ERR_MEMORY, "");
        if (!is_between || starts_like_frame(held))
            status = lzd_record_read(lzd_bytes_data(held), held->size, &scanner->record, &detail);
        else if (held->size == LZD_FRAME_HEADER_SIZE)
            return judge_other_data(scanner, buffers, allow_padding, fault);
    }
    if (status != LZD_ERR_DAMAGED && !may_follow(scanner, scanner->record.kind))
        return fail(scanner, fault, LZD_ERR_DAMAGED,
                    scanner->record.kind == LZD_RECORD_FRAME ? "a frame starts inside another"
                                                             : "a record is out of order");
    if (status != LZD_OK)
        return fail(scanner, fault, status, detail);
    scanner->has_head = true;
    return LZD_OK;
}

enum lzd_status lzd_scan(struct lzd_scanner *scanner, struct lzd_buffers *buffers,
                         bool allow_padding, const uint8_t **bytes, struct lzd_fault *fault) {
    *bytes = NULL;
    if (scanner->state == LZD_SCAN_PADDING)
        return skip_padding(scanner, buffers, fault);
    enum lzd_status status =
        scanner->has_head ? LZD_OK : gather_head(scanner, buffers, allow_padding, fault);
    if (!scanner->has_head)
        return status;

    struct lzd_bytes *held = &scanner->held;
    size_t size = scanner->record.size;
    const uint8_t *record;
    if (held->size == 0 && buffers->in_size >= size + LZD_TEXT_SLACK) {
        record = lzd_take_input(buffers, size).data;
    } else {
        if (!hold(scanner, buffers, size - held->size))
            return fail(scanner, fault, LZD_ERR_MEMORY, "");
        if (held->size < size)
            return LZD_OK;
        record = lzd_bytes_data(held);
    }
    if ((status = accept(scanner, record, fault)) != LZD_OK)
        return status;
    scanner->has_head = false;
    held->size = 0;
    scanner->summary.archive_size += size;
    scanner->summary.between_frames = scanner->record.kind == LZD_RECORD_END;
    *bytes = record;
    return LZD_OK;
}

enum lzd_status lzd_scan_end(const struct lzd_scanner *scanner, struct lzd_fault *fault) {
    const struct lzd_bytes *held = &scanner->held;
    bool is_between = scanner->state == LZD_SCAN_BETWEEN_FRAMES;
    if (scanner->state == LZD_SCAN_PADDING ||
        (is_between && scanner->summary.frames && (held->size == 0 || is_all_zeros(held))))
        return LZD_OK;
    if (is_between && held->size > 0 && !starts_like_frame(held))
        return fail_as_other_data(scanner, fault);
    bool is_empty = is_between && held->size == 0;
    fail(scanner, fault, LZD_ERR_TRUNCATED,
         is_empty ? "the input is empty" : "the input ends inside a frame");
    fault->offset += held->size;
    return LZD_ERR_TRUNCATED;
}
