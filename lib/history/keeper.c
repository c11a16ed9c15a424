/* keeper.c - keeps the window together with the open block */
#include "history/keeper.h"

#include "history/dictionary.h"

bool lzd_keeper_begin(struct lzd_keeper *keeper, struct lzd_needs needs,
                      const struct lzd_dictionary *dictionary, uint32_t block_bound) {
    *keeper = (struct lzd_keeper){.allocator = keeper->allocator, .ring = keeper->ring};
    lzd_ring_begin(&keeper->ring, (size_t)lzd_keeper_memory(needs, block_bound));
    if (!lzd_ring_reserve(&keeper->ring, keeper->allocator, block_bound))
        return false;
    keeper->block_bound = keeper->room = block_bound;
    keeper->needs = needs;
    keeper->dictionary = lzd_dictionary_text(dictionary, needs.kind);
    keeper->codes = lzd_dictionary_codes(dictionary, needs.kind);
    return true;
}

void lzd_keeper_release(struct lzd_keeper *keeper) {
    lzd_buffer_release(keeper->allocator, &keeper->ring.buffer);
}

struct lzd_history lzd_keeper_history(const struct lzd_keeper *keeper) {
    struct lzd_history history = {{keeper->dictionary}};
    lzd_ring_latest(&keeper->ring, keeper->needs.window, history.pieces + 1);
    return history;
}

void lzd_keeper_add(struct lzd_keeper *keeper, struct lzd_view text) {
    size_t size = LZD_MIN(text.size, keeper->room);
    keeper->room -= (uint32_t)size;
    keeper->offset += size;
    lzd_ring_add(&keeper->ring, text.data, size);
}

bool lzd_keeper_open_block(struct lzd_keeper *keeper, uint64_t offset) {
    uint64_t skipped = LZD_MIN(offset - keeper->offset, keeper->ring.capacity);
    if (!lzd_ring_reserve(&keeper->ring, keeper->allocator, skipped + keeper->block_bound))
        return false;
    lzd_ring_add(&keeper->ring, NULL, skipped);
    keeper->offset = offset;
    keeper->room = keeper->block_bound;
    return true;
}
