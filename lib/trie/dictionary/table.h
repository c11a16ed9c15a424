/* table.h - a hash table of entries, found by word and length */
#ifndef LZD_TRIE_TABLE_H
#define LZD_TRIE_TABLE_H

#include "trie/dictionary/entry.h"

/* A zeroed struct is an empty table, which must not be searched before the first reserve. */
struct lzd_table {
    uint32_t slots; /* the handle of `capacity` entries; a free one has kind 0 */
    uint32_t capacity, size;
};

/* Make room for `more` entries. Returns false, with nothing changed, if the arena fails. */
bool lzd_table_reserve(struct lzd_store *store, struct lzd_table *table, uint32_t more);

/* The entry must be new, and its room reserved. */
void lzd_table_add(const struct lzd_store *store, struct lzd_table *table, struct lzd_entry entry);

/* `entry` comes from lzd_table_find. */
void lzd_table_remove(const struct lzd_store *store, struct lzd_table *table,
                      struct lzd_entry *entry);

void lzd_table_release(struct lzd_store *store, struct lzd_table *table);

LZD_INLINE uint32_t lzd_table_home(const struct lzd_store *store, const struct lzd_table *table,
                                   uint64_t word, uint32_t length) {
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    uint64_t mixed = lzd_folded_product(word ^ store->seed, golden_ratio) + length;
    return (uint32_t)((mixed * golden_ratio >> 32) * table->capacity >> 32);
}

LZD_INLINE uint32_t lzd_table_next(const struct lzd_table *table, uint32_t slot) {
    return slot + 1 == table->capacity ? 0 : slot + 1;
}

LZD_INLINE struct lzd_entry *lzd_table_find(const struct lzd_store *store,
                                            const struct lzd_table *table, uint64_t word,
                                            uint32_t length) {
    struct lzd_entry *slots = lzd_arena_at(&store->arena, table->slots);
    uint32_t slot = lzd_table_home(store, table, word, length);
    for (; slots[slot].kind; slot = lzd_table_next(table, slot))
        if (slots[slot].word == word && slots[slot].length == length)
            return &slots[slot];
    return NULL;
}

#endif
