/*
 * buffer.h - the history of a frame that is being read
 *
 * Its owner begins each frame, opens each block and asks for its history, and adds all of the
 * frame's text in order. Text that was skipped counts as zeros: a chunk that copies from it fails
 * its check, and any other is as good as ever.
 */
#ifndef LZD_HISTORY_BUFFER_H
#define LZD_HISTORY_BUFFER_H

#include "history/ring.h"
#include "match/matches.h"

#include <lzd/dictionary.h>

struct lzd_match_codes;

/* Zeroed but for `allocator`, it is ready to begin. It keeps its memory from frame to frame. */
struct lzd_history_buffer {
    const struct lzd_allocator *allocator;
    struct lzd_needs needs;
    struct lzd_view dictionary;
    const struct lzd_match_codes *codes; /* that each block starts from; NULL for the built-in */
    uint32_t block_bound, room;          /* So many more bytes can belong to the open block. */
    uint64_t offset;                     /* bytes of the frame's text added or skipped */
    struct lzd_ring ring;
};

/*
 * Start on a frame whose blocks have at most `block_bound` bytes. `dictionary` is NULL only if the
 * frame needs none. False if memory runs out.
 */
bool lzd_history_buffer_begin(struct lzd_history_buffer *buffer, struct lzd_needs needs,
                              const struct lzd_dictionary *dictionary, uint32_t block_bound);
void lzd_history_buffer_release(struct lzd_history_buffer *buffer);

/*
 * Make room for a block that starts at `offset`, skipping any text before that. Beginning a frame
 * opens its first block. Earlier histories are no longer good. False if memory runs out.
 */
bool lzd_history_buffer_open_block(struct lzd_history_buffer *buffer, uint64_t offset);

/* For a block that starts at buffer->offset. It stays good while that block's text is added. */
struct lzd_history lzd_history_buffer_view(const struct lzd_history_buffer *buffer);

/* Text beyond the open block's bound, which only damage brings, is passed over. */
void lzd_history_buffer_add(struct lzd_history_buffer *buffer, struct lzd_view text);

static inline uint64_t lzd_history_buffer_memory(struct lzd_needs needs, uint32_t block_bound) {
    return needs.window ? (uint64_t)needs.window + block_bound : 0;
}

#endif
