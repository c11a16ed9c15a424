/* place.h - a locus as the library works with it, and what can be done from one */
#ifndef LZD_TRIE_PLACE_H
#define LZD_TRIE_PLACE_H

#include "trie/core/micro.h"

/* Where the search for a string ended. It lasts until the trie changes. */
struct lzd_place {
    uint32_t micro;                /* the deepest that hangs from `depth` or above */
    uint32_t depth;                /* how much of the string the trie spells */
    uint64_t word;                 /* the string in that micro trie, whether it matched or not, */
    uint32_t length;               /* and its length there */
    uint32_t steps;                /* micro tries searched and words compared */
    const struct lzd_entry *entry; /* of that word, if there is one; */
    struct lzd_gap gap;            /* if not, where it would go */
};

/* Search for `string` from `micro`, which is on its path, trusting that `known` letters match. */
void lzd_trie_follow(const struct lzd_trie *trie, uint32_t micro, uint32_t known,
                     struct lzd_string string, struct lzd_place *place);

/* Search on from the place of a locus, for the letters that come after it. */
void lzd_trie_extend(const struct lzd_trie *trie, struct lzd_string rest, struct lzd_place *place);

/*
 * Find the place of a locus, or return false if it is out of date. `entry` is set only on an edge,
 * and of the gap only `bucket`, as a hint.
 */
bool lzd_place_of(const struct lzd_trie *trie, const struct lzd_locus *locus,
                  struct lzd_place *place);
void lzd_locus_of(const struct lzd_trie *trie, const struct lzd_place *place,
                  struct lzd_locus *locus);

/* The key that ends at a locus, or 0 if there is none. Returns false if it is out of date. */
bool lzd_key_of(const struct lzd_trie *trie, const struct lzd_locus *locus, uint32_t *key);

/* Whether a place is past the bottom of its micro trie. Its entry is then the exit it is on. */
LZD_INLINE bool lzd_is_on_edge(const struct lzd_trie *trie, const struct lzd_place *place) {
    return place->entry && place->length == lzd_word_letters(trie->shift);
}

/* Whether the string that was searched for, of this length, is a key. */
LZD_INLINE bool lzd_is_key(const struct lzd_trie *trie, const struct lzd_place *place,
                           uint32_t length) {
    return place->entry && place->entry->kind == LZD_TO_KEY && place->depth == length &&
           (!lzd_is_on_edge(trie, place) ||
            lzd_key_string(trie, place->entry->target).length == length);
}

/* The gap before the first entry at or below a place. */
LZD_INLINE struct lzd_gap lzd_seek_below(const struct lzd_trie *trie,
                                         const struct lzd_place *place) {
    uint32_t length = place->depth - lzd_micro_at(trie, place->micro)->depth;
    return lzd_seek_prefix(trie, place->micro, place->word, LZD_MIN(length, place->length),
                           place->gap.bucket);
}

/* Hang a new key where the search for it ended. The place moves to the key's end. */
enum lzd_status lzd_trie_attach(struct lzd_trie *trie, struct lzd_place *place, uint32_t key);

/* Make a record of `string` with this value, and attach it. */
enum lzd_status lzd_trie_add(struct lzd_trie *trie, struct lzd_place *place,
                             struct lzd_string string, bool borrowed, uint64_t value);

/* As lzd_key_fn, but with the key as an entry names it. */
typedef bool lzd_visit_fn(void *context, uint32_t key, uint32_t shared);

/* Visit the keys at and below a place in order. Returns false if `visit` did. */
bool lzd_visit_below(const struct lzd_trie *trie, const struct lzd_place *place,
                     lzd_visit_fn *visit, void *context);

/* What lzd_trie_walk and lzd_trie_count do. */
void lzd_walk_below(const struct lzd_trie *trie, const struct lzd_place *place, lzd_key_fn *visit,
                    void *context);
size_t lzd_count_below(struct lzd_trie *trie, const struct lzd_place *place);

#endif
