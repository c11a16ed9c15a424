/* decoder.h - one block's chunk records to checked text, a chunk at a time */
#ifndef LZD_BLOCK_DECODER_H
#define LZD_BLOCK_DECODER_H

#include "base/bytes.h"
#include "block/chunk.h"
#include "block/lister.h"
#include "coding/model/model.h"
#include "coding/slots/decoder.h"

/* It keeps its memory from block to block. Zeroed but for `allocator`, it is ready to begin. */
struct lzd_block_decoder {
    const struct lzd_allocator *allocator;
    struct lzd_lister lister;
    struct lzd_descriptor descriptor;
    uint64_t text_offset;        /* of the block, for the lister */
    uint32_t done, crc;          /* bytes of text so far, and their CRC */
    enum lzd_coding pair_coding; /* 0 until a chunk has pairs */
    struct lzd_window window;
    struct lzd_slot_decoder *slots;
    struct lzd_model *model;
    struct lzd_buffer text, start, phrase; /* the window's arrays */
    struct lzd_buffer symbols, plain;
};

void lzd_block_decoder_release(struct lzd_block_decoder *decoder);

void lzd_block_decoder_begin(struct lzd_block_decoder *decoder, struct lzd_descriptor descriptor,
                             uint64_t text_offset);

/*
 * Decode and check a whole chunk with a sound head, after which LZD_WORD bytes must be readable.
 * *text is good until the next call. After an error, whose cause is in *detail, the block cannot go
 * on.
 */
enum lzd_status lzd_block_decode(struct lzd_block_decoder *decoder, struct lzd_view bytes,
                                 struct lzd_view *text, const char **detail);

/* The most memory that a block decoder and one record can take. */
uint64_t lzd_block_decoder_memory(struct lzd_descriptor descriptor);

/* Set *fault, and return false, if that is more than a limit that is not 0. */
bool lzd_block_decoder_fits(struct lzd_descriptor descriptor, uint64_t limit, uint64_t offset,
                            struct lzd_fault *fault);

#endif
