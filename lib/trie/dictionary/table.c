/*
 * table.c - linear probing over whole entries, so that a look-up is one cache miss
 *
 * The hash is seeded anew for each trie. A slot is the hash scaled to the capacity, so growing
 * reads and writes both tables in order. Removal shifts later entries back and leaves no tombstone.
 * The table is never more than 5/8 full: O(1) expected time, amortised over growth.
 */
#include "trie/dictionary/table.h"

enum { LOAD_EIGHTHS = 5, SMALLEST_CAPACITY = 64, LARGE_CAPACITY = 1 << 20 };

static void place(const struct lzd_store *store, const struct lzd_table *table,
                  struct lzd_entry *slots, struct lzd_entry entry) {
    uint32_t slot = lzd_table_home(store, table, entry.word, entry.length);
    while (slots[slot].kind)
        slot = lzd_table_next(table, slot);
    slots[slot] = entry;
}

/* Large tables grow by a half and a third in turn, which keeps the peak of memory down. */
static uint64_t next_capacity(uint64_t capacity) {
    if (capacity < LARGE_CAPACITY)
        return capacity ? 2 * capacity : SMALLEST_CAPACITY;
    return capacity + ((uint64_t)1 << lzd_top_bit(capacity)) / 2;
}

static bool grow(struct lzd_store *store, struct lzd_table *table, uint64_t capacity) {
    if (capacity > LZD_MIN(UINT32_MAX, SIZE_MAX / sizeof(struct lzd_entry))) {
        store->arena.failure = LZD_ERR_TOO_LARGE;
        return false;
    }
    size_t bytes = (size_t)capacity * sizeof(struct lzd_entry);
    struct lzd_table grown = {lzd_arena_take(&store->arena, bytes), (uint32_t)capacity,
                              table->size};
    if (!grown.slots)
        return false;
    struct lzd_entry *slots = memset(lzd_arena_at(&store->arena, grown.slots), 0, bytes);
    const struct lzd_entry *old = lzd_arena_at(&store->arena, table->slots);
    for (uint32_t slot = 0; slot < table->capacity; slot++)
        if (old[slot].kind)
            place(store, &grown, slots, old[slot]);
    lzd_table_release(store, table);
    *table = grown;
    return true;
}

bool lzd_table_reserve(struct lzd_store *store, struct lzd_table *table, uint32_t more) {
    uint64_t capacity = table->capacity;
    while (((uint64_t)table->size + more) * 8 > capacity * LOAD_EIGHTHS)
        capacity = next_capacity(capacity);
    return capacity == table->capacity || grow(store, table, capacity);
}

void lzd_table_add(const struct lzd_store *store, struct lzd_table *table, struct lzd_entry entry) {
    place(store, table, lzd_arena_at(&store->arena, table->slots), entry);
    table->size++;
}

static uint32_t distance(const struct lzd_table *table, uint32_t from, uint32_t to) {
    return to >= from ? to - from : table->capacity - from + to;
}

void lzd_table_remove(const struct lzd_store *store, struct lzd_table *table,
                      struct lzd_entry *entry) {
    struct lzd_entry *slots = lzd_arena_at(&store->arena, table->slots);
    uint32_t hole = (uint32_t)(entry - slots);
    for (uint32_t slot = lzd_table_next(table, hole); slots[slot].kind;
         slot = lzd_table_next(table, slot)) {
        uint32_t home = lzd_table_home(store, table, slots[slot].word, slots[slot].length);
        if (distance(table, home, slot) >= distance(table, hole, slot)) {
            slots[hole] = slots[slot];
            hole = slot;
        }
    }
    slots[hole].kind = 0;
    table->size--;
}

void lzd_table_release(struct lzd_store *store, struct lzd_table *table) {
    if (table->slots)
        lzd_arena_give(&store->arena, table->slots, table->capacity * sizeof(struct lzd_entry));
    *table = (struct lzd_table){0};
}
