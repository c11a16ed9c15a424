/*
 * reader.c - any range of the text, from a seekable archive
 *
 * The atlas names a block at or before the offset; a walk over record heads finds the block itself,
 * and its chunks are decoded up to the one that is wanted. The block decoder stays where it
 * stopped, so reading on costs nothing twice. Bytes are placed by the block's own header and
 * checked by their own chunk, so a wrong index can only fail, and then the atlas is made anew by
 * walking.
 */
#include "block/decoder.h"
#include "stream/atlas.h"
#include "stream/buffers.h"
#include "stream/settings.h"

enum map_state { UNMAPPED, FROM_INDEX, FROM_WALK };

struct lzd_reader {
    struct lzd_decoder_options options;
    struct lzd_source source; /* Its fault is scratch; the next field is the caller's. */
    struct lzd_fault fault;
    enum map_state state;
    struct lzd_atlas atlas;
    struct lzd_block_decoder decoder;
    bool is_in_block;
    struct lzd_checkpoint block;
    uint64_t next_record;
    struct lzd_view text; /* of the latest chunk, which ends at decoder.done */
};

static enum lzd_status check_first_frame(struct lzd_source *source) {
    struct lzd_view view;
    struct lzd_record header;
    enum lzd_status status = lzd_source_view(source, 0, LZD_FRAME_HEADER_SIZE, &view);
    if (status != LZD_OK)
        return status;
    if (view.size == 0)
        return lzd_source_fail(source, LZD_ERR_TRUNCATED, 0, "the input is empty");
    if (memcmp(view.data, lzd_magic, LZD_MIN(view.size, LZD_MAGIC_SIZE)) == 0)
        return lzd_source_head(source, 0, &header);
    if (view.size == LZD_FRAME_HEADER_SIZE && lzd_record_resembles_frame(view.data))
        return lzd_source_fail(source, LZD_ERR_DAMAGED, 0, "a broken magic number");
    return lzd_source_fail(source, LZD_ERR_FOREIGN, 0, "no frame starts here");
}

static enum lzd_status map_by_walking(struct lzd_reader *reader) {
    enum lzd_status status = lzd_atlas_walk(&reader->atlas, &reader->source);
    reader->state = status == LZD_OK ? FROM_WALK : UNMAPPED;
    return status;
}

static enum lzd_status map(struct lzd_reader *reader) {
    if (reader->state != UNMAPPED)
        return LZD_OK;
    enum lzd_status status = check_first_frame(&reader->source);
    if (status != LZD_OK)
        return status;
    status = lzd_atlas_read(&reader->atlas, &reader->source);
    if (status == LZD_OK)
        reader->state = FROM_INDEX;
    return status == LZD_ERR_DAMAGED ? map_by_walking(reader) : status;
}

/* An index may list only some blocks. Move on to the last one that starts at or before `offset`. */
static enum lzd_status find_block(struct lzd_source *source, struct lzd_checkpoint *block,
                                  struct lzd_record *header, uint64_t offset) {
    enum lzd_status status = lzd_checkpoint_header(source, *block, header);
    if (status != LZD_OK)
        return status;
    struct lzd_checkpoint next = *block;
    struct lzd_record record = *header;
    while (next.block.text_offset <= offset) {
        next.block.position += record.size;
        if (lzd_source_head(source, next.block.position, &record) != LZD_OK)
            break; /* Decoding will meet the same fault, if it matters. */
        next.block.text_offset += record.text_size;
        if (record.kind == LZD_RECORD_CHUNK)
            continue;
        if (record.kind != LZD_RECORD_BLOCK ||
            lzd_checkpoint_header(source, next, &record) != LZD_OK)
            break;
        *block = next;
        *header = record;
    }
    return LZD_OK;
}

static enum lzd_status begin_block(struct lzd_reader *reader, struct lzd_checkpoint block,
                                   const struct lzd_record *header) {
    if (!lzd_block_decoder_fits(header->descriptor, reader->options.memory_limit,
                                block.block.position, &reader->source.fault))
        return LZD_ERR_MEMORY_LIMIT;
    lzd_block_decoder_begin(&reader->decoder, header->descriptor, block.block.text_offset);
    reader->block = block;
    reader->next_record = block.block.position + header->size;
    reader->text.size = 0;
    reader->is_in_block = true;
    return LZD_OK;
}

static uint64_t decoded_to(const struct lzd_reader *reader) {
    return reader->block.block.text_offset + reader->decoder.done;
}

/* Decode the next chunk, or begin the block whose header follows. */
static enum lzd_status decode_on(struct lzd_reader *reader) {
    struct lzd_source *source = &reader->source;
    struct lzd_record record;
    struct lzd_view bytes;
    uint64_t at = reader->next_record;
    enum lzd_status status = lzd_source_head(source, at, &record);
    if (status == LZD_OK && record.kind != LZD_RECORD_CHUNK) {
        struct lzd_checkpoint next = {{decoded_to(reader), at}, reader->block.frame};
        status = lzd_checkpoint_header(source, next, &record);
        return status == LZD_OK ? begin_block(reader, next, &record) : status;
    }
    if (status != LZD_OK || (status = lzd_source_view(source, at, record.size, &bytes)) != LZD_OK)
        return status;
    const char *detail;
    reader->next_record += record.size;
    status = lzd_block_decode(&reader->decoder, (struct lzd_view){bytes.data, record.size},
                              &reader->text, &detail);
    return status == LZD_OK ? status : lzd_source_fail(source, status, at, detail);
}

/* Decode until the latest chunk holds `offset`. */
static enum lzd_status reach(struct lzd_reader *reader, uint64_t offset) {
    struct lzd_checkpoint block = *lzd_atlas_find(&reader->atlas, offset);
    bool can_go_on = reader->is_in_block && reader->block.block.position >= block.block.position &&
                     offset >= decoded_to(reader) - reader->text.size;
    enum lzd_status status = LZD_OK;
    if (!can_go_on || offset > decoded_to(reader)) {
        struct lzd_record header;
        block = can_go_on ? reader->block : block;
        status = find_block(&reader->source, &block, &header, offset);
        if (status == LZD_OK &&
            (!can_go_on || block.block.position != reader->block.block.position))
            status = begin_block(reader, block, &header);
    }
    while (status == LZD_OK && offset >= decoded_to(reader))
        status = decode_on(reader);
    reader->is_in_block = status == LZD_OK;
    return status;
}

/* Past the known text there is its end, or whatever hides that. */
static enum lzd_status reach_end(struct lzd_reader *reader) {
    reader->source.fault = reader->atlas.end_fault;
    return reader->atlas.end_fault.status;
}

/* Whether the fault lies with a checkpoint that the index made up. */
static bool index_misled(struct lzd_reader *reader, enum lzd_status status, uint64_t offset) {
    struct lzd_fault fault = reader->source.fault;
    struct lzd_record header;
    bool misled = reader->state == FROM_INDEX && !lzd_is_system_error(status) &&
                  lzd_checkpoint_header(&reader->source, *lzd_atlas_find(&reader->atlas, offset),
                                        &header) != LZD_OK;
    reader->source.fault = fault;
    return misled;
}

static enum lzd_status conclude(struct lzd_reader *reader, enum lzd_status status) {
    if (status != LZD_OK)
        reader->fault = reader->source.fault;
    return status;
}

enum lzd_status lzd_reader_read(struct lzd_reader *reader, uint64_t offset, void *buffer,
                                size_t size, size_t *count) {
    if (!reader || !count || (!buffer && size > 0))
        return LZD_ERR_USAGE;
    struct lzd_buffers buffers = {.out = buffer, .out_size = size};
    enum lzd_status status = map(reader);
    while (status == LZD_OK && buffers.out_size > 0) {
        uint64_t at = offset + (size - buffers.out_size);
        if (at >= reader->atlas.text_size) {
            status = reach_end(reader);
            break;
        }
        if ((status = reach(reader, at)) == LZD_OK) {
            size_t left = (size_t)(decoded_to(reader) - at);
            lzd_give_output(&buffers,
                            &(struct lzd_view){reader->text.data + reader->text.size - left, left});
        } else if (index_misled(reader, status, at)) {
            status = map_by_walking(reader);
        }
    }
    *count = size - buffers.out_size;
    return conclude(reader, status);
}

enum lzd_status lzd_reader_size(struct lzd_reader *reader, uint64_t *text_size) {
    if (!reader || !text_size)
        return LZD_ERR_USAGE;
    enum lzd_status status = map(reader);
    *text_size = status == LZD_OK ? reader->atlas.text_size : 0;
    return conclude(reader, status == LZD_OK ? reach_end(reader) : status);
}

bool lzd_reader_rebuilt_index(const struct lzd_reader *reader) {
    return reader->state == FROM_WALK;
}

const struct lzd_fault *lzd_reader_fault(const struct lzd_reader *reader) { return &reader->fault; }

enum lzd_status lzd_reader_new(const struct lzd_decoder_options *options, lzd_read_at_fn *read_at,
                               void *context, uint64_t archive_size, struct lzd_reader **reader) {
    struct lzd_decoder_options settled;
    if (reader)
        *reader = NULL;
    if (!reader || !read_at || archive_size > INT64_MAX ||
        !lzd_settle_decoder_options(options, &settled))
        return LZD_ERR_USAGE;
    struct lzd_reader *made = lzd_allocate_zeroed(&settled.allocator, 1, sizeof *made);
    if (!made)
        return LZD_ERR_MEMORY;
    made->options = settled;
    made->decoder.allocator = &made->options.allocator;
    made->source = (struct lzd_source){.allocator = &made->options.allocator,
                                       .read_at = read_at,
                                       .context = context,
                                       .size = archive_size};
    made->fault.detail = "";
    *reader = made;
    return LZD_OK;
}

void lzd_reader_free(struct lzd_reader *reader) {
    if (!reader)
        return;
    struct lzd_allocator allocator = reader->options.allocator;
    lzd_block_decoder_release(&reader->decoder);
    lzd_bytes_release(&allocator, &reader->atlas.checkpoints);
    lzd_bytes_release(&allocator, &reader->source.held);
    lzd_release(&allocator, reader);
}
