/*
 * prefixes.c - linear probing, with a hash that is seeded anew for each trie
 *
 * Removal shifts later prefixes back and leaves no tombstone. The table is never more than half
 * full: O(1) expected time, amortised over growth.
 */
#include "trie/dictionary/prefixes.h"

#include "trie/dictionary/table.h"

enum { SMALLEST_CAPACITY = 256, LARGEST_CAPACITY = 1 << 26 };

static uint32_t home_of(const struct lzd_store *store, const struct lzd_prefixes *table,
                        uint64_t word, uint32_t bits) {
    return (uint32_t)(lzd_hash_of(store, word, bits) >> 32) & (table->capacity - 1);
}

static uint32_t next_slot(const struct lzd_prefixes *table, uint32_t slot) {
    return (slot + 1) & (table->capacity - 1);
}

struct lzd_prefix *lzd_prefixes_find(const struct lzd_store *store,
                                     const struct lzd_prefixes *table, uint64_t word,
                                     uint32_t bits) {
    struct lzd_prefix *slots = lzd_arena_at(&store->arena, table->slots);
    uint32_t slot = home_of(store, table, word, bits);
    for (; slots[slot].shelf; slot = next_slot(table, slot))
        if (slots[slot].word == word && slots[slot].bits == bits)
            return &slots[slot];
    return NULL;
}

void lzd_prefixes_add(const struct lzd_store *store, struct lzd_prefixes *table,
                      struct lzd_prefix prefix) {
    struct lzd_prefix *slots = lzd_arena_at(&store->arena, table->slots);
    uint32_t slot = home_of(store, table, prefix.word, prefix.bits);
    while (slots[slot].shelf)
        slot = next_slot(table, slot);
    slots[slot] = prefix;
    table->size++;
}

bool lzd_prefixes_reserve(struct lzd_store *store, struct lzd_prefixes *table, uint32_t more) {
    if (table->size + more <= table->capacity / 2)
        return true;
    if (table->capacity == LARGEST_CAPACITY) {
        store->arena.failure = LZD_ERR_TOO_LARGE;
        return false;
    }
    struct lzd_prefixes grown = {.capacity = LZD_MAX(2 * table->capacity, SMALLEST_CAPACITY)};
    size_t bytes = grown.capacity * sizeof(struct lzd_prefix);
    grown.slots = lzd_arena_take(&store->arena, bytes, LZD_FOR_STRUCTURE);
    if (!grown.slots)
        return false;
    memset(lzd_arena_at(&store->arena, grown.slots), 0, bytes);
    const struct lzd_prefix *old = lzd_arena_at(&store->arena, table->slots);
    for (uint32_t slot = 0; slot < table->capacity; slot++)
        if (old[slot].shelf)
            lzd_prefixes_add(store, &grown, old[slot]);
    lzd_prefixes_release(store, table);
    *table = grown;
    return true;
}

void lzd_prefixes_remove(const struct lzd_store *store, struct lzd_prefixes *table,
                         struct lzd_prefix *prefix) {
    struct lzd_prefix *slots = lzd_arena_at(&store->arena, table->slots);
    uint32_t hole = (uint32_t)(prefix - slots), mask = table->capacity - 1;
    for (uint32_t slot = next_slot(table, hole); slots[slot].shelf; slot = next_slot(table, slot)) {
        uint32_t home = home_of(store, table, slots[slot].word, slots[slot].bits);
        if (((slot - home) & mask) >= ((slot - hole) & mask)) {
            slots[hole] = slots[slot];
            hole = slot;
        }
    }
    slots[hole].shelf = 0;
    table->size--;
}

void lzd_prefixes_release(struct lzd_store *store, struct lzd_prefixes *table) {
    if (table->slots)
        lzd_arena_give(&store->arena, table->slots, table->capacity * sizeof(struct lzd_prefix));
    *table = (struct lzd_prefixes){0};
}
