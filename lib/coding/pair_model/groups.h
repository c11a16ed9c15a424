/*
 * groups.h - the factors of a block, grouped by their first two bytes and ranked by use
 *
 * A group is one array, cut into tiers by how often a factor has been named through it. A factor is
 * named by its tier and by its rank, which counts back from the tier's end:
 *
 *     place   0   1   2 | 3   4 | 5   6   7 | 8   9  10  11
 *     tier        3     |   2   |     1     |       0
 *     rank    3   2   1 | 2   1 | 3   2   1 | 4   3   2   1   <- new factors
 *
 * A named factor changes places with the first of its tier, and the border moves past it: it is now
 * rank 1 of the next tier. In the top tier it halves its rank. So frequent and recent factors are
 * cheap to name, at O(1) a use, with no search and no holes.
 *
 * A group is found by the first byte and then the two nibbles of the second, and each step knows
 * which nibbles lead to a factor of each tier. Its array is a list of segments that double in size
 * and never move, so the memory is under twice what the factors need.
 */
#ifndef LZD_CODING_PAIR_MODEL_GROUPS_H
#define LZD_CODING_PAIR_MODEL_GROUPS_H

#include "base/memory.h"
#include "base/word.h"

enum { LZD_TIERS = 4, LZD_NIBBLES = 16, LZD_FIRST_SEGMENT = 4 };

struct lzd_group_member {
    uint32_t source; /* where the factor was last named, or else made */
    uint32_t note;   /* the owner's: a decoder's text offset, or an encoder's factor number */
};

struct lzd_factor_group {
    uint32_t end[LZD_TIERS + 1]; /* Tier t is places end[t + 1] up to end[t]. */
    struct lzd_group_member **segment;
};

struct lzd_branch {
    uint16_t nibbles[LZD_TIERS]; /* by tier, a bit for each nibble that leads to a factor */
    uint16_t next[LZD_NIBBLES];  /* The number of a branch or group. Valid if a tier has the bit. */
};

/* A zeroed struct with an allocator is empty. */
struct lzd_groups {
    const struct lzd_allocator *allocator;
    struct lzd_buffer branches, groups;
    uint32_t branch_count, group_count;
    struct lzd_slab *slabs; /* hold the segments */
    uint8_t *room;
    size_t room_size, slab_total;
    struct lzd_branch by_first[UINT8_MAX + 1];
};

void lzd_groups_clear(struct lzd_groups *groups);
void lzd_groups_release(struct lzd_groups *groups);
uint64_t lzd_groups_memory(uint32_t factors);

/* The rare parts of lzd_groups_add. They return false if memory runs out. */
bool lzd_groups_open(struct lzd_groups *groups, unsigned first, unsigned second);
bool lzd_groups_extend(struct lzd_groups *groups, struct lzd_factor_group *group);

LZD_INLINE bool lzd_branch_has(const struct lzd_branch *branch, unsigned nibble) {
    uint64_t all_tiers;
    memcpy(&all_tiers, branch->nibbles, sizeof all_tiers);
    return all_tiers >> nibble & 0x0001000100010001;
}

LZD_INLINE struct lzd_branch *lzd_groups_branch(const struct lzd_groups *groups, unsigned first,
                                                unsigned high_nibble) {
    return (struct lzd_branch *)groups->branches.data + groups->by_first[first].next[high_nibble];
}

LZD_INLINE struct lzd_factor_group *lzd_groups_find(const struct lzd_groups *groups, unsigned first,
                                                    unsigned second) {
    return (struct lzd_factor_group *)groups->groups.data +
           lzd_groups_branch(groups, first, second / LZD_NIBBLES)->next[second % LZD_NIBBLES];
}

LZD_INLINE unsigned lzd_segment_of(uint32_t place) {
    return lzd_top_bit(place / LZD_FIRST_SEGMENT + 1);
}

LZD_INLINE struct lzd_group_member *lzd_group_member(const struct lzd_factor_group *group,
                                                     uint32_t place) {
    unsigned segment = lzd_segment_of(place);
    return group->segment[segment] +
           (place + LZD_FIRST_SEGMENT - ((uint32_t)LZD_FIRST_SEGMENT << segment));
}

LZD_INLINE unsigned lzd_group_tier(const struct lzd_factor_group *group, uint32_t place) {
    unsigned tier = 0;
#pragma GCC unroll 4
    for (unsigned t = 1; t < LZD_TIERS; t++)
        tier += place < group->end[t];
    return tier;
}

LZD_INLINE void lzd_groups_mark(struct lzd_groups *groups, unsigned first, unsigned second,
                                unsigned tier) {
    unsigned high = second / LZD_NIBBLES, low = second % LZD_NIBBLES;
    groups->by_first[first].nibbles[tier] |= (uint16_t)(1 << high);
    lzd_groups_branch(groups, first, high)->nibbles[tier] |= (uint16_t)(1 << low);
}

/* Add a factor to tier 0, and store its place. Returns false if memory runs out. */
LZD_INLINE bool lzd_groups_add(struct lzd_groups *groups, unsigned first, unsigned second,
                               struct lzd_group_member member, uint32_t *place) {
    unsigned high = second / LZD_NIBBLES;
    if (LZD_UNLIKELY(!lzd_branch_has(&groups->by_first[first], high) ||
                     !lzd_branch_has(lzd_groups_branch(groups, first, high), second % LZD_NIBBLES)))
        if (!lzd_groups_open(groups, first, second))
            return false;
    struct lzd_factor_group *group = lzd_groups_find(groups, first, second);
    uint32_t shifted = group->end[0] + LZD_FIRST_SEGMENT;
    if (LZD_UNLIKELY((shifted & (shifted - 1)) == 0) && !lzd_groups_extend(groups, group))
        return false;
    *place = group->end[0]++;
    *lzd_group_member(group, *place) = member;
    lzd_groups_mark(groups, first, second, 0);
    return true;
}

/* Move the borders for a use of `rank`. Returns the place with which the caller must swap it. */
LZD_INLINE uint32_t lzd_groups_promote(struct lzd_groups *groups, unsigned first, unsigned second,
                                       unsigned tier, uint32_t rank) {
    struct lzd_factor_group *group = lzd_groups_find(groups, first, second);
    bool top = tier == LZD_TIERS - 1;
    uint32_t target = top ? group->end[tier] - (rank + 1) / 2 : group->end[tier + 1];
    group->end[tier + 1] += !top;
    lzd_groups_mark(groups, first, second, tier + !top);
    if (group->end[tier + 1] == group->end[tier]) {
        unsigned high = second / LZD_NIBBLES, low = second % LZD_NIBBLES;
        uint16_t *nibbles = &lzd_groups_branch(groups, first, high)->nibbles[tier];
        *nibbles ^= (uint16_t)(1 << low);
        groups->by_first[first].nibbles[tier] ^= (uint16_t)((*nibbles == 0) << high);
    }
    return target;
}

#endif
