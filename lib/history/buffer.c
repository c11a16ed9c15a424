/* buffer.c - keeps the window together with the open block */
#include "history/buffer.h"

#include "history/dictionary.h"

bool lzd_history_buffer_begin(struct lzd_history_buffer *buffer, struct lzd_needs needs,
                              const struct lzd_dictionary *dictionary, uint32_t block_bound) {
    *buffer = (struct lzd_history_buffer){.allocator = buffer->allocator, .ring = buffer->ring};
    lzd_ring_begin(&buffer->ring, (size_t)lzd_history_buffer_memory(needs, block_bound));
    if (!lzd_ring_reserve(&buffer->ring, buffer->allocator, block_bound))
        return false;
    buffer->block_bound = buffer->room = block_bound;
    buffer->needs = needs;
    buffer->dictionary = lzd_dictionary_text(dictionary, needs.kind);
    buffer->codes = lzd_dictionary_codes(dictionary, needs.kind);
    return true;
}

void lzd_history_buffer_release(struct lzd_history_buffer *buffer) {
    lzd_buffer_release(buffer->allocator, &buffer->ring.buffer);
}

struct lzd_history lzd_history_buffer_view(const struct lzd_history_buffer *buffer) {
    struct lzd_history history = {{buffer->dictionary}};
    lzd_ring_latest(&buffer->ring, buffer->needs.window, history.pieces + 1);
    return history;
}

void lzd_history_buffer_add(struct lzd_history_buffer *buffer, struct lzd_view text) {
    size_t size = LZD_MIN(text.size, buffer->room);
    buffer->room -= (uint32_t)size;
    buffer->offset += size;
    lzd_ring_add(&buffer->ring, text.data, size);
}

bool lzd_history_buffer_open_block(struct lzd_history_buffer *buffer, uint64_t offset) {
    uint64_t skipped = LZD_MIN(offset - buffer->offset, buffer->ring.capacity);
    if (!lzd_ring_reserve(&buffer->ring, buffer->allocator, skipped + buffer->block_bound))
        return false;
    lzd_ring_add(&buffer->ring, NULL, skipped);
    buffer->offset = offset;
    buffer->room = buffer->block_bound;
    return true;
}
