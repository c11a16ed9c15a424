/*
 * index.h - predecessor search over the buckets of a large dictionary
 *
 * A large dictionary is a sorted list of buckets. A bucket holds the entries whose words lie from
 * its fence up to the next bucket's, and an index finds the bucket of a word. With an x-fast trie
 * for an index, the whole is Willard's y-fast trie; with a B-tree, it is a B+ tree.
 */
#ifndef LZD_TRIE_INDEX_H
#define LZD_TRIE_INDEX_H

#include "trie/dictionary/table.h"

struct lzd_bucket {
    uint64_t fence;
    uint32_t previous, next; /* 0 at the ends */
    uint32_t size;           /* never 0, unless the dictionary is empty */
    _Alignas(LZD_ARENA_UNIT) struct lzd_entry entries[];
};

/* With all but `first` zeroed, it is the index of that one bucket, and holds no memory. */
struct lzd_index {
    uint32_t first; /* the bucket whose fence is 0; it is never added or removed */
    union {
        struct lzd_table prefixes; /* of the x-fast trie */
        struct {
            uint32_t root, height; /* of the B-tree */
        };
    };
};

/* A bucket is added before, and removed after, the change to its neighbours' links. */
struct lzd_index_methods {
    uint32_t (*find)(const struct lzd_store *store, const struct lzd_index *index, uint64_t word);
    /* Returns false, with the same buckets indexed, if the arena fails. */
    bool (*add)(struct lzd_store *store, struct lzd_index *index, uint32_t bucket);
    void (*remove)(struct lzd_store *store, struct lzd_index *index, uint32_t bucket);
};

extern const struct lzd_index_methods lzd_b_tree, lzd_x_fast_trie;

LZD_INLINE struct lzd_bucket *lzd_bucket_at(const struct lzd_store *store, uint32_t bucket) {
    return lzd_arena_at(&store->arena, bucket);
}

#endif
