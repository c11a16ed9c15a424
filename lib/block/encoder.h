/* encoder.h - one block's text to its chunk records, whole or in pieces */
#ifndef LZD_BLOCK_ENCODER_H
#define LZD_BLOCK_ENCODER_H

#include "policy/choice.h"
#include "block/records.h"

#include <stdatomic.h>

/* What a block has from the text before it. Zeroed, it has nothing. Exact pairs use none of it. */
struct lzd_inheritance {
    struct lzd_far_matches far;          /* They outweigh a filter where they cover enough. */
    const struct lzd_match_codes *codes; /* to start from; NULL for the built-in ones */
    /* If its method is not NULL, this parses all of the text as it is, and no plan is made. */
    struct lzd_recipe recipe;
    void *state; /* of that method */
};

/* A block in work. Its owner sets the first five fields and zeroes the rest. */
struct lzd_block {
    uint8_t *text; /* It stays at this address, and what has been encoded is overwritten. */
    uint64_t text_offset;
    bool modelled;             /* It wants a model, and may have it. */
    struct lzd_bytes *records; /* Chunks are appended here. */
    struct lzd_inheritance inheritance;
    uint32_t done;          /* bytes of text encoded so far, */
    uint32_t crc;           /* and their CRC */
    uint32_t parsed;        /* bytes of those that have halves */
    enum lzd_coding coding; /* of those; 0 until there are any */
    bool has_given_up;      /* The rest goes without halves. */
};

/* It keeps its memory from block to block, and must not move. */
struct lzd_block_encoder {
    const struct lzd_allocator *allocator;
    const atomic_bool *stopping;
    struct lzd_block_settings settings;
    struct lzd_bytes unlisted; /* the original text, if its factors are to be listed */
    struct lzd_plan *plan;     /* NULL until a block needs it */
    struct lzd_choice choice;
    struct lzd_records records;
    struct lzd_pair_coder exact;
    struct lzd_match_coder free;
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
