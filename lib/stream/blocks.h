/* blocks.h - what every reader gives the blocks of a frame: leave to take memory, and a history */
#ifndef LZD_STREAM_BLOCKS_H
#define LZD_STREAM_BLOCKS_H

#include "block/decoder.h"
#include "frame/walker.h"
#include "history/buffer.h"

/* All that a block needs besides its chunks. Without a window, it stays good on any thread. */
struct lzd_block_start {
    struct lzd_descriptor descriptor;
    uint64_t text_offset; /* in the whole text */
    struct lzd_history history;
    const struct lzd_match_codes *codes;
};

struct lzd_blocks {
    const struct lzd_decoder_options *options;
    bool tries_any_file; /* A dictionary is used even if it is not the frame's own, */
    const char *misfit;  /* which this then says of the open frame. */
    bool is_open;        /* A frame is; clear this to have it opened anew. */
    uint64_t frame_text; /* the text before it */
    struct lzd_history_buffer history;
    struct lzd_block_start start; /* of the latest block */
};

static inline struct lzd_blocks lzd_blocks_for(const struct lzd_decoder_options *options) {
    return (struct lzd_blocks){.options = options, .history.allocator = &options->allocator};
}

/* The most that one thread needs for a frame. */
uint64_t lzd_frame_memory(struct lzd_descriptor descriptor);

void lzd_begin_block(struct lzd_block_decoder *decoder, const struct lzd_block_start *start);

/* Those that return a status leave it in the walker's fault. */

/* Hold a frame against the memory limit and the dictionary, unless it is the open one. */
enum lzd_status lzd_blocks_open(struct lzd_blocks *blocks, struct lzd_walker *walker,
                                struct lzd_descriptor descriptor, uint64_t frame_text);

/*
 * The walker has just read a chunk: see that it fits, and set `start` if it is its block's first.
 * `decoder` is the one that will get it, or NULL if all that its header allows is known to fit.
 */
enum lzd_status lzd_blocks_admit(struct lzd_blocks *blocks, struct lzd_walker *walker,
                                 const struct lzd_block_decoder *decoder);

/* Remember verified text of the latest block, which ends `done` bytes into it. */
void lzd_blocks_keep(struct lzd_blocks *blocks, struct lzd_view text, uint32_t done);

/* All of that, for a reader that decodes each chunk as soon as the walker has it. */
enum lzd_status lzd_blocks_decode(struct lzd_blocks *blocks, struct lzd_walker *walker,
                                  struct lzd_block_decoder *decoder, struct lzd_view *text);

#endif
