/*
 * first_chunk.c - saves the first block of a frame whose header is broken
 *
 * Each of a few places is tried as the start of a chunk. One that is must be shown to be the
 * frame's first, and must decode and pass its check. All of this work is charged to the recovery's
 * budget.
 */
#include "stream/recovery/state.h"

enum { HEADER_SEARCH = 2 * LZD_MAX_FRAME_HEADER }; /* places to try */

static struct lzd_descriptor roomiest_descriptor(const struct lzd_recovery *r) {
    struct lzd_descriptor most = {.block_log = LZD_MAX_BLOCK_LOG, .modelled = true};
    while (r->options.memory_limit && !(r->options.flags & LZD_LIMIT_BY_TEXT) &&
           most.block_log > LZD_MIN_BLOCK_LOG && lzd_frame_memory(most) > r->options.memory_limit)
        most.block_log--;
    return most;
}

/* Find the *end of the records from `at` on. LZD_OK if a landmark is there. */
static enum lzd_status look_past_block(struct lzd_recovery *r, uint64_t at, uint64_t *end) {
    const struct lzd_record *next = &r->walker.record;
    uint64_t reach = LZD_MAX(lzd_recovery_spare_room(r, roomiest_descriptor(r)), LZD_MAX_RECORD);
    for (*end = at; *end - at < reach && lzd_recovery_can_afford(r, LZD_MAX_HEAD);
         *end += next->size) {
        enum lzd_status status = lzd_walker_look(&r->walker, *end);
        if (status != LZD_OK || lzd_record_is_header(next) || next->kind == LZD_RECORD_INDEX ||
            next->kind == LZD_RECORD_END)
            return status;
    }
    return LZD_ERR_DAMAGED;
}

/*
 * Make up a header for the chunk at `at`, `lead` bytes after where its frame should start. The
 * first chunk of a later block would pass its check just as well, so the record that ends its block
 * must vouch for it, or else what is left of the header.
 */
static enum lzd_status infer_header(struct lzd_recovery *r, uint64_t at, size_t lead,
                                    const struct lzd_record *chunk, struct lzd_record *header) {
    const struct lzd_record *next = &r->walker.record;
    struct lzd_view bytes;
    enum lzd_status status =
        lzd_source_view_exactly(&r->walker.source, at - lead, lead + chunk->size, &bytes);
    if (status != LZD_OK)
        return status;
    uint32_t check = lzd_seal_of(bytes.data, bytes.size);
    enum lzd_remains remains = lzd_record_judge_remains(bytes.data, lead, chunk);
    uint64_t end;
    if (lzd_is_system_error(status = look_past_block(r, at, &end)))
        return status;
    *header = (struct lzd_record){.kind = LZD_RECORD_FRAME, .descriptor = roomiest_descriptor(r)};
    if (status != LZD_OK || next->kind == LZD_RECORD_FRAME) {
        header->is_short = remains == LZD_REMAINS_OF_SHORT_HEADER && end == at + chunk->size &&
                           (status == LZD_OK || end == r->walker.source.size);
        return header->is_short || remains == LZD_REMAINS_OF_HEADER ? LZD_OK : LZD_ERR_DAMAGED;
    }
    if (next->kind != LZD_RECORD_END)
        header->descriptor = next->descriptor;
    header->place.position = next->place.position - LZD_MIN(next->place.position, end - at);
    return next->has_id && next->frame_id != check ? LZD_ERR_DAMAGED : LZD_OK;
}

static enum lzd_status try_to_decode(struct lzd_recovery *r, struct lzd_descriptor descriptor,
                                     struct lzd_view chunk) {
    struct lzd_view text;
    const char *detail;
    r->blocks.is_open = false;
    enum lzd_status status = lzd_blocks_open(&r->blocks, &r->walker, descriptor, 0);
    if (status != LZD_OK)
        return status;
    lzd_begin_block(&r->decoder, &r->blocks.start);
    return lzd_block_decode(&r->decoder, chunk, &text, &detail);
}

static enum lzd_status try_first_chunk(struct lzd_recovery *r, uint64_t at, size_t lead,
                                       struct lzd_record *header) {
    struct lzd_walker *walker = &r->walker;
    enum lzd_status status = lzd_walker_look(walker, at);
    const struct lzd_record head = walker->record;
    struct lzd_view chunk;
    if (status != LZD_OK)
        return status;
    if (head.kind != LZD_RECORD_CHUNK || !lzd_recovery_can_afford(r, head.size + head.text_size))
        return LZD_ERR_DAMAGED;
    if ((status = infer_header(r, at, lead, &head, header)) != LZD_OK ||
        (status = lzd_source_view_exactly(&walker->source, at, head.size, &chunk)) != LZD_OK)
        return status;
    status = try_to_decode(r, header->descriptor, chunk);
    if (status != LZD_ERR_DAMAGED || !r->options.dictionary)
        return status;
    if (header->descriptor.needs.kind != LZD_NO_DICTIONARY)
        return status;
    header->descriptor.id_kind = LZD_ID_HALF_HASH;
    header->descriptor.needs.kind = LZD_DICTIONARY;
    header->descriptor.needs.id = lzd_dictionary_id(r->options.dictionary);
    return try_to_decode(r, header->descriptor, chunk);
}

/*
 * LZD_DONE if a frame starts at `at`, and the `lead` bytes before it are no earlier try at it. They
 * may then be all that is left of another frame, whose loss must not go unreported.
 */
static enum lzd_status look_for_next_frame(struct lzd_walker *walker, uint64_t at, size_t lead) {
    struct lzd_view bytes;
    enum lzd_status status = lzd_walker_look(walker, at);
    if (status != LZD_OK || walker->record.kind != LZD_RECORD_FRAME)
        return status;
    status = lzd_source_view(&walker->source, at - lead, 2 * lead, &bytes);
    if (lzd_is_system_error(status))
        return status;
    return status == LZD_OK && memcmp(bytes.data, bytes.data + lead, lead) == 0 ? LZD_OK : LZD_DONE;
}

enum lzd_status lzd_recovery_find_first_chunk(struct lzd_recovery *r, uint64_t *at,
                                              struct lzd_record *header) {
    uint64_t first = LZD_MAX(r->sound.position, r->walker.source.dropped);
    for (*at = first; *at <= r->sound.position + HEADER_SEARCH; ++*at) {
        size_t lead = (size_t)(*at - first);
        enum lzd_status status = look_for_next_frame(&r->walker, *at, lead);
        if (status == LZD_DONE)
            break;
        if (!lzd_is_system_error(status))
            status = try_first_chunk(r, *at, lead, header);
        if (lzd_is_system_error(status))
            return lzd_walker_fail(&r->walker, status, *at, "");
        if (status == LZD_OK) {
            header->descriptor.is_protected = true; /* It may have been. */
            return LZD_OK;
        }
    }
    return LZD_ERR_DAMAGED;
}
