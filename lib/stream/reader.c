/*
 * reader.c - any range of the text, from a seekable archive
 *
 * The map names a block at or before the offset; a walk over record heads finds the block itself,
 * and its chunks are decoded up to the one that is wanted. The walker and the block decoder stay
 * where they stopped, so reading on costs nothing twice. Bytes are placed by the block's own header
 * and checked by their own chunk, so a wrong index can only fail, and then the map is made anew by
 * walking. In a frame with a window, a block needs those before it, and decoding starts at the
 * first.
 */
#include "frame/map.h"
#include "protect/overlay.h"
#include "stream/blocks.h"
#include "stream/settings.h"

#include <lzd/protect.h>

enum map_state { UNMAPPED, FROM_INDEX, FROM_WALK };

struct lzd_reader {
    struct lzd_decoder_options options;
    struct lzd_walker walker; /* Its fault is scratch; the next field is the caller's. */
    struct lzd_fault fault;
    enum map_state state;
    struct lzd_overlay overlay;
    struct lzd_map map;
    struct lzd_blocks blocks;
    struct lzd_block_decoder decoder;
    size_t checkpoint;    /* the number of the one that the walker set out from */
    bool has_lost_way;    /* The latest fault was the walker's, not the block decoder's. */
    struct lzd_view text; /* of the latest chunk, which ends where the walker stands; or empty */
};

static enum lzd_status map_by_walking(struct lzd_reader *reader) {
    enum lzd_status status =
        lzd_map_walk(&reader->map, &reader->walker, reader->options.flags & LZD_GO_ON);
    reader->state = status == LZD_OK ? FROM_WALK : UNMAPPED;
    return status;
}

static enum lzd_status map_as_it_is(struct lzd_reader *reader) {
    if (reader->state != UNMAPPED)
        return LZD_OK;
    enum lzd_status status = lzd_map_read(&reader->map, &reader->walker);
    if (status == LZD_OK)
        reader->state = FROM_INDEX;
    return status == LZD_ERR_DAMAGED ? map_by_walking(reader) : status;
}

/* LZD_OK if parity has mended something near `offset`, and LZD_DONE if not. */
static enum lzd_status heal_near(struct lzd_reader *reader, uint64_t offset) {
    enum lzd_status status = lzd_overlay_examine(&reader->overlay, offset);
    if (status == LZD_OK) {
        reader->walker.source.size = reader->overlay.size;
        reader->walker.source.held.size = reader->text.size = 0;
        reader->state = UNMAPPED;
    }
    return status > LZD_DONE ? lzd_walker_fail(&reader->walker, status, offset, "") : status;
}

/* What made a walk necessary is most often at the end, where the index is. */
static enum lzd_status map(struct lzd_reader *reader) {
    for (;;) {
        enum lzd_status status = map_as_it_is(reader);
        const struct lzd_map *map = &reader->map;
        struct lzd_fault fault = status != LZD_OK                    ? reader->walker.fault
                                 : map->first_fault.status != LZD_OK ? map->first_fault
                                                                     : map->end_fault;
        if (lzd_is_system_error(status) || fault.status == LZD_OK)
            return status;
        enum lzd_status healing = heal_near(reader, reader->overlay.file_size);
        if (healing == LZD_DONE)
            healing = heal_near(reader, fault.offset);
        if (healing != LZD_OK)
            return healing == LZD_DONE ? status : healing;
    }
}

/* ---- Reaching an offset ---- */

static uint64_t decoded_to(const struct lzd_reader *reader) {
    return lzd_walker_place(&reader->walker).text_offset;
}

static bool has_window(const struct lzd_reader *reader) {
    return reader->walker.frame.descriptor.needs.window > 0;
}

/* An index may list only some blocks. Move on to the last one that starts at or before `offset`. */
static enum lzd_status skim_to(struct lzd_walker *walker, uint64_t offset) {
    walker->skims = true;
    /* Decoding will meet the same fault, if it matters. */
    while (lzd_walker_place(walker).text_offset <= offset && lzd_walk_on(walker) == LZD_OK)
        continue;
    struct lzd_checkpoint block = walker->block;
    return lzd_walker_jump(walker, &block);
}

static enum lzd_status set_out(struct lzd_reader *reader, size_t checkpoint, uint64_t offset) {
    reader->checkpoint = checkpoint;
    reader->walker.block = *lzd_map_at(&reader->map, checkpoint);
    reader->has_lost_way = true;
    enum lzd_status status = lzd_walker_jump(&reader->walker, lzd_map_at(&reader->map, checkpoint));
    return status != LZD_OK || has_window(reader) ? status : skim_to(&reader->walker, offset);
}

static enum lzd_status decode_to(struct lzd_reader *reader, uint64_t offset) {
    struct lzd_walker *walker = &reader->walker;
    enum lzd_status status = LZD_OK;
    walker->skims = false;
    while (status == LZD_OK && offset >= decoded_to(reader)) {
        status = lzd_walk_on(walker);
        reader->has_lost_way = status != LZD_OK;
        if (status == LZD_OK && walker->record.kind == LZD_RECORD_CHUNK)
            status = lzd_blocks_decode(&reader->blocks, walker, &reader->decoder, &reader->text);
    }
    if (status == LZD_DONE || status == LZD_ERR_TRAILING) /* The map knows of more text. */
        return lzd_walker_fail(walker, LZD_ERR_DAMAGED, walker->at, "no frame starts here");
    return status;
}

static bool is_damage(enum lzd_status status) {
    return status == LZD_ERR_DAMAGED || status == LZD_ERR_TRUNCATED ||
           status == LZD_ERR_UNSUPPORTED;
}

/* After a block has failed: another copy of it, or a later block, that may lead to `offset`. */
static bool find_other_way(const struct lzd_reader *reader, uint64_t offset, size_t *checkpoint) {
    struct lzd_place failed = reader->walker.block.block;
    for (*checkpoint = reader->checkpoint + 1; *checkpoint < lzd_map_count(&reader->map);
         ++*checkpoint) {
        struct lzd_place block = lzd_map_at(&reader->map, *checkpoint)->block;
        if (block.text_offset > failed.text_offset ||
            (block.text_offset == failed.text_offset && block.position > failed.position))
            return block.text_offset <= offset;
    }
    return false;
}

/* Whether decoding on from the latest chunk is the shortest way to `offset`. */
static bool can_go_on(const struct lzd_reader *reader, const struct lzd_checkpoint *nearest,
                      uint64_t offset) {
    const struct lzd_walker *walker = &reader->walker;
    uint64_t block_start = walker->block.block.text_offset;
    if (reader->text.size == 0 || offset < decoded_to(reader) - reader->text.size)
        return false;
    if (has_window(reader))
        return walker->facts.text_before == nearest->frame_text;
    return block_start >= nearest->block.text_offset &&
           offset - block_start <= lzd_block_bound(walker->frame.descriptor);
}

/* Put the walker where decoding toward `offset` should start. */
static enum lzd_status approach(struct lzd_reader *reader, uint64_t offset) {
    const struct lzd_map *map = &reader->map;
    size_t count = lzd_map_count_before(map, offset + 1);
    if (count == 0) {
        reader->checkpoint = lzd_map_count(map);
        return lzd_walker_fail(&reader->walker, LZD_ERR_DAMAGED, 0, map->first_fault.detail);
    }
    const struct lzd_checkpoint *nearest = lzd_map_at(map, count - 1);
    if (can_go_on(reader, nearest, offset))
        return LZD_OK;
    reader->blocks.is_open = false;
    enum lzd_status status =
        set_out(reader, lzd_map_count_before(map, nearest->block.text_offset), offset);
    if (status == LZD_OK && has_window(reader))
        status = set_out(reader, lzd_map_count_before(map, nearest->frame_text), offset);
    return status;
}

/* Decode until the latest chunk holds `offset`. */
static enum lzd_status reach(struct lzd_reader *reader, uint64_t offset) {
    enum lzd_status status = approach(reader, offset);
    for (size_t other = 0;; status = set_out(reader, other, offset)) {
        if (status == LZD_OK)
            status = decode_to(reader, offset);
        if (status != LZD_OK)
            reader->text.size = 0;
        if (!is_damage(status) || !find_other_way(reader, offset, &other))
            return status;
    }
}

/* After damage: LZD_OK if parity or a new map makes it worth another try. */
static enum lzd_status find_remedy(struct lzd_reader *reader, enum lzd_status damage) {
    enum lzd_status status = heal_near(reader, reader->walker.fault.offset);
    if (status != LZD_DONE)
        return status == LZD_OK ? map(reader) : status;
    return reader->has_lost_way && reader->state == FROM_INDEX ? map_by_walking(reader) : damage;
}

/* Past the known text there is its end, or whatever hides that. */
static enum lzd_status reach_end(struct lzd_reader *reader) {
    reader->walker.fault = reader->map.end_fault;
    return reader->map.end_fault.status;
}

/* ---- The calls ---- */

static enum lzd_status conclude(struct lzd_reader *reader, enum lzd_status status) {
    if (status != LZD_OK)
        reader->fault = reader->walker.fault;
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
        if (at >= reader->map.text_size) {
            status = reach_end(reader);
            break;
        }
        if ((status = reach(reader, at)) == LZD_OK) {
            size_t left = (size_t)(decoded_to(reader) - at);
            lzd_give_output(&buffers,
                            &(struct lzd_view){reader->text.data + reader->text.size - left, left});
        } else if (is_damage(status)) {
            status = find_remedy(reader, status);
        }
    }
    *count = size - buffers.out_size;
    return conclude(reader, status);
}

enum lzd_status lzd_reader_size(struct lzd_reader *reader, uint64_t *text_size) {
    if (!reader || !text_size)
        return LZD_ERR_USAGE;
    enum lzd_status status = map(reader);
    *text_size = status == LZD_OK ? reader->map.text_size : 0;
    return conclude(reader, status == LZD_OK ? reach_end(reader) : status);
}

bool lzd_reader_rebuilt_index(const struct lzd_reader *reader) {
    return reader->state == FROM_WALK && reader->map.first_fault.status != LZD_OK;
}

uint64_t lzd_reader_healed(const struct lzd_reader *reader) { return reader->overlay.healed; }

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
    made->blocks = lzd_blocks_for(&made->options);
    made->decoder.allocator = &made->options.allocator;
    made->overlay = (struct lzd_overlay){.options = &made->options,
                                         .read_at = read_at,
                                         .context = context,
                                         .file_size = archive_size,
                                         .size = archive_size};
    made->walker.source = (struct lzd_source){.allocator = &made->options.allocator,
                                              .read_at = lzd_overlay_read_at,
                                              .context = &made->overlay,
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
    lzd_keeper_release(&reader->blocks.keeper);
    lzd_bytes_release(&allocator, &reader->map.checkpoints);
    lzd_walker_release(&reader->walker);
    lzd_overlay_release(&reader->overlay);
    lzd_release(&allocator, reader);
}
