/* blocks.c - opens frames for decoding, and keeps their history in step with the walker */
#include "stream/blocks.h"

#include "history/dictionary.h"

uint64_t lzd_frame_memory(struct lzd_descriptor descriptor) {
    return lzd_block_decoder_memory(descriptor) +
           lzd_history_buffer_memory(descriptor.needs, lzd_block_bound(descriptor));
}

static uint64_t frame_need(struct lzd_descriptor descriptor) {
    return lzd_block_decoder_need(descriptor) +
           lzd_history_buffer_memory(descriptor.needs, lzd_block_bound(descriptor));
}

void lzd_begin_block(struct lzd_block_decoder *decoder, const struct lzd_block_start *start) {
    lzd_block_decoder_begin(decoder, start->descriptor, start->text_offset);
    decoder->history = start->history;
    decoder->codes = start->codes;
}

static enum lzd_status hold_to_limit(const struct lzd_blocks *blocks, struct lzd_walker *walker,
                                     uint64_t needed) {
    uint64_t limit = blocks->options->memory_limit;
    if (limit == 0 || needed <= limit)
        return LZD_OK;
    walker->fault =
        (struct lzd_fault){LZD_ERR_MEMORY_LIMIT, walker->block.block.position, needed,
                           walker->frame.descriptor.needs.window ? "its window is too large"
                                                                 : "its blocks are too large"};
    return LZD_ERR_MEMORY_LIMIT;
}

static bool limits_by_text(const struct lzd_blocks *blocks) {
    return blocks->options->flags & LZD_LIMIT_BY_TEXT;
}

/* What a frame has in use once the walker's chunk is decoded. */
static uint64_t memory_so_far(const struct lzd_walker *walker,
                              const struct lzd_block_decoder *decoder) {
    const struct lzd_frame *frame = &walker->frame;
    uint32_t block_size = (uint32_t)(frame->next.text_offset - frame->block.text_offset);
    uint64_t window =
        lzd_history_buffer_memory(frame->descriptor.needs, lzd_block_bound(frame->descriptor));
    return lzd_block_decoder_use(decoder, walker->record.coding, block_size) +
           LZD_MIN(window, frame->next.text_offset);
}

enum lzd_status lzd_blocks_open(struct lzd_blocks *blocks, struct lzd_walker *walker,
                                struct lzd_descriptor descriptor, uint64_t frame_text) {
    if (blocks->is_open && blocks->frame_text == frame_text &&
        lzd_same_descriptor(blocks->start.descriptor, descriptor))
        return LZD_OK;
    blocks->is_open = false;
    if (!limits_by_text(blocks) && blocks->options->memory_limit &&
        hold_to_limit(blocks, walker, frame_need(descriptor)) != LZD_OK)
        return LZD_ERR_MEMORY_LIMIT;
    const struct lzd_dictionary *dictionary = blocks->options->dictionary;
    uint64_t position = walker->block.block.position;
    blocks->misfit = lzd_dictionary_choose(&dictionary, descriptor);
    if (blocks->misfit && !(blocks->tries_any_file && dictionary))
        return lzd_walker_fail(walker, LZD_ERR_DICTIONARY, position, blocks->misfit);
    if (!lzd_history_buffer_begin(&blocks->history, descriptor.needs, dictionary,
                                  lzd_block_bound(descriptor)))
        return lzd_walker_fail(walker, LZD_ERR_MEMORY, position, "");
    blocks->is_open = true;
    blocks->frame_text = frame_text;
    blocks->start = (struct lzd_block_start){
        descriptor, frame_text, lzd_history_buffer_view(&blocks->history), blocks->history.codes};
    return LZD_OK;
}

/*
 * A block that comes again, or late, gets the history of the furthest block so far. If that is not
 * its own, the chunks that copy from it fail their checks.
 */
static bool start_block(struct lzd_blocks *blocks, uint64_t offset_in_frame) {
    struct lzd_history_buffer *buffer = &blocks->history;
    blocks->start.text_offset = blocks->frame_text + offset_in_frame;
    if (offset_in_frame < buffer->offset)
        return true;
    bool has_room = lzd_history_buffer_open_block(buffer, offset_in_frame);
    blocks->start.history = lzd_history_buffer_view(buffer);
    return has_room;
}

enum lzd_status lzd_blocks_admit(struct lzd_blocks *blocks, struct lzd_walker *walker,
                                 const struct lzd_block_decoder *decoder) {
    const struct lzd_frame *frame = &walker->frame;
    /* A header's need covers a block's first chunk, but not any number of pairs after it. */
    bool is_held = limits_by_text(blocks) ||
                   (blocks->options->memory_limit && !lzd_walker_has_first_chunk(walker));
    if (decoder && is_held &&
        hold_to_limit(blocks, walker, memory_so_far(walker, decoder)) != LZD_OK)
        return LZD_ERR_MEMORY_LIMIT;
    if (!lzd_walker_has_first_chunk(walker))
        return LZD_OK;
    enum lzd_status status =
        lzd_blocks_open(blocks, walker, frame->descriptor, walker->facts.text_before);
    if (status == LZD_OK && !start_block(blocks, frame->block.text_offset))
        return lzd_walker_fail(walker, LZD_ERR_MEMORY, walker->block.block.position, "");
    return status;
}

void lzd_blocks_keep(struct lzd_blocks *blocks, struct lzd_view text, uint32_t done) {
    uint64_t end = blocks->start.text_offset - blocks->frame_text + done;
    if (end <= blocks->history.offset)
        return;
    size_t size = (size_t)LZD_MIN(text.size, end - blocks->history.offset);
    lzd_history_buffer_add(&blocks->history, (struct lzd_view){text.data + text.size - size, size});
}

enum lzd_status lzd_blocks_decode(struct lzd_blocks *blocks, struct lzd_walker *walker,
                                  struct lzd_block_decoder *decoder, struct lzd_view *text) {
    enum lzd_status status = lzd_blocks_admit(blocks, walker, decoder);
    if (status != LZD_OK)
        return status;
    if (lzd_walker_has_first_chunk(walker))
        lzd_begin_block(decoder, &blocks->start);
    const char *detail;
    if ((status = lzd_block_decode(decoder, walker->bytes, text, &detail)) != LZD_OK)
        return lzd_walker_fail(walker, status, walker->at - walker->record.size, detail);
    lzd_blocks_keep(blocks, *text, decoder->done);
    return LZD_OK;
}
