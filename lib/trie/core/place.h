/* place.h - a locus as the library works with it, and what can be done from one */
#ifndef LZD_TRIE_CORE_PLACE_H
#define LZD_TRIE_CORE_PLACE_H

#include "trie/core/keys.h"

/* Where the search for a string ended. It lasts until the trie changes. */
struct lzd_trie_place {
    uint32_t micro;     /* the deepest that hangs from `depth` or above */
    uint32_t depth;     /* how much of the string the trie spells */
    uint64_t word;      /* the string in that micro trie, whether it matched or not, */
    uint32_t length;    /* and its length there */
    enum lzd_kind kind; /* what that word leads to */
    uint32_t target;
    uint32_t steps;     /* micro tries searched and words compared */
    uint32_t seeks;     /* predecessor searches in large micro tries */
    struct lzd_gap gap; /* before the word; if it leads to something, the run may be NULL */
};

/* Search for `string` from `micro`, which is on its path, trusting that `known` letters match. */
void lzd_trie_follow(const struct lzd_trie *trie, uint32_t micro, uint32_t known,
                     struct lzd_string string, struct lzd_trie_place *place);

/* The same from the root. It is faster if most of the string matches, but may read all of it. */
void lzd_trie_leap(const struct lzd_trie *trie, struct lzd_string string,
                   struct lzd_trie_place *place);

/* As that, but where it comes to no key or micro trie, it sets no depth and perhaps no gap. */
void lzd_trie_rough_leap(const struct lzd_trie *trie, struct lzd_string string,
                         struct lzd_trie_place *place);

/* Search on from the place of a locus, for the letters that come after it. */
void lzd_trie_extend(const struct lzd_trie *trie, struct lzd_string rest,
                     struct lzd_trie_place *place);

/*
 * Find the place of a locus, or return false if it is out of date. Unless it is on an edge, its
 * word is not looked up: the kind is LZD_TO_NOTHING, and there is no gap.
 */
bool lzd_place_of(const struct lzd_trie *trie, const struct lzd_locus *locus,
                  struct lzd_trie_place *place);

/* The key that ends at a locus, or 0 if there is none. Returns false if it is out of date. */
bool lzd_key_at_place(const struct lzd_trie *trie, const struct lzd_locus *locus, uint32_t *key);

/* Whether a place is past the bottom of its micro trie. Its word is then the exit it is on. */
LZD_INLINE bool lzd_is_on_edge(const struct lzd_trie *trie, const struct lzd_trie_place *place) {
    return (place->kind != LZD_TO_NOTHING) & (place->length == trie->store.height);
}

enum { LZD_LOCUS_WORD, LZD_LOCUS_BOUNDARY, LZD_LOCUS_WITNESS, LZD_LOCUS_ERA };

LZD_INLINE void lzd_locus_of(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                             struct lzd_locus *locus) {
    locus->depth = place->depth;
    locus->opaque[LZD_LOCUS_WORD] = place->word;
    locus->opaque[LZD_LOCUS_BOUNDARY] = lzd_micro_at(trie, place->micro)->boundary;
    locus->opaque[LZD_LOCUS_WITNESS] = lzd_witness_of(trie, place->kind, place->target);
    locus->opaque[LZD_LOCUS_ERA] = trie->deletions;
}

/* Whether the string that was searched for, of this length, is a key. */
LZD_INLINE bool lzd_is_key(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                           uint32_t length) {
    return place->kind == LZD_TO_KEY && place->depth == length &&
           lzd_key_string(trie, place->target).length == length;
}

/* The gap before the place's word. */
LZD_INLINE struct lzd_gap *lzd_gap_of(const struct lzd_trie *trie, struct lzd_trie_place *place) {
    if (!place->gap.run)
        lzd_micro_place_gap(&trie->store, lzd_micro_at(trie, place->micro), place->word,
                            place->length, &place->gap);
    return &place->gap;
}

/* How many letters of the place's word matched. */
LZD_INLINE uint32_t lzd_matched_length(const struct lzd_trie *trie,
                                       const struct lzd_trie_place *place) {
    return LZD_MIN(place->depth - lzd_micro_at(trie, place->micro)->depth, place->length);
}

/* The gap before the first entry at or below a place. */
struct lzd_gap lzd_seek_below(const struct lzd_trie *trie, const struct lzd_trie_place *place);

/* Hang a new key where the search for it ended. The place moves to the key's end. */
enum lzd_status lzd_trie_attach(struct lzd_trie *trie, struct lzd_trie_place *place, uint32_t key);

/* Make a record of `string` with this value, and attach it. */
enum lzd_status lzd_trie_add(struct lzd_trie *trie, struct lzd_trie_place *place,
                             struct lzd_string string, bool borrowed, uint64_t value);

/* Delete the key at a place. *tracked is another key, or 0, and is followed if that moves. */
void lzd_trie_remove(struct lzd_trie *trie, struct lzd_trie_place *place, uint32_t *tracked);

/* What lzd_trie_count does. It adds the tallies and entries that it reads to *steps. */
size_t lzd_count_below(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                       uint64_t *steps);

/* ---- Changing one entry, with the tallies and the parent's entry (change.c) ---- */

/* As lzd_micro_insert, lzd_micro_replace and lzd_micro_remove. */
bool lzd_add_entry(struct lzd_trie *trie, uint32_t *micro, struct lzd_gap *gap,
                   struct lzd_draft entry);
bool lzd_replace_entry(struct lzd_trie *trie, uint32_t micro, const struct lzd_gap *gap,
                       struct lzd_draft entry);
void lzd_remove_entry(struct lzd_trie *trie, uint32_t micro, const struct lzd_gap *gap);

/* ---- Fetching what a batch of insertions is going to touch (prefetch.c) ---- */

enum { LZD_PREFETCH_BATCH = 32 };

/* For at most LZD_PREFETCH_BATCH strings, in O(1) dictionary searches each. It changes nothing. */
void lzd_prefetch_paths(const struct lzd_trie *trie, const struct lzd_string *strings,
                        size_t count);

#endif
