/*
 * table.h - the hash table of a large dictionary, in about 7 bytes an entry
 *
 * It holds no words. A slot has an entry's target and a tag, which is a byte of its hash, and
 * whoever searches asks the target whether it is the one: a key has its letters, and a micro trie
 * knows the word that leads to it. The search would read the target next anyway. Branchings are
 * left out.
 */
#ifndef LZD_TRIE_DICTIONARY_TABLE_H
#define LZD_TRIE_DICTIONARY_TABLE_H

#include "trie/dictionary/btree.h"

enum { LZD_GROUP_SLOTS = 6 };

/* Half a cache line. Its first word is searched at once. */
struct lzd_table_group {
    uint8_t tags[LZD_GROUP_SLOTS]; /* 0 in a free slot */
    uint8_t micros;                /* a bit for each slot whose target is a micro trie */
    uint8_t passed; /* A tag's bit is set if such an entry has gone on to the next group. */
    uint32_t targets[LZD_GROUP_SLOTS];
};

/* A zeroed struct is no table. */
struct lzd_table {
    uint32_t block, groups;
    uint32_t room; /* for so many more entries; removing one gives none back */
};

/* Make it anew from the `size` entries of `tree`, with room for more. False if the arena fails. */
bool lzd_table_rebuild(struct lzd_store *store, struct lzd_table *table,
                       const struct lzd_btree *tree, uint32_t size);
void lzd_table_release(struct lzd_store *store, struct lzd_table *table);

/* The first two pass over a branching, and the third takes none. A new entry needs room. */
void lzd_table_add(const struct lzd_store *store, struct lzd_table *table, struct lzd_draft entry);
void lzd_table_remove(const struct lzd_store *store, struct lzd_table *table,
                      struct lzd_draft entry);
void lzd_table_replace(const struct lzd_store *store, struct lzd_table *table, struct lzd_draft old,
                       struct lzd_draft entry);

LZD_INLINE uint64_t lzd_hash_of(const struct lzd_store *store, uint64_t word, uint32_t length) {
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    return (lzd_folded_product(word ^ store->seed, golden_ratio) + length) * golden_ratio;
}

/* A search in progress. */
struct lzd_probe {
    struct lzd_table_group *groups, *group;
    uint32_t tag;
};

LZD_INLINE struct lzd_probe lzd_probe_start(const struct lzd_store *store,
                                            const struct lzd_table *table, uint64_t word,
                                            uint32_t length) {
    uint64_t hash = lzd_hash_of(store, word, length);
    uint8_t *block = lzd_arena_at(&store->arena, table->block);
    struct lzd_table_group *groups = (void *)(block + -(uintptr_t)block % sizeof *groups);
    uint32_t tag = (uint32_t)hash >> 24;
    return (struct lzd_probe){groups, groups + ((hash >> 32) * table->groups >> 32), tag + !tag};
}

/* The top bit of byte i is set if slot i has this tag. */
LZD_INLINE uint64_t lzd_slots_with(const struct lzd_table_group *group, uint32_t tag) {
    const uint64_t ones = UINT64_MAX / UINT8_MAX >> 8 * (LZD_WORD - LZD_GROUP_SLOTS);
    uint64_t difference = lzd_load64((const uint8_t *)group) ^ tag * ones, low = ones * INT8_MAX;
    return ~(((difference & low) + low) | difference) & ones << 7;
}

LZD_INLINE void lzd_probe_step(const struct lzd_table *table, struct lzd_probe *probe) {
    if (++probe->group == probe->groups + table->groups)
        probe->group = probe->groups;
}

/* Go to the next group, unless the entry cannot be there. */
LZD_INLINE bool lzd_probe_next(const struct lzd_table *table, struct lzd_probe *probe) {
    if (!(probe->group->passed >> probe->tag % 8 & 1))
        return false;
    lzd_probe_step(table, probe);
    return true;
}

LZD_INLINE enum lzd_kind lzd_slot_kind(const struct lzd_table_group *group, uint32_t slot) {
    return group->micros >> slot & 1 ? LZD_TO_MICRO : LZD_TO_KEY;
}

#endif
