/* micro.h - a micro trie, which is a dynamic predecessor/successor dictionary of words */
#ifndef LZD_TRIE_DICTIONARY_MICRO_H
#define LZD_TRIE_DICTIONARY_MICRO_H

#include "trie/dictionary/table.h"

#include <lzd/trie.h>

/*
 * One block, which moves as it grows:
 *
 *     small    | lzd_micro | lzd_run, with the entries |
 *     large    | lzd_micro | lzd_run of capacity 0 | lzd_large |
 *
 * The run's tally is that of the whole. The fields here are the trie's to set.
 */
struct lzd_micro {
    lzd_loose_word word; /* of the entry that leads here */
    uint32_t depth;
    uint32_t witness;  /* a key below it; not for the root */
    uint32_t boundary; /* the node from which it hangs */
};

struct lzd_large {
    struct lzd_table table; /* only in the hashed variant */
    struct lzd_btree tree;
    uint32_t size;
};

/* A gap between two entries: that before entry `at` of a run. It lasts until the next change. */
struct lzd_gap {
    struct lzd_run *run;
    uint32_t at;
    uint32_t shelf, slot; /* where the run is listed, if it is a bucket; else 0 */
};

/* Zero the store, and set the allocator of its arena, first. */
void lzd_store_init(struct lzd_store *store, enum lzd_trie_variant variant,
                    enum lzd_trie_dictionary dictionary, unsigned shift);

/* An empty one with room for `capacity` entries, or 0 if the arena fails. */
uint32_t lzd_micro_new(struct lzd_store *store, struct lzd_micro header, uint32_t capacity);

/* A large one must have at most one entry. */
void lzd_micro_free(struct lzd_store *store, uint32_t micro);

/*
 * Add an entry in its gap, which is then the one before it. Returns false, with the same entries
 * held and the gap spent, if the arena fails. Either way, *micro may have moved.
 */
bool lzd_micro_insert(struct lzd_store *store, uint32_t *micro, struct lzd_gap *gap,
                      struct lzd_draft entry);

/* Both are given the gap before an entry. Only replacing a branching can fail. */
bool lzd_micro_replace(struct lzd_store *store, uint32_t micro, const struct lzd_gap *gap,
                       struct lzd_draft entry);
void lzd_micro_remove(struct lzd_store *store, uint32_t micro, const struct lzd_gap *gap);

/* Find the gap before the first entry that is not less than this string. */
void lzd_micro_place_gap(const struct lzd_store *store, const struct lzd_micro *micro,
                         uint64_t word, uint32_t length, struct lzd_gap *gap);

LZD_INLINE struct lzd_gap lzd_micro_seek(const struct lzd_store *store,
                                         const struct lzd_micro *micro, uint64_t word,
                                         uint32_t length) {
    struct lzd_gap gap;
    lzd_micro_place_gap(store, micro, word, length, &gap);
    return gap;
}

/* The gaps before the first entry and after the last. */
struct lzd_gap lzd_micro_front(const struct lzd_store *store, const struct lzd_micro *micro);
struct lzd_gap lzd_micro_back(const struct lzd_store *store, const struct lzd_micro *micro);

/* Move a gap at the end of a bucket to the start of the next, or the reverse, if there is one. */
bool lzd_next_bucket(const struct lzd_store *store, struct lzd_gap *gap);
bool lzd_previous_bucket(const struct lzd_store *store, struct lzd_gap *gap);

LZD_INLINE struct lzd_micro *lzd_micro_in(const struct lzd_store *store, uint32_t micro) {
    return lzd_arena_at(&store->arena, micro);
}

LZD_INLINE struct lzd_run *lzd_run_of(const struct lzd_micro *micro) {
    return (struct lzd_run *)(micro + 1);
}

LZD_INLINE bool lzd_is_large(const struct lzd_micro *micro) { return !lzd_run_of(micro)->capacity; }

LZD_INLINE struct lzd_large *lzd_large_of(const struct lzd_micro *micro) {
    return (struct lzd_large *)(lzd_run_of(micro) + 1);
}

LZD_INLINE uint32_t lzd_micro_size(const struct lzd_micro *micro) {
    return lzd_is_large(micro) ? lzd_large_of(micro)->size : lzd_run_of(micro)->size;
}

/* The gap at the start of the bucket in which `word` belongs. */
LZD_INLINE struct lzd_gap lzd_bucket_for(const struct lzd_store *store,
                                         const struct lzd_large *large, uint64_t word) {
    uint32_t shelf = store->y_fast ? lzd_xfast_shelf(store, &large->tree, word)
                                   : lzd_btree_shelf(store, &large->tree, word);
    const struct lzd_node *node = lzd_node_at(store, shelf);
    uint32_t slot = lzd_child_for(node, word);
    return (struct lzd_gap){lzd_run_at(store, node->children[slot]), 0, shelf, slot};
}

/* Step over the entries of `word` that are shorter than `length`. */
LZD_INLINE void lzd_skip_shorter(struct lzd_gap *gap, uint64_t word, uint32_t length) {
    const struct lzd_entry *entries = gap->run->entries;
    while (gap->at < gap->run->size &&
           (entries[gap->at].word == word) & (lzd_entry_length(&entries[gap->at]) < length))
        gap->at++;
}

/* The entry of this string, or NULL, given its gap. */
LZD_INLINE const struct lzd_entry *lzd_entry_at(const struct lzd_gap *gap, uint64_t word,
                                                uint32_t length) {
    const struct lzd_entry *entry = gap->run->entries + gap->at;
    return gap->at < gap->run->size && entry->word == word && lzd_entry_length(entry) == length
               ? entry
               : NULL;
}

/* Step over the entry after the gap, or over the one before it, and return that; or NULL. */
LZD_INLINE struct lzd_entry *lzd_step_forward(const struct lzd_store *store, struct lzd_gap *gap) {
    if (gap->at == gap->run->size && !(gap->shelf && lzd_next_bucket(store, gap)))
        return NULL;
    return &gap->run->entries[gap->at++];
}

LZD_INLINE struct lzd_entry *lzd_step_back(const struct lzd_store *store, struct lzd_gap *gap) {
    if (gap->at == 0 && !(gap->shelf && lzd_previous_bucket(store, gap)))
        return NULL;
    return &gap->run->entries[--gap->at];
}

/* The same entries, with the gap left where it is. */
LZD_INLINE const struct lzd_entry *lzd_successor(const struct lzd_store *store,
                                                 struct lzd_gap gap) {
    return lzd_step_forward(store, &gap);
}

LZD_INLINE const struct lzd_entry *lzd_predecessor(const struct lzd_store *store,
                                                   struct lzd_gap gap) {
    return lzd_step_back(store, &gap);
}

#endif
