/* anchors.h - a sample of a text's positions that its content chooses, and tables of them */
#ifndef LZD_HISTORY_ANCHORS_H
#define LZD_HISTORY_ANCHORS_H

#include "base/bytes.h"

enum {
    LZD_ANCHOR_SPAN = 32,   /* the bytes that decide whether their first is an anchor */
    LZD_ANCHOR_SPACING = 6, /* One position in 2^this is an anchor. */
    LZD_ANCHOR_STEP = 8192, /* the positions that one scan looks at */
    LZD_ANCHOR_GAP = 8,     /* Of anchors nearer than this, only the first counts. */
    LZD_MAX_ANCHORS = LZD_ANCHOR_STEP / LZD_ANCHOR_GAP
};

struct lzd_anchor {
    uint32_t at;
    uint64_t hash; /* of its span */
};

struct lzd_anchor_scan {
    uint32_t weights[UINT8_MAX + 1];
    uint32_t count;
    struct lzd_anchor anchors[LZD_MAX_ANCHORS];
};

void lzd_anchor_scan_init(struct lzd_anchor_scan *scan);

/* List the anchors among the LZD_ANCHOR_STEP positions from `at` whose spans end by `size`. */
void lzd_anchor_scan(struct lzd_anchor_scan *scan, const uint8_t *text, uint32_t at, uint32_t size);

/* The latest position of each anchor, unless another has taken its place. Zeroed, it is unused. */
struct lzd_anchor_table {
    struct lzd_buffer entries;
    unsigned bits;          /* It has 2^bits entries. */
    uint32_t rarity;        /* It takes the anchors whose hashes have none of these bits. */
    uint32_t position_mask; /* The other bits of an entry are from the hash. */
};

/*
 * Start empty, to hold about `text_size` bytes' anchors in at most 2^most_bits entries, and
 * positions modulo a power of two that is at least `reach`. False if memory runs out.
 */
bool lzd_anchor_table_begin(struct lzd_anchor_table *table, const struct lzd_allocator *allocator,
                            uint64_t text_size, unsigned most_bits, uint64_t reach);
uint64_t lzd_anchor_table_memory(uint64_t text_size, unsigned most_bits);

/* The entry for an anchor, or NULL if the table does not take it. */
LZD_INLINE uint32_t *lzd_anchor_entry(const struct lzd_anchor_table *table, uint64_t hash) {
    if (table->bits == 0 || (hash >> 16 & table->rarity))
        return NULL;
    return (uint32_t *)table->entries.data + (hash >> (64 - table->bits));
}

LZD_INLINE uint32_t lzd_anchor_pack(const struct lzd_anchor_table *table, uint64_t hash,
                                    uint64_t position) {
    return ((uint32_t)(hash >> 8) & ~table->position_mask) |
           ((uint32_t)position & table->position_mask);
}

/* Whether an entry may be for an anchor with this hash. Only the text can make it certain. */
LZD_INLINE bool lzd_anchor_fits(const struct lzd_anchor_table *table, uint64_t hash,
                                uint32_t entry) {
    return entry != 0 && lzd_anchor_pack(table, hash, entry) == entry;
}

/* Fill a table with the anchors of a whole text of at most 2 GiB. False if memory runs out. */
bool lzd_anchor_table_build(struct lzd_anchor_table *table, const struct lzd_allocator *allocator,
                            struct lzd_view text);

#endif
