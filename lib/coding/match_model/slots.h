/*
 * slots.h - the slots of a block, as sources that are cheap to name
 *
 * Each literal and each copy fills a slot, and most copies start where an earlier slot does. A ring
 * finds the latest slots by their gap. A group lists those that start with the same two bytes, so
 * that the model can predict the bytes and a short rank does the rest. A group is a directory of
 * pages, all cut from one store; the directory moves when its size passes a power of two.
 *
 *     group --> | p | q |      p: | 16 positions |      q: | 5 positions ... |
 *
 * A copy tends to end where one began or ended in its source, so a bit marks each such edge.
 * Every operation takes O(1) amortised time.
 */
#ifndef LZD_CODING_MATCH_MODEL_SLOTS_H
#define LZD_CODING_MATCH_MODEL_SLOTS_H

#include "base/word.h"

enum {
    LZD_PAGE = 16,
    LZD_KEY_BITS = 16,
    LZD_MOST_RING_BITS = 20,
    LZD_EDGE_REACH = 112, /* positions that one search for edges covers */
    LZD_MOST_SLOTS = 1 << 23
};

struct lzd_slot_group {
    uint32_t count;
    uint32_t directory, last_page; /* places in the store */
};

struct lzd_slot_index {
    uint32_t origin; /* the position of slot 0 */
    uint32_t count;
    uint32_t *ring; /* positions, by slot */
    uint32_t ring_mask;
    uint8_t *edges; /* a bit for each position from the origin on */
    struct lzd_slot_group *groups;
    unsigned group_shift;
    uint32_t *store, stored;
};

/* The most words of the store that `members` take. Old directories are not reused. */
static inline size_t lzd_store_words(size_t members) {
    return members + 4 * members / LZD_PAGE + (LZD_PAGE + 1) * LZD_MIN(members, 1U << LZD_KEY_BITS);
}

LZD_INLINE uint32_t lzd_key_at(const uint8_t *text) { return text[0] | (uint32_t)text[1] << 8; }

LZD_INLINE struct lzd_slot_group *lzd_group_of(const struct lzd_slot_index *slots, uint32_t key) {
    enum { SCATTER = 40503 };
    return &slots->groups[(uint16_t)(key * SCATTER) >> slots->group_shift];
}

LZD_INLINE uint32_t lzd_member_at(const struct lzd_slot_index *slots,
                                  const struct lzd_slot_group *group, uint32_t place) {
    return slots->store[slots->store[group->directory + place / LZD_PAGE] + place % LZD_PAGE];
}

/* Append a position to a group, and return its place there. */
LZD_INLINE uint32_t lzd_join_group(struct lzd_slot_index *slots, struct lzd_slot_group *group,
                                   uint32_t position) {
    uint32_t *store = slots->store, place = group->count++, pages = place / LZD_PAGE;
    if (LZD_UNLIKELY(place % LZD_PAGE == 0)) {
        if ((pages & (pages - 1)) == 0) {
            memcpy(store + slots->stored, store + group->directory, pages * sizeof *store);
            group->directory = slots->stored;
            slots->stored += LZD_MAX(2 * pages, 1);
        }
        store[group->directory + pages] = group->last_page = slots->stored;
        slots->stored += LZD_PAGE;
    }
    store[group->last_page + place % LZD_PAGE] = position;
    return place;
}

/* The position of the slot `gap` back, from 1 to both the count and the ring's mask. */
LZD_INLINE uint32_t lzd_slot_back(const struct lzd_slot_index *slots, uint32_t gap) {
    return slots->ring[(slots->count - gap) & slots->ring_mask];
}

LZD_INLINE void lzd_mark_edge(struct lzd_slot_index *slots, uint32_t position) {
    uint32_t bit = position - slots->origin;
    slots->edges[bit / 8] |= (uint8_t)(1 << bit % 8);
}

/* How far past `position` the first two edges lie; LZD_EDGE_REACH for one that is out of reach. */
LZD_INLINE void lzd_find_edges(const struct lzd_slot_index *slots, uint32_t position,
                               uint32_t offsets[2]) {
    enum { HALF = LZD_EDGE_REACH / 2 };
    const uint64_t end = (uint64_t)1 << HALF;
    uint32_t bit = position - slots->origin;
    const uint8_t *bytes = slots->edges + bit / 8;
    uint64_t near = lzd_load64(bytes) >> bit % 8 & (end - 1);
    uint64_t far = lzd_load64(bytes + HALF / 8) >> bit % 8;
    offsets[0] = lzd_low_bit(near | end) + (near ? 0 : lzd_low_bit(far | end));
    far &= far - (near == 0);
    near &= near - 1;
    offsets[1] = lzd_low_bit(near | end) + (near ? 0 : lzd_low_bit(far | end));
}

#endif
