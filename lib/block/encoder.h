/* encoder.h - one block's text to its chunk records, whole or in pieces */
#ifndef LZD_BLOCK_ENCODER_H
#define LZD_BLOCK_ENCODER_H

#include "base/bytes.h"
#include "base/region.h"
#include "block/levels.h"
#include "block/lister.h"
#include "coding/model/model.h"
#include "coding/slots/encoder.h"

#include <stdatomic.h>

/* A block in work. Its owner sets the first four fields and zeroes the rest. */
struct lzd_block {
    uint8_t *text; /* It stays at this address, and what has been encoded is overwritten. */
    uint64_t text_offset;
    bool modelled;             /* It wants the model, and may have it. */
    struct lzd_bytes *records; /* Chunks are appended here. */
    uint32_t done;             /* bytes of text encoded so far, */
    uint32_t crc;              /* and their CRC */
    bool has_pairs;
};

/* It keeps its memory from block to block, and must not move. */
struct lzd_block_encoder {
    const struct lzd_allocator *allocator;
    const atomic_bool *stopping;
    uint32_t most_halves; /* in a block; the text after them goes without pairs */
    size_t records_size;  /* that a block can come to before pairs are taken back */
    struct lzd_lister lister;
    struct lzd_region region; /* for the parser and the model */
    struct lzd_parser parser;
    struct lzd_slot_encoder slots;
    bool always_modelled, in_haste;
    enum lzd_strength strength;
    struct lzd_model *model; /* NULL until a block needs it */
    struct lzd_buffer verdicts, symbols;
    struct lzd_bytes notes; /* one for each chunk of the piece */
};

void lzd_block_encoder_init(struct lzd_block_encoder *encoder,
                            const struct lzd_allocator *allocator,
                            const struct lzd_block_settings *settings, const atomic_bool *stopping);
void lzd_block_encoder_release(struct lzd_block_encoder *encoder);

/* Encode the text up to `size`. All pieces of a block go to one encoder, with no other between. */
enum lzd_status lzd_block_encode(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                 uint32_t size, bool is_last);

uint64_t lzd_block_encoder_memory(const struct lzd_block_settings *settings);

#endif
