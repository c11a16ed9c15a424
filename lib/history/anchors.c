/*
 * anchors.c - picks positions by a rolling hash, so that both copies of a repeat pick the same
 *
 * The hash doubles and adds a byte's weight, so a byte has left it after 32 steps. A position is an
 * anchor if the hash of the 32 bytes from it has its top bits clear. A repeat of n bytes then has
 * about (n - 31) / 64 anchors in common with its source, wherever the two lie.
 *
 * A table too small for all anchors takes a fixed part of them, again by content, and so finds
 * fewer of the short repeats but still the long ones. O(1) time a byte.
 */
#include "history/anchors.h"

#include "base/compare.h"
#include "base/seed.h"

enum {
    LEAST_BITS = 8,
    MOST_BITS_FOR_A_FILE = 23,
    THRESHOLD = 1 << (32 - LZD_ANCHOR_SPACING),
    WARM_UP = LZD_ANCHOR_SPAN - 1
};

void lzd_anchor_scan_init(struct lzd_anchor_scan *scan) {
    uint64_t state = 0;
    for (size_t byte = 0; byte <= UINT8_MAX; byte++)
        scan->weights[byte] = (uint32_t)lzd_seed_next(&state);
}

void lzd_anchor_scan(struct lzd_anchor_scan *scan, const uint8_t *text, uint32_t at,
                     uint32_t size) {
    scan->count = 0;
    if (size - at < LZD_ANCHOR_SPAN)
        return;
    size_t end = at + LZD_MIN(size - at - WARM_UP, LZD_ANCHOR_STEP), earliest = at;
    uint32_t hash = 0;
    for (size_t i = at; i < at + WARM_UP; i++)
        hash = 2 * hash + scan->weights[text[i]];
#pragma GCC unroll 8
    for (size_t i = at; i < end; i++) {
        hash = 2 * hash + scan->weights[text[i + WARM_UP]];
        if (LZD_LIKELY(hash >= THRESHOLD) || i < earliest)
            continue;
        scan->anchors[scan->count++] =
            (struct lzd_anchor){(uint32_t)i, lzd_hash_prefix(text + i, LZD_ANCHOR_SPAN)};
        earliest = i + LZD_ANCHOR_GAP;
    }
}

static unsigned bits_for(uint64_t count) { return lzd_top_bit(LZD_MAX(count, 2) - 1) + 1; }

static unsigned wanted_bits(uint64_t text_size) {
    return LZD_MAX(bits_for(text_size >> LZD_ANCHOR_SPACING), LEAST_BITS);
}

uint64_t lzd_anchor_table_memory(uint64_t text_size, unsigned most_bits) {
    return (uint64_t)sizeof(uint32_t) << LZD_MIN(wanted_bits(text_size), most_bits);
}

bool lzd_anchor_table_begin(struct lzd_anchor_table *table, const struct lzd_allocator *allocator,
                            uint64_t text_size, unsigned most_bits, uint64_t reach) {
    size_t size = (size_t)lzd_anchor_table_memory(text_size, most_bits);
    table->bits = 0;
    if (!lzd_buffer_reserve(allocator, &table->entries, size, 0, 0))
        return false;
    memset(table->entries.data, 0, size);
    table->bits = lzd_top_bit(size / sizeof(uint32_t));
    table->rarity = ((uint32_t)1 << (wanted_bits(text_size) - table->bits)) - 1;
    table->position_mask = (uint32_t)(((uint64_t)1 << bits_for(reach)) - 1);
    return true;
}

bool lzd_anchor_table_build(struct lzd_anchor_table *table, const struct lzd_allocator *allocator,
                            struct lzd_view text) {
    struct lzd_anchor_scan *scan = lzd_allocate(allocator, 1, sizeof *scan);
    bool has_room = scan && lzd_anchor_table_begin(table, allocator, text.size,
                                                   MOST_BITS_FOR_A_FILE, text.size);
    if (has_room)
        lzd_anchor_scan_init(scan);
    for (uint32_t at = 0; has_room && at < text.size; at += LZD_ANCHOR_STEP) {
        lzd_anchor_scan(scan, text.data, at, (uint32_t)text.size);
        for (const struct lzd_anchor *a = scan->anchors; a < scan->anchors + scan->count; a++) {
            uint32_t *entry = lzd_anchor_entry(table, a->hash);
            if (entry)
                *entry = lzd_anchor_pack(table, a->hash, a->at);
        }
    }
    lzd_release(allocator, scan);
    return has_room;
}
