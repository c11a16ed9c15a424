/* entry.h - what the dictionaries hold, and what all those of one trie share */
#ifndef LZD_TRIE_ENTRY_H
#define LZD_TRIE_ENTRY_H

#include "trie/arena.h"

/* A string of at most one word, and what it leads to. Entries sort by word, then by length. */
struct lzd_entry {
    uint64_t word;
    uint32_t target;
    uint16_t length; /* in letters; the rest of the word is zero */
    uint8_t kind;    /* the owner's to choose, but never 0 */
    bool marked;     /* also the owner's; it need not reach the copy in a hash table */
};

struct lzd_store {
    struct lzd_arena arena;
    const struct lzd_index_methods *index;
    uint64_t seed;
    uint32_t bucket_capacity;
    bool hashed; /* Large dictionaries also keep their entries in a hash table. */
};

#endif
