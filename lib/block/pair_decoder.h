/* pair_decoder.h - payloads of exact pairs, in coding 3 or 4, to a block's parsed text */
#ifndef LZD_BLOCK_PAIR_DECODER_H
#define LZD_BLOCK_PAIR_DECODER_H

#include "base/bytes.h"
#include "block/chunk.h"
#include "coding/pair_model/model.h"
#include "coding/pairs/decoder.h"

/* It keeps its memory from block to block. Zeroed, it is ready to begin. */
struct lzd_pair_decoder {
    struct lzd_window window;
    struct lzd_slot_decoder *slots;
    struct lzd_pair_model *model;
    struct lzd_buffer start, symbols;
    enum lzd_coding coding;
    uint32_t most_size;
};

void lzd_pair_decoder_release(struct lzd_pair_decoder *decoder,
                              const struct lzd_allocator *allocator);

/* False if memory runs out. */
bool lzd_pair_decoder_begin(struct lzd_pair_decoder *decoder, const struct lzd_allocator *allocator,
                            enum lzd_coding coding, uint32_t most_size);

/* Append `size` bytes to `text`, which has LZD_BYTE_SLOTS spare bytes before the block's own. */
enum lzd_status lzd_exact_decode(struct lzd_pair_decoder *decoder,
                                 const struct lzd_allocator *allocator, struct lzd_view payload,
                                 uint8_t *text, uint32_t size);

#endif
