/*
 * dictionary.c - a sorted set of entries that changes shape as it grows
 *
 *     2 entries       inside the micro trie's own cache line; most micro tries stay here
 *     up to 32        one sorted array, which the hashed variant does not hash
 *     more            buckets under an index (index.h), and in the hashed variant a hash table
 *
 * Entries of one word differ only in trailing zero letters, and always share a bucket, so that the
 * index deals in plain 64-bit integers. A bucket holds more entries than one word can have, so a
 * full one can be split. An operation costs one of the index, and moves at most one bucket.
 */
#include "trie/dictionary/dictionary.h"

#include "base/seed.h"
#include "trie/letters.h"

void lzd_store_init(struct lzd_store *store, enum lzd_trie_variant variant,
                    enum lzd_trie_dictionary dictionary, unsigned shift) {
    store->index = dictionary == LZD_TRIE_Y_FAST ? &lzd_x_fast_trie : &lzd_b_tree;
    store->hashed = variant == LZD_TRIE_HASHED;
    store->bucket_capacity = LZD_MAX(lzd_word_letters(shift), LZD_LARGEST_ARRAY) + 2;
    if (store->hashed || dictionary == LZD_TRIE_Y_FAST)
        store->seed = lzd_seed_draw();
}

static size_t bucket_bytes(const struct lzd_store *store) {
    return sizeof(struct lzd_bucket) + store->bucket_capacity * sizeof(struct lzd_entry);
}

static void release_array(struct lzd_store *store, const struct lzd_dictionary *dictionary) {
    if (dictionary->capacity != LZD_FEW_ENTRIES)
        lzd_arena_give(&store->arena, dictionary->array,
                       dictionary->capacity * sizeof(struct lzd_entry));
}

static bool double_array(struct lzd_store *store, struct lzd_dictionary *dictionary,
                         struct lzd_gap *cursor) {
    size_t bytes = cursor->size * sizeof(struct lzd_entry);
    uint32_t array = lzd_arena_take(&store->arena, 2 * bytes);
    if (!array)
        return false;
    cursor->run = memcpy(lzd_arena_at(&store->arena, array), cursor->run, bytes);
    release_array(store, dictionary);
    dictionary->array = array;
    dictionary->capacity *= 2;
    return true;
}

/* A bucket, linked to nothing, with a copy of these entries; or 0. */
static uint32_t new_bucket(struct lzd_store *store, const struct lzd_entry *entries,
                           uint32_t size) {
    uint32_t handle = lzd_arena_take(&store->arena, bucket_bytes(store));
    if (handle) {
        struct lzd_bucket *bucket = lzd_bucket_at(store, handle);
        *bucket = (struct lzd_bucket){.size = size};
        memcpy(bucket->entries, entries, size * sizeof *entries);
    }
    return handle;
}

static bool move_to_bucket(struct lzd_store *store, struct lzd_dictionary *dictionary,
                           struct lzd_gap *cursor) {
    struct lzd_table table = {0};
    if (store->hashed) {
        if (!lzd_table_reserve(store, &table, cursor->size + 1))
            return false;
        for (uint32_t i = 0; i < cursor->size; i++)
            lzd_table_add(store, &table, cursor->run[i]);
    }
    cursor->bucket = new_bucket(store, cursor->run, cursor->size);
    if (!cursor->bucket) {
        lzd_table_release(store, &table);
        return false;
    }
    cursor->run = lzd_bucket_at(store, cursor->bucket)->entries;
    release_array(store, dictionary);
    dictionary->capacity = LZD_IN_BUCKETS;
    dictionary->index = (struct lzd_index){.first = cursor->bucket};
    dictionary->table = table;
    return true;
}

/* The place nearest to the middle of a full bucket at which the word changes. */
static uint32_t split_point(const struct lzd_bucket *bucket) {
    for (uint32_t below = bucket->size / 2, above = below;; below--, above++) {
        if (bucket->entries[below - 1].word != bucket->entries[below].word)
            return below;
        if (bucket->entries[above - 1].word != bucket->entries[above].word)
            return above;
    }
}

/* Split the cursor's bucket, and follow `word` into its half. */
static bool split_bucket(struct lzd_store *store, struct lzd_index *index, struct lzd_gap *cursor,
                         uint64_t word) {
    struct lzd_bucket *left = lzd_bucket_at(store, cursor->bucket);
    uint32_t kept = split_point(left);
    uint32_t handle = new_bucket(store, left->entries + kept, left->size - kept);
    if (!handle)
        return false;
    struct lzd_bucket *right = lzd_bucket_at(store, handle);
    right->fence = right->entries[0].word;
    right->previous = cursor->bucket;
    right->next = left->next;
    if (!store->index->add(store, index, handle)) {
        lzd_arena_give(&store->arena, handle, bucket_bytes(store));
        return false;
    }
    if (left->next)
        lzd_bucket_at(store, left->next)->previous = handle;
    left->next = handle;
    left->size = cursor->size = kept;
    if (word >= right->fence)
        *cursor = (struct lzd_gap){right->entries, cursor->at - kept, right->size, handle};
    return true;
}

static bool make_room(struct lzd_store *store, struct lzd_dictionary *dictionary,
                      struct lzd_gap *cursor, uint64_t word) {
    if (dictionary->capacity == LZD_IN_BUCKETS)
        return (!store->hashed || lzd_table_reserve(store, &dictionary->table, 1)) &&
               (cursor->size < store->bucket_capacity ||
                split_bucket(store, &dictionary->index, cursor, word));
    if (dictionary->size < dictionary->capacity)
        return true;
    return dictionary->capacity < LZD_LARGEST_ARRAY ? double_array(store, dictionary, cursor)
                                                    : move_to_bucket(store, dictionary, cursor);
}

bool lzd_dictionary_insert(struct lzd_store *store, struct lzd_dictionary *dictionary,
                           struct lzd_gap *cursor, struct lzd_entry entry) {
    if (!make_room(store, dictionary, cursor, entry.word))
        return false;
    struct lzd_entry *gap = cursor->run + cursor->at;
    memmove(gap + 1, gap, (cursor->size++ - cursor->at) * sizeof entry);
    *gap = entry;
    dictionary->size++;
    if (cursor->bucket) {
        lzd_bucket_at(store, cursor->bucket)->size++;
        if (store->hashed)
            lzd_table_add(store, &dictionary->table, entry);
    }
    return true;
}

void lzd_dictionary_replace(const struct lzd_store *store, struct lzd_dictionary *dictionary,
                            struct lzd_entry entry) {
    struct lzd_gap cursor = lzd_dictionary_seek(store, dictionary, entry.word, entry.length, 0);
    cursor.run[cursor.at] = entry;
    if (cursor.bucket && store->hashed)
        *lzd_table_find(store, &dictionary->table, entry.word, entry.length) = entry;
}

/* Free a bucket that has become empty. The first bucket stays, and takes over the second. */
static void drop_bucket(struct lzd_store *store, struct lzd_index *index, uint32_t handle) {
    struct lzd_bucket *bucket = lzd_bucket_at(store, handle);
    if (handle == index->first) {
        if (!bucket->next)
            return;
        handle = bucket->next;
        struct lzd_bucket *second = lzd_bucket_at(store, handle);
        bucket->size = second->size;
        memcpy(bucket->entries, second->entries, second->size * sizeof *second->entries);
        bucket = second;
    }
    lzd_bucket_at(store, bucket->previous)->next = bucket->next;
    if (bucket->next)
        lzd_bucket_at(store, bucket->next)->previous = bucket->previous;
    store->index->remove(store, index, handle);
    lzd_arena_give(&store->arena, handle, bucket_bytes(store));
}

void lzd_dictionary_remove(struct lzd_store *store, struct lzd_dictionary *dictionary,
                           uint64_t word, uint32_t length) {
    struct lzd_gap cursor = lzd_dictionary_seek(store, dictionary, word, length, 0);
    struct lzd_entry *entry = cursor.run + cursor.at;
    if (cursor.at + 1 < cursor.size)
        memmove(entry, entry + 1, (cursor.size - cursor.at - 1) * sizeof *entry);
    dictionary->size--;
    if (!cursor.bucket)
        return;
    if (store->hashed)
        lzd_table_remove(store, &dictionary->table,
                         lzd_table_find(store, &dictionary->table, word, length));
    if (--lzd_bucket_at(store, cursor.bucket)->size == 0)
        drop_bucket(store, &dictionary->index, cursor.bucket);
}

void lzd_dictionary_release(struct lzd_store *store, struct lzd_dictionary *dictionary) {
    if (dictionary->capacity != LZD_IN_BUCKETS) {
        release_array(store, dictionary);
        return;
    }
    lzd_table_release(store, &dictionary->table);
    lzd_arena_give(&store->arena, dictionary->index.first, bucket_bytes(store));
}
