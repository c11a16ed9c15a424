/* encoder.h - literals and matches to a payload of coding 5 */
#ifndef LZD_CODING_MATCHES_ENCODER_H
#define LZD_CODING_MATCHES_ENCODER_H

#include "coding/matches/array.h"
#include "coding/matches/codes.h"

struct lzd_match_style {
    bool has_slots; /* About 4% smaller, and slower both ways. */
    bool
        may_split; /* Look for literals that want a code of their own: stretches, and first ones. */
    const struct lzd_match_codes *codes; /* to start from; NULL for the built-in ones */
    struct lzd_match_counts *counts;     /* If not NULL, every symbol written is counted here. */
    bool trusts_codes; /* The text is like their samples, so short arrays take them untried. */
};

/* It keeps its memory from block to block. Zeroed but for the first two fields, it can begin. */
struct lzd_match_encoder {
    const struct lzd_allocator *allocator;
    enum lzd_cpu cpu;
    struct lzd_match_style style; /* `may_split` may change between chunks. */
    bool has_written;
    uint32_t expected_size, slots;
    uint32_t length[LZD_MATCHES_BEFORE], distance[LZD_MATCHES_BEFORE]; /* of the latest matches */
    struct lzd_buffer map, arrays;
    struct lzd_match_codes latest;
    struct lzd_words words[LZD_ARRAYS];
};

void lzd_match_encoder_release(struct lzd_match_encoder *encoder);

/* Start a block that will probably have `expected_size` bytes. Allocates nothing. */
void lzd_match_encoder_begin(struct lzd_match_encoder *encoder, struct lzd_match_style style,
                             uint32_t expected_size);

/* The room that a payload needs. */
static inline size_t lzd_match_bound(uint32_t matches, uint32_t literals) {
    enum { MOST_PER_MATCH = 14 };
    return (size_t)matches * MOST_PER_MATCH + literals + LZD_ARRAYS * LZD_ARRAY_MARGIN +
           4 * LZD_WORD;
}

/*
 * Write the chunk text[matches->start .. matches->at), which follows the block's last one and has
 * at most LZD_MAX_LITERALS literals. No distance is above LZD_MAX_DISTANCE. The spare entries of
 * the matches' arrays are overwritten. Returns the payload's size, or 0 if memory runs out.
 */
size_t lzd_match_encode(struct lzd_match_encoder *encoder, const struct lzd_matches *matches,
                        uint8_t *payload);

uint64_t lzd_match_encoder_memory(uint32_t block_size, bool has_slots);

#endif
