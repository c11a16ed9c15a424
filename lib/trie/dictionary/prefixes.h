/* prefixes.h - the hash table of an x-fast trie: from prefixes of words to shelves */
#ifndef LZD_TRIE_DICTIONARY_PREFIXES_H
#define LZD_TRIE_DICTIONARY_PREFIXES_H

#include "trie/dictionary/entry.h"

struct lzd_prefix {
    lzd_loose_word word; /* zero after its first `bits` */
    uint32_t bits;
    uint32_t shelf; /* 0 in a free slot */
};

/* A zeroed struct is an empty table, which must not be searched before the first reserve. */
struct lzd_prefixes {
    uint32_t slots, capacity, size;
};

/* Make room for `more`. Returns false, with nothing changed, if the arena fails. */
bool lzd_prefixes_reserve(struct lzd_store *store, struct lzd_prefixes *table, uint32_t more);
void lzd_prefixes_release(struct lzd_store *store, struct lzd_prefixes *table);

/* NULL if it is not there. */
struct lzd_prefix *lzd_prefixes_find(const struct lzd_store *store,
                                     const struct lzd_prefixes *table, uint64_t word,
                                     uint32_t bits);

/* The prefix must be new, and its room reserved. */
void lzd_prefixes_add(const struct lzd_store *store, struct lzd_prefixes *table,
                      struct lzd_prefix prefix);

/* `prefix` comes from lzd_prefixes_find. */
void lzd_prefixes_remove(const struct lzd_store *store, struct lzd_prefixes *table,
                         struct lzd_prefix *prefix);

#endif
