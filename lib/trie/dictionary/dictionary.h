/* dictionary.h - the dynamic predecessor/successor dictionary of one micro trie */
#ifndef LZD_TRIE_DICTIONARY_H
#define LZD_TRIE_DICTIONARY_H

#include "trie/dictionary/index.h"

#include <lzd/trie.h>

enum { LZD_FEW_ENTRIES = 2, LZD_LARGEST_ARRAY = 32, LZD_IN_BUCKETS = 0 };

struct lzd_dictionary {
    uint32_t size;
    uint32_t capacity; /* tells which member of the union is in use */
    union {
        struct lzd_entry few[LZD_FEW_ENTRIES];
        uint32_t array; /* up to LZD_LARGEST_ARRAY */
        struct {        /* LZD_IN_BUCKETS */
            struct lzd_index index;
            struct lzd_table table; /* if the store is hashed, a copy of every entry */
        };
    };
};

/* A gap between two entries: that before run[at]. It lasts until the dictionary changes. */
struct lzd_gap {
    struct lzd_entry *run; /* a sorted array of `size` */
    uint32_t at, size;
    uint32_t bucket; /* that holds the run, or 0 */
};

/* Zero the store, and set the allocator of its arena, first. */
void lzd_store_init(struct lzd_store *store, enum lzd_trie_variant variant,
                    enum lzd_trie_dictionary dictionary, unsigned shift);

LZD_INLINE void lzd_dictionary_init(struct lzd_dictionary *dictionary) {
    dictionary->size = 0;
    dictionary->capacity = LZD_FEW_ENTRIES;
}

/*
 * Add an entry in the gap that lzd_dictionary_seek gave for it, and leave the cursor before it.
 * Returns false, with the same entries held and the cursor spent, if the arena fails.
 */
bool lzd_dictionary_insert(struct lzd_store *store, struct lzd_dictionary *dictionary,
                           struct lzd_gap *cursor, struct lzd_entry entry);

/* Both need an entry of this word and length to be there, and cannot fail. */
void lzd_dictionary_replace(const struct lzd_store *store, struct lzd_dictionary *dictionary,
                            struct lzd_entry entry);
void lzd_dictionary_remove(struct lzd_store *store, struct lzd_dictionary *dictionary,
                           uint64_t word, uint32_t length);

/* Free a dictionary of at most one entry. */
void lzd_dictionary_release(struct lzd_store *store, struct lzd_dictionary *dictionary);

LZD_INLINE bool lzd_bucket_spans(const struct lzd_bucket *bucket, uint64_t word) {
    return bucket->size && bucket->fence <= word && word <= bucket->entries[bucket->size - 1].word;
}

LZD_INLINE void lzd_prefetch_entries(const struct lzd_entry *entries, uint32_t count) {
#pragma GCC unroll 9
    for (uint32_t i = 0; i < count; i += LZD_CACHE_LINE / sizeof *entries)
        lzd_prefetch(entries + i);
}

LZD_INLINE struct lzd_gap lzd_bucket_cursor(const struct lzd_store *store, uint32_t bucket) {
    struct lzd_bucket *holder = lzd_bucket_at(store, bucket);
    return (struct lzd_gap){holder->entries, 0, holder->size, bucket};
}

/*
 * A cursor at the start of the run in which `word` belongs, which is on its way into the cache.
 * `hint` is 0, or a bucket of this dictionary to try first, from since the last removal.
 */
LZD_INLINE struct lzd_gap lzd_dictionary_run(const struct lzd_store *store,
                                             struct lzd_dictionary *dictionary, uint64_t word,
                                             uint32_t hint) {
    if (dictionary->capacity == LZD_FEW_ENTRIES)
        return (struct lzd_gap){dictionary->few, 0, dictionary->size, 0};
    if (dictionary->capacity != LZD_IN_BUCKETS) {
        struct lzd_entry *array = lzd_arena_at(&store->arena, dictionary->array);
        lzd_prefetch_entries(array, dictionary->size);
        return (struct lzd_gap){array, 0, dictionary->size, 0};
    }
    if (hint && lzd_bucket_spans(lzd_bucket_at(store, hint), word))
        return lzd_bucket_cursor(store, hint);
    uint32_t bucket = store->index->find(store, &dictionary->index, word);
    lzd_prefetch_entries(lzd_bucket_at(store, bucket)->entries, LZD_LARGEST_ARRAY + 1);
    return lzd_bucket_cursor(store, bucket);
}

LZD_INLINE void lzd_skip_shorter(struct lzd_gap *cursor, uint64_t word, uint32_t length) {
    while (cursor->at < cursor->size &&
           (cursor->run[cursor->at].word == word) & (cursor->run[cursor->at].length < length))
        cursor->at++;
}

/* The gap before the first entry that is not less than this string. */
LZD_INLINE struct lzd_gap lzd_dictionary_seek(const struct lzd_store *store,
                                              struct lzd_dictionary *dictionary, uint64_t word,
                                              uint32_t length, uint32_t hint) {
    struct lzd_gap cursor = lzd_dictionary_run(store, dictionary, word, hint);
    if (!cursor.size)
        return cursor;
    const struct lzd_entry *entry = cursor.run;
    for (uint32_t left = cursor.size; left > 1; left -= left / 2)
        entry += left / 2 & -(uint32_t)(entry[left / 2 - 1].word < word);
    cursor.at = (uint32_t)(entry - cursor.run) + (entry->word < word);
    lzd_skip_shorter(&cursor, word, length);
    return cursor;
}

/* The entry of this string, or NULL, given its gap. */
LZD_INLINE const struct lzd_entry *lzd_entry_at(const struct lzd_gap *gap, uint64_t word,
                                                uint32_t length) {
    const struct lzd_entry *entry = gap->run + gap->at;
    return gap->at < gap->size && entry->word == word && entry->length == length ? entry : NULL;
}

/* The entry of this string, or NULL. Unless it was hashed, *cursor is its gap; else run is NULL. */
LZD_INLINE const struct lzd_entry *lzd_dictionary_find(const struct lzd_store *store,
                                                       struct lzd_dictionary *dictionary,
                                                       uint64_t word, uint32_t length,
                                                       struct lzd_gap *cursor) {
    if (dictionary->capacity == LZD_IN_BUCKETS && store->hashed) {
        *cursor = (struct lzd_gap){0};
        return lzd_table_find(store, &dictionary->table, word, length);
    }
    if (dictionary->capacity != LZD_IN_BUCKETS) {
        /* A scan lets the processor guess the entry, and go on to the next micro trie. */
        *cursor = lzd_dictionary_run(store, dictionary, word, 0);
        while (cursor->at < cursor->size && cursor->run[cursor->at].word < word)
            cursor->at++;
        lzd_skip_shorter(cursor, word, length);
        return lzd_entry_at(cursor, word, length);
    }
    *cursor = lzd_dictionary_seek(store, dictionary, word, length, 0);
    return lzd_entry_at(cursor, word, length);
}

/* Start to fetch what lzd_dictionary_find will read. */
LZD_INLINE void lzd_dictionary_prefetch(const struct lzd_store *store,
                                        struct lzd_dictionary *dictionary, uint64_t word,
                                        uint32_t length) {
    if (dictionary->capacity == LZD_IN_BUCKETS && store->hashed) {
        const struct lzd_entry *slots = lzd_arena_at(&store->arena, dictionary->table.slots);
        const struct lzd_entry *home =
            slots + lzd_table_home(store, &dictionary->table, word, length);
        lzd_prefetch(home);
        lzd_prefetch(slots + LZD_MIN((size_t)(home - slots) + 3, dictionary->table.capacity));
    } else {
        lzd_dictionary_run(store, dictionary, word, 0);
    }
}

/* The entry before the gap, or NULL. */
LZD_INLINE const struct lzd_entry *lzd_predecessor(const struct lzd_store *store,
                                                   const struct lzd_gap *cursor) {
    if (cursor->at)
        return &cursor->run[cursor->at - 1];
    uint32_t previous = cursor->bucket ? lzd_bucket_at(store, cursor->bucket)->previous : 0;
    if (!previous)
        return NULL;
    const struct lzd_bucket *bucket = lzd_bucket_at(store, previous);
    return &bucket->entries[bucket->size - 1];
}

/* The entry after the gap, or NULL. */
LZD_INLINE const struct lzd_entry *lzd_successor(const struct lzd_store *store,
                                                 const struct lzd_gap *cursor) {
    if (cursor->at < cursor->size)
        return &cursor->run[cursor->at];
    uint32_t next = cursor->bucket ? lzd_bucket_at(store, cursor->bucket)->next : 0;
    return next ? lzd_bucket_at(store, next)->entries : NULL;
}

/* Step over the successor and return it, or NULL at the end. */
LZD_INLINE const struct lzd_entry *lzd_cursor_next(const struct lzd_store *store,
                                                   struct lzd_gap *cursor) {
    const struct lzd_entry *entry = lzd_successor(store, cursor);
    if (entry && cursor->at == cursor->size)
        *cursor = lzd_bucket_cursor(store, lzd_bucket_at(store, cursor->bucket)->next);
    cursor->at += entry != NULL;
    return entry;
}

#endif
