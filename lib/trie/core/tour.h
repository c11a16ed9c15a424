/* tour.h - going through the entries of a trie in order */
#ifndef LZD_TRIE_CORE_TOUR_H
#define LZD_TRIE_CORE_TOUR_H

#include "trie/core/place.h"

/* A gap in some micro trie, from which to go on. It lasts until the trie changes. */
struct lzd_tour {
    uint32_t micro;
    struct lzd_gap gap;
    uint32_t floor;                   /* It ends where less than this many letters are shared. */
    const struct lzd_entry *previous; /* what it last passed in this micro trie, or NULL */
    uint32_t shared;                  /* the least depth that it has been at since this was set */
};

LZD_INLINE struct lzd_tour lzd_tour_of_all(const struct lzd_trie *trie) {
    return (struct lzd_tour){.micro = trie->root,
                             .gap = lzd_micro_front(&trie->store, lzd_micro_at(trie, trie->root))};
}

/* Pass the next entry in preorder, or the next that is a key, and return it. NULL is the end. */
struct lzd_entry *lzd_tour_entry(const struct lzd_trie *trie, struct lzd_tour *tour);
const struct lzd_entry *lzd_tour_key(const struct lzd_trie *trie, struct lzd_tour *tour);

/* Go back over a key. This keeps only the micro trie and the gap. */
const struct lzd_entry *lzd_tour_key_back(const struct lzd_trie *trie, struct lzd_tour *tour);

/* As lzd_key_fn, but with the key as an entry names it. */
typedef bool lzd_visit_fn(void *context, uint32_t key, uint32_t shared);

/* Visit the keys at and below a place in order; NULL is the root. Returns false if `visit` did. */
bool lzd_visit_below(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                     lzd_visit_fn *visit, void *context);

#endif
