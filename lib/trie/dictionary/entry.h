/* entry.h - what the dictionaries hold, in sorted runs, and what all those of one trie share */
#ifndef LZD_TRIE_DICTIONARY_ENTRY_H
#define LZD_TRIE_DICTIONARY_ENTRY_H

#include "trie/arena.h"

#include <stdatomic.h>

/* What a string of at most one word leads to. */
enum lzd_kind {
    LZD_TO_KEY,
    LZD_TO_MICRO,  /* Only a whole word does. */
    LZD_TO_BRANCH, /* Only a shorter one does, and only with marks: a node of the tree of marks. */
    LZD_TO_NOTHING
};

/* 13 bytes. Entries sort by word, then by length. */
struct __attribute__((packed)) lzd_entry {
    uint64_t word; /* zero after the string's end */
    uint32_t target;
    uint8_t shape; /* twice the length in letters, plus 1 unless it leads to a key */
};

/* An entry on its way into a run. Unpacked, it travels in two registers. */
struct lzd_draft {
    uint64_t word;
    uint32_t target, shape;
};

/*
 * How many keys lie below something, plus 1; or 0 if they are not counted. What is counted has
 * nothing uncounted below it. Readers fill these in, and all that race store the same number.
 */
typedef _Atomic uint32_t lzd_tally;

enum { LZD_LONGEST_RUN = 32 }; /* but for buckets with letters of 1 or 2 bits */

/* A sorted array. */
struct lzd_run {
    lzd_tally keys;
    uint8_t size, capacity;
    struct lzd_entry entries[];
};

struct lzd_store {
    struct lzd_arena arena;
    uint64_t seed;
    uint32_t height;          /* of a micro trie: the letters in a word */
    uint32_t bucket_capacity; /* more than the entries that one word can have */
    bool hashed, y_fast;
};

LZD_INLINE struct lzd_draft lzd_draft_of(uint64_t word, uint32_t length, enum lzd_kind kind,
                                         uint32_t target) {
    return (struct lzd_draft){word, target, 2 * length + (kind != LZD_TO_KEY)};
}

LZD_INLINE struct lzd_draft lzd_entry_get(const struct lzd_entry *entry) {
    return (struct lzd_draft){entry->word, entry->target, entry->shape};
}

LZD_INLINE void lzd_entry_set(struct lzd_entry *entry, struct lzd_draft draft) {
    entry->word = draft.word;
    entry->target = draft.target;
    entry->shape = (uint8_t)draft.shape;
}

LZD_INLINE uint32_t lzd_draft_length(struct lzd_draft draft) { return draft.shape / 2; }

LZD_INLINE enum lzd_kind lzd_draft_kind(const struct lzd_store *store, struct lzd_draft draft) {
    if (draft.shape % 2 == 0)
        return LZD_TO_KEY;
    return lzd_draft_length(draft) == store->height ? LZD_TO_MICRO : LZD_TO_BRANCH;
}

LZD_INLINE uint32_t lzd_entry_length(const struct lzd_entry *entry) {
    return lzd_draft_length(lzd_entry_get(entry));
}

LZD_INLINE enum lzd_kind lzd_entry_kind(const struct lzd_store *store,
                                        const struct lzd_entry *entry) {
    return lzd_draft_kind(store, lzd_entry_get(entry));
}

LZD_INLINE uint32_t lzd_tally_get(const lzd_tally *tally) {
    return atomic_load_explicit((lzd_tally *)tally, memory_order_relaxed);
}

LZD_INLINE void lzd_tally_set(lzd_tally *tally, uint32_t value) {
    atomic_store_explicit(tally, value, memory_order_relaxed);
}

LZD_INLINE size_t lzd_run_bytes(uint32_t capacity) {
    return offsetof(struct lzd_run, entries) + capacity * sizeof(struct lzd_entry);
}

LZD_INLINE struct lzd_run *lzd_run_at(const struct lzd_store *store, uint32_t run) {
    return lzd_arena_at(&store->arena, run);
}

LZD_INLINE void lzd_prefetch_run(const struct lzd_run *run) {
#pragma GCC unroll 8
    for (size_t offset = 0; offset < lzd_run_bytes(LZD_LONGEST_RUN); offset += LZD_CACHE_LINE)
        lzd_prefetch((const uint8_t *)run + offset);
}

#endif
