/* encoder.h - the halves of a free parse to a payload of coding 5 */
#ifndef LZD_CODING_FREE_ENCODER_H
#define LZD_CODING_FREE_ENCODER_H

#include "coding/free/array.h"
#include "coding/free/codes.h"

struct lzd_free_style {
    bool has_slots; /* About 4% smaller, and slower both ways. */
    bool
        may_split; /* Look for literals that want a code of their own: stretches, and first ones. */
    const struct lzd_free_codes *codes; /* to start from; NULL for the built-in ones */
    struct lzd_free_counts *counts;     /* If not NULL, every symbol written is counted here. */
};

/* It keeps its memory from block to block. Zeroed but for the first two fields, it can begin. */
struct lzd_free_encoder {
    const struct lzd_allocator *allocator;
    enum lzd_cpu cpu;
    struct lzd_free_style style; /* `may_split` may change between chunks. */
    bool has_written;
    uint32_t expected_size, slots;
    uint32_t length[LZD_HALVES_BEFORE], distance[LZD_HALVES_BEFORE]; /* of the latest halves */
    struct lzd_buffer map, arrays;
    struct lzd_free_codes latest;
    struct lzd_words words[LZD_ARRAYS];
};

void lzd_free_encoder_release(struct lzd_free_encoder *encoder);

/* Start a block that will probably have `expected_size` bytes. Allocates nothing. */
void lzd_free_encoder_begin(struct lzd_free_encoder *encoder, struct lzd_free_style style,
                            uint32_t expected_size);

/* The room that a payload needs. */
static inline size_t lzd_free_bound(uint32_t halves, uint32_t literals) {
    enum { MOST_PER_HALF = 14 };
    return (size_t)halves * MOST_PER_HALF + literals + LZD_ARRAYS * LZD_ARRAY_MARGIN + 4 * LZD_WORD;
}

/*
 * Write the chunk text[halves->start .. halves->at), which follows the block's last one and has at
 * most LZD_MAX_FREE_LITERALS literals. No distance is above LZD_MAX_DISTANCE. The spare entries of
 * the halves' arrays are overwritten. Returns the payload's size, or 0 if memory runs out.
 */
size_t lzd_free_encode(struct lzd_free_encoder *encoder, const struct lzd_halves *halves,
                       uint8_t *payload);

uint64_t lzd_free_encoder_memory(uint32_t block_size, bool has_slots);

#endif
