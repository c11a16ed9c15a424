/* sketch.h - what the index says of one block, gathered from its text in pieces */
#ifndef LZD_INDEX_SKETCH_H
#define LZD_INDEX_SKETCH_H

#include "base/bytes.h"
#include "base/cpu.h"

#include <lzd/index.h>

enum {
    LZD_GRAM = 6,
    LZD_EDGE = 8,
    LZD_MIN_GRID_LOG = 15,
    LZD_MAX_GRID_LOG = 24,
    LZD_PAGE_BITMAP = 508, /* bytes of a summary's page before its check */
    LZD_PAGE_SIZE = 512,
    LZD_MAX_PAGES = 2048
};

#define LZD_CASE_BITS UINT32_C(0x20202020)
#define LZD_GRAM_FACTOR_1 UINT32_C(0x9E3779B1)
#define LZD_GRAM_FACTOR_2 UINT32_C(0x85EBCA77)

/* A block's entry in the catalog. */
struct lzd_card {
    struct lzd_index_block block;
    uint8_t first[LZD_EDGE], last[LZD_EDGE]; /* Zeros stand for what lies outside the block. */
    uint64_t digest;
    uint64_t seal_at, summary_at; /* positions: of its seal, and of its first page */
    uint32_t bitmap_size;         /* in bytes; 0 if it has no summary */
    uint8_t grid_log;
    bool is_confirmed; /* A reader has found that seal there. */
};

/* Zeroed, it is ready to begin. */
struct lzd_sketch {
    struct lzd_card card;
    struct lzd_buffer grid; /* 2^grid_log bits */
    uint64_t controls, most_controls;
    uint8_t owed, low, high; /* UTF-8: bytes that must follow, and the range of the next */
    enum lzd_cpu cpu;
    uint8_t lanes[256][8]; /* for each byte, the numbers of its clear bits */
};

/* A gram is kept if its hash is below 2^31. */
LZD_INLINE uint32_t lzd_gram_hash(const uint8_t gram[LZD_GRAM]) {
    return (lzd_load32(gram) | LZD_CASE_BITS) * LZD_GRAM_FACTOR_1 +
           (lzd_load32(gram + 2) | LZD_CASE_BITS) * LZD_GRAM_FACTOR_2;
}

/* The bit of the summary that stands for a cell of the grid. */
LZD_INLINE size_t lzd_bit_of_cell(const struct lzd_card *card, uint32_t cell) {
    return (size_t)((uint64_t)cell * card->bitmap_size * 8 >> card->grid_log);
}

static inline size_t lzd_summary_size(const struct lzd_card *card) {
    size_t pages = (card->bitmap_size + LZD_PAGE_BITMAP - 1) / LZD_PAGE_BITMAP;
    return card->bitmap_size + pages * (LZD_PAGE_SIZE - LZD_PAGE_BITMAP);
}

/* What follows a page's bits. */
uint32_t lzd_page_check(const struct lzd_card *card, size_t page, struct lzd_view bits);

/* Past `most_controls` the block is taken for no text, and its grid is left unfinished. */
bool lzd_sketch_begin(struct lzd_sketch *sketch, const struct lzd_allocator *allocator,
                      unsigned grid_log, uint64_t most_controls);
void lzd_sketch_add(struct lzd_sketch *sketch, struct lzd_view text);

/* The card, without a summary, of the text so far. */
struct lzd_card lzd_sketch_card(const struct lzd_sketch *sketch);

/* The number of cells that are set. */
uint64_t lzd_sketch_count(const struct lzd_sketch *sketch);

/* Write the lzd_summary_size bytes of the pages that this card calls for, but for their checks. */
void lzd_sketch_draw(const struct lzd_sketch *sketch, const struct lzd_card *card, uint8_t *pages);
void lzd_summary_add_checks(const struct lzd_card *card, uint8_t *pages);

#endif
