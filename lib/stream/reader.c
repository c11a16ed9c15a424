/*
 * reader.c - any range of the text, from a seekable archive
 *
 * The map names a block at or before the offset; a walk over record heads finds the block itself,
 * and its chunks are decoded up to the one that is wanted. The walker and the block decoder stay
 * where they stopped, so reading on costs nothing twice. Bytes are placed by the block's own header
 * and checked by their own chunk, so a wrong index can only fail, and then the map is made anew by
 * walking. In a frame with a window, a block needs those before it, and decoding starts at the
 * first.
 *
 * Before a block is decoded, its chunks are held against its seal, and the links from there against
 * the index. So all text that one reader hands out is of one version of the archive.
 */
#include "frame/map.h"
#include "protect/input.h"
#include "stream/blocks.h"
#include "stream/settings.h"
#include "stream/text_sum.h"

#include <lzd/protect.h>

enum map_state { UNMAPPED, FROM_INDEX, FROM_WALK };

struct lzd_reader {
    struct lzd_decoder_options options;
    struct lzd_walker walker; /* Its fault is scratch; the next field is the caller's. */
    struct lzd_fault fault;
    enum map_state state;
    struct lzd_input input;
    struct lzd_map map;
    struct lzd_blocks blocks;
    struct lzd_block_decoder decoder;
    struct lzd_text_sum sum;
    struct lzd_checkpoint bound; /* the latest stretch of blocks that has fitted the index */
    struct lzd_checkpoint given; /* of the latest text that was handed out */
    size_t checkpoint;           /* the number of the one that the walker set out from */
    bool has_lost_way;           /* The latest fault was the walker's, not the block decoder's. */
    struct lzd_view text; /* of the latest chunk, which ends where the walker stands; or empty */
};

/* The latest checkpoint at or before an offset of the text, or NULL. */
static const struct lzd_checkpoint *checkpoint_for(const struct lzd_reader *reader,
                                                   uint64_t offset) {
    size_t count = lzd_map_count_before(&reader->map, offset + 1);
    return count > 0 ? lzd_map_at(&reader->map, count - 1) : NULL;
}

/* Parity, or a walk in place of the index, may find another version than the one handed out. */
static void refuse_other_version(struct lzd_reader *reader) {
    struct lzd_map *map = &reader->map;
    const struct lzd_checkpoint *before = &reader->given;
    const struct lzd_checkpoint *now = checkpoint_for(reader, before->block.text_offset);
    if (!before->has_id ||
        (now && before->block.text_offset < map->text_size &&
         now->frame_text == before->frame_text &&
         (!now->has_id || lzd_checks_agree(now->frame_id, before->frame_id)) &&
         (now->text_end != before->text_end || lzd_checks_agree(now->end_link, before->end_link))))
        return;
    map->text_size = 0;
    map->end_fault =
        (struct lzd_fault){LZD_ERR_DAMAGED, before->block.position, 0, lzd_two_versions};
}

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
    enum lzd_status status = lzd_input_mend_near(&reader->input, offset);
    if (status != LZD_DONE) {
        reader->walker.source.size = reader->input.size;
        reader->walker.source.held.size = reader->text.size = 0;
        reader->state = UNMAPPED;
        reader->bound.text_end = 0;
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
        enum lzd_status healing = heal_near(reader, reader->input.file_size);
        if (healing == LZD_DONE)
            healing = heal_near(reader, fault.offset);
        if (healing != LZD_OK)
            return healing == LZD_DONE ? status : healing;
    }
}

/* ---- Vouching for a block ---- */

/* The block is walked twice, so have the source keep it, unless it is long. */
static enum lzd_status hold_block(struct lzd_reader *reader) {
    enum { MOST_HELD = 8 << 20, SHARE_OF_LIMIT = 32 };
    const struct lzd_map *map = &reader->map;
    struct lzd_source *source = &reader->walker.source;
    struct lzd_place block = reader->walker.block.block;
    size_t next = lzd_map_count_before(map, block.text_offset + 1);
    uint64_t end = next < lzd_map_count(map) ? lzd_map_at(map, next)->block.position : source->size;
    uint64_t size = end - block.position;
    uint64_t usual = lzd_block_bound(reader->walker.frame.descriptor) / 8 * 9;
    if (size >
        LZD_MIN(LZD_MIN(usual, MOST_HELD), (reader->options.memory_limit - 1) / SHARE_OF_LIMIT))
        return LZD_OK;
    enum lzd_status status =
        lzd_source_view(source, block.position, (size_t)size, &(struct lzd_view){0});
    return lzd_is_system_error(status)
               ? lzd_walker_fail(&reader->walker, status, block.position, "")
               : LZD_OK;
}

/* From a block's seal, follow the links to the next that the index has. */
static enum lzd_status bind_to_index(struct lzd_reader *reader) {
    struct lzd_walker *walker = &reader->walker;
    struct lzd_place block = walker->block.block;
    struct lzd_checkpoint stretch = *checkpoint_for(reader, block.text_offset);
    const struct lzd_checkpoint *bound = &reader->bound;
    if (!stretch.text_end ||
        (bound->frame_text == stretch.frame_text && bound->text_end == stretch.text_end &&
         bound->block.text_offset <= block.text_offset))
        return LZD_OK;
    enum lzd_status status = LZD_OK;
    walker->skims = true;
    while (status == LZD_OK && walker->state != LZD_WALK_BETWEEN_FRAMES &&
           (walker->state != LZD_WALK_SEALED || walker->frame.next.text_offset < stretch.text_end))
        status = lzd_walk_on(walker);
    if (status != LZD_OK)
        return status;
    if (!lzd_checks_agree(walker->frame.link, stretch.end_link))
        return lzd_walker_fail(walker, LZD_ERR_DAMAGED, block.position, lzd_two_versions);
    reader->bound = stretch;
    reader->bound.block = block;
    return LZD_OK;
}

/*
 * The walker has passed a block's header, and comes back there. If the block does not fit its seal,
 * *is_flawed is set, and decoding will tell where. A block that has lost its seal is taken as it
 * is, but only from a map that knows of the damage.
 */
static enum lzd_status vouch(struct lzd_reader *reader, bool *is_flawed) {
    struct lzd_walker *walker = &reader->walker;
    struct lzd_checkpoint block = walker->block;
    enum lzd_status status = hold_block(reader);
    while (status == LZD_OK && lzd_walker_awaits_seal(walker))
        status = lzd_walk_on(walker);
    *is_flawed = status != LZD_OK && walker->fault.detail == lzd_seal_differs;
    if (status == LZD_OK)
        status = bind_to_index(reader);
    walker->skims = false;
    if (lzd_is_system_error(status) ||
        (status != LZD_OK && !*is_flawed && reader->state == FROM_INDEX))
        return status;
    return lzd_walker_jump(walker, &block);
}

/* If the latest chunk ends a frame that has been decoded whole, hold its text to the check. */
static enum lzd_status check_whole_text(struct lzd_reader *reader) {
    struct lzd_walker *walker = &reader->walker;
    struct lzd_text_sum *sum = &reader->sum;
    uint64_t start = walker->facts.text_before, end = lzd_walker_place(walker).text_offset;
    if (walker->frame.is_short)
        return LZD_OK;
    if (end - reader->text.size == start && !(sum->is_open && sum->start == start))
        lzd_text_sum_begin(sum, walker->frame.version, start);
    lzd_text_sum_add(sum, end - reader->text.size, reader->text);
    if (sum->start != start || start + sum->size != end)
        return LZD_OK;
    enum lzd_status status = LZD_OK;
    walker->skims = true;
    while (walker->facts.check.size == 0 &&
           (status = lzd_walker_look(walker, walker->at)) == LZD_OK &&
           walker->record.kind != LZD_RECORD_CHUNK && walker->record.kind != LZD_RECORD_END &&
           !lzd_record_is_header(&walker->record) && (status = lzd_walk_on(walker)) == LZD_OK)
        continue;
    walker->skims = false;
    if (lzd_text_sum_refutes(sum, &walker->facts.check))
        return (walker->fault = lzd_text_sum_fault(&walker->facts.check)).status;
    return lzd_is_system_error(status) ? status : LZD_OK;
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
    bool is_flawed = false, is_vouched = false;
    walker->skims = false;
    while (status == LZD_OK && (offset >= decoded_to(reader) || is_flawed)) {
        if (walker->state != LZD_WALK_FRAME_START && walker->state != LZD_WALK_BLOCK_START) {
            is_vouched = false;
        } else if (!is_vouched && lzd_walker_awaits_seal(walker)) {
            is_vouched = true;
            status = vouch(reader, &is_flawed);
        }
        if (status == LZD_OK)
            status = lzd_walk_on(walker);
        reader->has_lost_way = status != LZD_OK;
        if (status != LZD_OK || walker->record.kind != LZD_RECORD_CHUNK)
            continue;
        status = lzd_blocks_decode(&reader->blocks, walker, &reader->decoder, &reader->text);
        if (status == LZD_OK && !is_flawed)
            status = check_whole_text(reader);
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
    const struct lzd_checkpoint *nearest = checkpoint_for(reader, offset);
    if (!nearest) {
        reader->checkpoint = lzd_map_count(map);
        return lzd_walker_fail(&reader->walker, LZD_ERR_DAMAGED, 0, map->first_fault.detail);
    }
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
        refuse_other_version(reader);
        if (at >= reader->map.text_size) {
            status = reach_end(reader);
            break;
        }
        if ((status = reach(reader, at)) == LZD_OK) {
            reader->given = *checkpoint_for(reader, at);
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

bool lzd_reader_is_only_unfinished(const struct lzd_reader *reader) {
    return lzd_reader_rebuilt_index(reader) && reader->map.unfinished == reader->map.faults;
}

uint64_t lzd_reader_healed(const struct lzd_reader *reader) { return reader->input.patched; }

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
    lzd_input_init(&made->input, &made->options);
    made->input.read_at = read_at;
    made->input.context = context;
    made->input.size = made->input.file_size = archive_size;
    made->walker.source = (struct lzd_source){.allocator = &made->options.allocator,
                                              .read_at = lzd_input_read_at,
                                              .context = &made->input,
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
    lzd_history_buffer_release(&reader->blocks.history);
    lzd_bytes_release(&allocator, &reader->map.checkpoints);
    lzd_walker_release(&reader->walker);
    lzd_input_release(&reader->input);
    lzd_release(&allocator, reader);
}
