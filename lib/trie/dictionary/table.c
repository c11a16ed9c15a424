/*
 * table.c - probing by groups of six slots
 *
 * An entry takes a free slot of the first group that has one, from where its hash points. Each full
 * group on the way notes three bits of the tag, so that most searches end at their first group. No
 * note is taken back. Instead the table is made anew, from the buckets, once 7/8 of its slots have
 * been used; so some group has no notes, and every search ends. The hash is seeded anew for each
 * trie: O(1) expected time, amortised over growth.
 */
#include "trie/dictionary/table.h"

enum { FULL_EIGHTHS = 7, GROWTH_PERCENT = 133, BATCH = UINT8_MAX };

/* With room to align the groups. */
static uint64_t bytes_for(uint64_t groups) {
    return (groups + 1) * sizeof(struct lzd_table_group) - LZD_ARENA_UNIT;
}

LZD_INLINE struct lzd_probe probe_for(const struct lzd_store *store, const struct lzd_table *table,
                                      struct lzd_draft entry) {
    return lzd_probe_start(store, table, entry.word, lzd_draft_length(entry));
}

LZD_INLINE void fill_slot(struct lzd_table_group *group, uint32_t slot, struct lzd_draft entry) {
    uint32_t is_micro = entry.shape % 2U;
    group->targets[slot] = entry.target;
    group->micros = (uint8_t)((group->micros & ~(1U << slot)) | is_micro << slot);
}

LZD_INLINE void place(const struct lzd_table *table, struct lzd_probe probe,
                      struct lzd_draft entry) {
    uint64_t free_slots;
    for (; !(free_slots = lzd_slots_with(probe.group, 0)); lzd_probe_step(table, &probe))
        probe.group->passed |= (uint8_t)(1U << probe.tag % 8);
    uint32_t slot = lzd_low_bit(free_slots) / 8;
    probe.group->tags[slot] = (uint8_t)probe.tag;
    fill_slot(probe.group, slot, entry);
}

void lzd_table_add(const struct lzd_store *store, struct lzd_table *table, struct lzd_draft entry) {
    if (lzd_draft_kind(store, entry) == LZD_TO_BRANCH)
        return;
    place(table, probe_for(store, table, entry), entry);
    table->room--;
}

/* The cache misses of a bucket's entries overlap. */
static void add_bucket(const struct lzd_store *store, const struct lzd_table *table,
                       const struct lzd_run *bucket) {
    struct lzd_probe probes[BATCH];
    uint32_t size = bucket->size;
    for (uint32_t i = 0; i < size; i++) {
        probes[i] = probe_for(store, table, lzd_entry_get(&bucket->entries[i]));
        lzd_prefetch(probes[i].group);
    }
    for (uint32_t i = 0; i < size; i++)
        if (lzd_draft_kind(store, lzd_entry_get(&bucket->entries[i])) != LZD_TO_BRANCH)
            place(table, probes[i], lzd_entry_get(&bucket->entries[i]));
}

static void add_shelf(const struct lzd_store *store, const struct lzd_table *table,
                      const struct lzd_node *shelf) {
    for (uint32_t slot = 0; slot < shelf->size; slot++) {
        if (slot + 1 < shelf->size)
            lzd_prefetch_run(lzd_run_at(store, shelf->children[slot + 1]));
        add_bucket(store, table, lzd_run_at(store, shelf->children[slot]));
    }
}

bool lzd_table_rebuild(struct lzd_store *store, struct lzd_table *table,
                       const struct lzd_btree *tree, uint32_t size) {
    uint64_t most = LZD_MIN((uint64_t)size * GROWTH_PERCENT / 100 + 1, UINT32_MAX);
    uint64_t groups = most * 8 / FULL_EIGHTHS / LZD_GROUP_SLOTS + 1, bytes = bytes_for(groups);
    if (bytes > SIZE_MAX / 2) {
        store->arena.failure = LZD_ERR_MEMORY;
        return false;
    }
    uint32_t block = lzd_arena_take(&store->arena, (size_t)bytes, LZD_FOR_STRUCTURE);
    if (!block)
        return false;
    lzd_table_release(store, table);
    *table = (struct lzd_table){block, (uint32_t)groups, (uint32_t)most - size};
    memset(lzd_arena_at(&store->arena, block), 0, (size_t)bytes);
    for (uint32_t shelf = tree->first; shelf; shelf = lzd_node_at(store, shelf)->next)
        add_shelf(store, table, lzd_node_at(store, shelf));
    return true;
}

void lzd_table_release(struct lzd_store *store, struct lzd_table *table) {
    if (table->block)
        lzd_arena_give(&store->arena, table->block, (size_t)bytes_for(table->groups));
    *table = (struct lzd_table){0};
}

/* The slot of an entry that is in the table. The probe stops at its group. */
static uint32_t slot_of(const struct lzd_store *store, const struct lzd_table *table,
                        struct lzd_draft entry, struct lzd_probe *probe) {
    for (*probe = probe_for(store, table, entry);; lzd_probe_step(table, probe)) {
        for (uint64_t left = lzd_slots_with(probe->group, probe->tag); left; left &= left - 1) {
            uint32_t slot = lzd_low_bit(left) / 8;
            if (probe->group->targets[slot] == entry.target &&
                lzd_slot_kind(probe->group, slot) == lzd_draft_kind(store, entry))
                return slot;
        }
    }
}

void lzd_table_remove(const struct lzd_store *store, struct lzd_table *table,
                      struct lzd_draft entry) {
    if (lzd_draft_kind(store, entry) == LZD_TO_BRANCH)
        return;
    struct lzd_probe probe;
    uint32_t slot = slot_of(store, table, entry, &probe);
    probe.group->tags[slot] = 0;
}

void lzd_table_replace(const struct lzd_store *store, struct lzd_table *table, struct lzd_draft old,
                       struct lzd_draft entry) {
    struct lzd_probe probe;
    uint32_t slot = slot_of(store, table, old, &probe);
    fill_slot(probe.group, slot, entry);
}
