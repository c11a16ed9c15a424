/*
 * prefixes.h - an LZ77 hash table of positions, by the text's prefixes of a few fixed lengths
 *
 *     length of the key     6  8  12  16  |  24  32  48  64
 *
 * Only the starts of slots are entered, as those are cheap to name. The answer is the latest
 * position under the longest prefix that is in the table. Every key follows from the text alone, so
 * all of a group are looked up at once, with no branch; the long ones only if the last short one is
 * found. O(1) time a call.
 */
#ifndef LZD_MATCH_PREFIXES_H
#define LZD_MATCH_PREFIXES_H

#include "match/positions.h"

enum { LZD_SHORT_PREFIXES = 4, LZD_PREFIXES = 8, LZD_LONGEST_PREFIX = 64 };

struct lzd_prefix_table {
    struct lzd_positions table;
    uint32_t spare; /* an entry past the table, for stores that are not wanted */
};

LZD_INLINE unsigned lzd_prefix_length(unsigned number) {
    static const uint8_t lengths[LZD_PREFIXES] = {6, 8, 12, 16, 24, 32, 48, LZD_LONGEST_PREFIX};
    return lengths[number];
}

LZD_INLINE uint64_t lzd_key_of_prefix(const uint8_t *text, unsigned number) {
    return lzd_hash_prefix(text, lzd_prefix_length(number));
}

/* Returns what the last of these prefixes found. */
LZD_INLINE uint32_t lzd_longest_among(const struct lzd_prefix_table *prefixes, unsigned first,
                                      unsigned past, const uint8_t *text, uint32_t at,
                                      uint32_t room, uint32_t *best) {
    uint32_t found = 0;
    LZD_UNROLLED
    for (unsigned i = first; i < past; i++) {
        found = lzd_prefix_length(i) <= room
                    ? lzd_look_up(prefixes->table, lzd_key_of_prefix(text + at, i), at)
                    : 0;
        *best = lzd_choose(found - 1 < at, found, *best);
    }
    return found;
}

/* The distance for the longest known prefix of the `room` bytes at `at`; or else `best`. */
LZD_INLINE uint32_t lzd_prefix_table_find(const struct lzd_prefix_table *prefixes,
                                          const uint8_t *text, uint32_t at, uint32_t room,
                                          uint32_t best) {
    if (lzd_longest_among(prefixes, 0, LZD_SHORT_PREFIXES, text, at, room, &best) - 1 < at)
        lzd_longest_among(prefixes, LZD_SHORT_PREFIXES, LZD_PREFIXES, text, at, room, &best);
    return best;
}

LZD_INLINE void lzd_prefix_table_prefetch(const struct lzd_prefix_table *prefixes,
                                          const uint8_t *text) {
    LZD_UNROLLED
    for (unsigned i = 0; i < LZD_SHORT_PREFIXES; i++)
        lzd_prefetch(lzd_entry_of(prefixes->table, lzd_key_of_prefix(text, i)));
}

LZD_INLINE void lzd_enter_among(const struct lzd_prefix_table *prefixes, unsigned first,
                                unsigned past, const uint8_t *text, uint32_t at, uint32_t length) {
    struct lzd_positions table = prefixes->table;
    LZD_UNROLLED
    for (unsigned i = first; i < past; i++) {
        uint64_t key = lzd_key_of_prefix(text + at, i);
        uint32_t index = (uint32_t)(lzd_entry_of(table, key) - table.entries);
        table.entries[lzd_choose(lzd_prefix_length(i) <= length, index, prefixes->spare)] =
            lzd_stamp_of(table, key, at);
    }
}

/* Enter `at` under each prefix of at most `length` bytes. */
LZD_INLINE void lzd_prefix_table_enter(const struct lzd_prefix_table *prefixes, const uint8_t *text,
                                       uint32_t at, uint32_t length) {
    lzd_enter_among(prefixes, 0, LZD_SHORT_PREFIXES, text, at, length);
    if (length >= lzd_prefix_length(LZD_SHORT_PREFIXES))
        lzd_enter_among(prefixes, LZD_SHORT_PREFIXES, LZD_PREFIXES, text, at, length);
}

#endif
