/* groups.c - memory for the groups of groups.h: branches, groups, and segments cut from slabs */
#include "coding/pair_model/groups.h"

enum {
    MOST_BRANCHES = (UINT8_MAX + 1) * LZD_NIBBLES,
    MOST_GROUPS = MOST_BRANCHES * LZD_NIBBLES,
    FIRST_TABLE_ITEMS = 256,
    SMALLEST_SLAB = 16 << 10,
    LARGEST_SLAB = 2 << 20,
    SLAB_PARTS = 8 /* A piece above this part of a slab gets one of its own, to bound the waste. */
};

struct lzd_slab {
    struct lzd_slab *older;
};

static uint8_t *new_slab(struct lzd_groups *groups, size_t size) {
    struct lzd_slab *slab = lzd_allocate(groups->allocator, size, 1);
    if (!slab)
        return NULL;
    slab->older = groups->slabs;
    groups->slabs = slab;
    groups->slab_total += size;
    return (uint8_t *)(slab + 1);
}

static void *cut_piece(struct lzd_groups *groups, size_t size) {
    if (size > groups->room_size) {
        size_t slab_size = LZD_MIN(LZD_MAX(groups->slab_total, SMALLEST_SLAB), LARGEST_SLAB);
        if (size > slab_size / SLAB_PARTS)
            return new_slab(groups, sizeof(struct lzd_slab) + size);
        uint8_t *room = new_slab(groups, slab_size);
        if (!room)
            return NULL;
        groups->room = room;
        groups->room_size = slab_size - sizeof(struct lzd_slab);
    }
    groups->room += size;
    groups->room_size -= size;
    return groups->room - size;
}

/* Each segment brings a longer list of segments with it. */
bool lzd_groups_extend(struct lzd_groups *groups, struct lzd_factor_group *group) {
    size_t members = (size_t)group->end[0] + LZD_FIRST_SEGMENT;
    size_t older = lzd_segment_of(group->end[0]);
    struct lzd_group_member **segment =
        cut_piece(groups, (older + 1) * sizeof(struct lzd_group_member *) +
                              members * sizeof(struct lzd_group_member));
    if (!segment)
        return false;
    for (size_t i = 0; i < older; i++)
        segment[i] = group->segment[i];
    segment[older] = (struct lzd_group_member *)(segment + older + 1);
    group->segment = segment;
    return true;
}

/* Append a zeroed item to a table, and store its number. */
static bool append(const struct lzd_allocator *allocator, struct lzd_buffer *table, uint32_t *count,
                   size_t item_size, uint16_t *number) {
    size_t used = *count * item_size;
    if (!lzd_buffer_reserve(allocator, table, used + item_size,
                            LZD_MAX(2 * used, FIRST_TABLE_ITEMS * item_size), used))
        return false;
    memset((uint8_t *)table->data + used, 0, item_size);
    *number = (uint16_t)(*count)++;
    return true;
}

bool lzd_groups_open(struct lzd_groups *groups, unsigned first, unsigned second) {
    unsigned high = second / LZD_NIBBLES, low = second % LZD_NIBBLES;
    struct lzd_branch *root = &groups->by_first[first];
    if (!lzd_branch_has(root, high) &&
        !append(groups->allocator, &groups->branches, &groups->branch_count,
                sizeof(struct lzd_branch), &root->next[high]))
        return false;
    return append(groups->allocator, &groups->groups, &groups->group_count,
                  sizeof(struct lzd_factor_group),
                  &lzd_groups_branch(groups, first, high)->next[low]);
}

void lzd_groups_clear(struct lzd_groups *groups) {
    while (groups->slabs) {
        struct lzd_slab *slab = groups->slabs;
        groups->slabs = slab->older;
        lzd_release(groups->allocator, slab);
    }
    groups->branch_count = groups->group_count = 0;
    groups->room_size = groups->slab_total = 0;
    memset(groups->by_first, 0, sizeof groups->by_first);
}

void lzd_groups_release(struct lzd_groups *groups) {
    lzd_groups_clear(groups);
    lzd_buffer_release(groups->allocator, &groups->branches);
    lzd_buffer_release(groups->allocator, &groups->groups);
}

/* A table that doubles has room for under twice its items, and is held with the old one. */
static uint64_t table_memory(uint32_t items, uint32_t most_items, size_t item_size) {
    uint64_t room = LZD_MIN(2 * (uint64_t)LZD_MAX(items, FIRST_TABLE_ITEMS), most_items);
    return (room + room / 2) * item_size;
}

uint64_t lzd_groups_memory(uint32_t factors) {
    /* With its lists, a group's segments take under 2.5 members for each factor, and 4 more. */
    uint64_t group_count = LZD_MIN(factors, MOST_GROUPS);
    uint64_t pieces =
        ((uint64_t)factors * 5 / 2 + 4 * group_count) * sizeof(struct lzd_group_member);
    uint64_t slabs = pieces + pieces / (SLAB_PARTS - 1);
    return slabs + LZD_MIN(slabs + SMALLEST_SLAB, LARGEST_SLAB) +
           table_memory(factors, MOST_BRANCHES, sizeof(struct lzd_branch)) +
           table_memory(factors, MOST_GROUPS, sizeof(struct lzd_factor_group));
}
