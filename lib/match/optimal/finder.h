/*
 * finder.h - the places where the text ahead may have stood before
 *
 * This is an LZ77 match finder. The starts of slots enter a hash table under their prefixes of a
 * few fixed lengths, and each key's row holds the latest, newest first:
 *
 *     text ahead     t h e _ p a t h s _ o f ...
 *     4 bytes        t h e _              -> 990 975 940 902
 *     8 bytes        t h e _ p a t h      -> 940 611 204        940 is known already
 *     12 bytes       t h e _ p a t h s _  -> 204  17            and so is 204
 *
 * So the sources come nearest first, and the further back they lie the more they must share. All
 * start a slot, which makes them cheap to name. A slot enters only when the path through it is
 * unlikely to change. A small table of all recent positions covers the time until then, and the
 * copies that start within a slot.
 *
 * For LZD with escapes, the long sources come from the paper's trie instead: the factor at the
 * text's nearest marked ancestor. The rows of the shortest key are then the escapes.
 *
 * An entry is a position under a tag from its key. Rows may forget or confuse keys, since the text
 * is compared anyway. The hash is fixed, and a position costs O(1) whatever the input. The rows
 * are far larger than a cache, so positions are probed, and their rows fetched, ahead of their use.
 */
#ifndef LZD_MATCH_OPTIMAL_FINDER_H
#define LZD_MATCH_OPTIMAL_FINDER_H

#include "base/compare.h"
#include "match/slot_map.h"
#include "trie/tuned/factors.h"

enum {
    LZD_MAX_DEPTHS = 6,
    LZD_MAX_ROW_SIZE = 8,
    LZD_MAX_NEAR_DEPTHS = 2,
    LZD_MAX_SOURCES = LZD_MAX_DEPTHS * LZD_MAX_ROW_SIZE + LZD_MAX_NEAR_DEPTHS + 1,
    LZD_DEEPEST = 48,
    LZD_PROBE_RING = 64
};

/* How hard to look. The functions below are meant to be inlined with a constant one. */
struct lzd_shape {
    unsigned row_size; /* a power of two */
    unsigned depth_count, near_count;
    uint8_t depths[LZD_MAX_DEPTHS], near_depths[LZD_MAX_NEAR_DEPTHS]; /* of keys; both rising */
    bool has_trie;
};

/* Where a position's rows are, and what the table of all positions held for it. */
struct lzd_finder_probe {
    uint32_t row[LZD_MAX_DEPTHS], tag[LZD_MAX_DEPTHS], near[LZD_MAX_NEAR_DEPTHS];
};

struct lzd_finder {
    const uint8_t *text;
    uint32_t size;
    uint32_t *rows, *near; /* An empty entry has every bit set. */
    struct lzd_slot_word *map;
    struct lzd_factors factors;   /* if the shape has the trie */
    unsigned row_bits, near_bits; /* of an entry's index */
    uint32_t tag_mask;            /* the bits that no position has */
    uint32_t probed, entered;     /* Both kinds of work are done up to these positions. */
    struct lzd_finder_probe probes[LZD_PROBE_RING];
};

struct lzd_sources {
    uint32_t count, from[LZD_MAX_SOURCES];
};

LZD_INLINE uint32_t lzd_row_of(const struct lzd_finder *finder, const struct lzd_shape *shape,
                               uint64_t key) {
    return (uint32_t)(key >> (64 - finder->row_bits)) & -shape->row_size;
}

/* The tag comes from the bits just below those of the index. */
LZD_INLINE uint32_t lzd_tag_of(const struct lzd_finder *finder, uint64_t key, unsigned index_bits) {
    return (uint32_t)(key >> (32 - index_bits)) & finder->tag_mask;
}

/* ---- Entering slots ---- */

LZD_INLINE void lzd_enter_slot(struct lzd_finder *restrict finder, const struct lzd_shape *shape,
                               uint32_t at, uint32_t length) {
#pragma GCC unroll 6
    for (unsigned i = 0; i < shape->depth_count; i++) {
        if (shape->depths[i] > length)
            break;
        uint64_t key = lzd_hash_prefix(finder->text + at, shape->depths[i]);
        uint32_t *row = finder->rows + lzd_row_of(finder, shape, key);
        uint32_t entry =
            lzd_tag_of(finder, key, finder->row_bits - lzd_top_bit(shape->row_size)) | at;
#pragma GCC unroll 8
        for (unsigned k = 0; k < shape->row_size; k++) {
            uint32_t older = row[k];
            row[k] = entry, entry = older;
        }
    }
}

/* Enter the slots that start before `end`, each with the next and a little more. */
LZD_INLINE void lzd_enter_slots(struct lzd_finder *restrict finder, const struct lzd_shape *shape,
                                uint32_t end) {
    enum { RUN_ON = 8 };
    while (finder->entered < end) {
        uint32_t first = finder->entered, count = LZD_MIN(end - first, LZD_SLOT_WORD);
        uint64_t starts =
            lzd_slots_from(finder->map, first) & UINT64_MAX >> (LZD_SLOT_WORD - count);
        for (finder->entered += count; starts; starts &= starts - 1) {
            uint32_t at = first + lzd_low_bit(starts);
            uint32_t length = lzd_slots_length(lzd_slots_from(finder->map, at), 2) + RUN_ON;
            lzd_enter_slot(finder, shape, at, LZD_MIN(length, finder->size - at));
        }
    }
}

/* ---- Looking positions up ---- */

/* Only `left` bytes from `at` may decide anything. A position that is behind needs no rows. */
LZD_INLINE void lzd_finder_probe(struct lzd_finder *restrict finder, const struct lzd_shape *shape,
                                 uint32_t at, uint32_t left, bool is_ahead) {
    struct lzd_finder_probe *probe = &finder->probes[at % LZD_PROBE_RING];
    const uint8_t *text = finder->text + at;
    unsigned depth_count = is_ahead ? shape->depth_count : 0;
#pragma GCC unroll 6
    for (unsigned i = 0; i < depth_count; i++) {
        uint64_t key = shape->depths[i] <= left ? lzd_hash_prefix(text, shape->depths[i]) : 0;
        probe->row[i] = lzd_row_of(finder, shape, key);
        probe->tag[i] = lzd_tag_of(finder, key, finder->row_bits - lzd_top_bit(shape->row_size));
        lzd_prefetch(finder->rows + probe->row[i]);
    }
#pragma GCC unroll 2
    for (unsigned i = 0; i < shape->near_count; i++) {
        unsigned depth = shape->near_depths[i];
        uint64_t key = depth <= left ? lzd_hash_prefix(text, depth) : 0;
        uint32_t *entry = finder->near + (key >> (64 - finder->near_bits));
        uint32_t tag = lzd_tag_of(finder, key, finder->near_bits);
        probe->near[i] = *entry ^ tag;
        *entry = tag | at;
    }
}

/*
 * Catch up with a search that has come to `at`, and probe a little further. The middle of a long
 * copy is passed over: its strings are in the tables already.
 */
LZD_INLINE void lzd_finder_advance(struct lzd_finder *restrict finder,
                                   const struct lzd_shape *shape, uint32_t at) {
    enum { BEHIND = 32, AHEAD = 12, BATCH = 8, UNSETTLED = 24, ENTERED_AT_ONCE = 24 };
    if (at + AHEAD < finder->probed)
        return;
    if (at >= finder->entered + UNSETTLED + ENTERED_AT_ONCE)
        lzd_enter_slots(finder, shape, at - UNSETTLED);
    uint32_t next = LZD_MAX(finder->probed, at - LZD_MIN(at, BEHIND));
    uint32_t end = LZD_MIN(at + AHEAD + BATCH, finder->size);
    if (LZD_LIKELY(finder->size - end >= LZD_DEEPEST)) {
        for (; next < at; next++)
            lzd_finder_probe(finder, shape, next, LZD_DEEPEST, false);
        for (; next < end; next++)
            lzd_finder_probe(finder, shape, next, LZD_DEEPEST, true);
    }
    for (; next < end; next++)
        lzd_finder_probe(finder, shape, next, finder->size - next, true);
    finder->probed = next;
}

/* Keep `from` if it lies before *limit, which then moves back to it. Another key's entry fails. */
LZD_INLINE void lzd_keep_if_older(uint32_t *sources, uint32_t *count, uint32_t *limit,
                                  uint32_t from) {
    sources[*count] = from;
    *count += from < *limit;
    *limit = LZD_MIN(*limit, from);
}

/* List the sources for a position that has been probed, and fetch what it takes to judge them. */
LZD_INLINE void lzd_finder_list(const struct lzd_finder *restrict finder,
                                const struct lzd_shape *shape, uint32_t at,
                                struct lzd_sources *restrict sources) {
    const struct lzd_finder_probe *probe = &finder->probes[at % LZD_PROBE_RING];
    uint32_t count = 0, limit = at;
#pragma GCC unroll 2
    for (unsigned i = 0; i < shape->near_count; i++)
        lzd_keep_if_older(sources->from, &count, &limit, probe->near[i]);
    limit = at;
#pragma GCC unroll 6
    for (unsigned i = 0; i < shape->depth_count; i++) {
        const uint32_t *row = finder->rows + probe->row[i];
#pragma GCC unroll 8
        for (unsigned k = 0; k < shape->row_size; k++)
            lzd_keep_if_older(sources->from, &count, &limit, row[k] ^ probe->tag[i]);
    }
    if (shape->has_trie) {
        struct lzd_descent descent;
        lzd_places_descend(finder->factors.trie, finder->text + at, finder->size - at, &descent);
        uint32_t place = lzd_places_nearest(finder->factors.trie, finder->text, at,
                                            finder->size - at, &descent, at)
                             .place;
        lzd_keep_if_older(sources->from, &count, &limit, place);
    }
    sources->count = count;
    for (uint32_t i = 0; i < count; i++) {
        lzd_prefetch(finder->text + sources->from[i]);
        lzd_prefetch(&finder->map[sources->from[i] / LZD_SLOT_WORD]);
    }
}

#endif
