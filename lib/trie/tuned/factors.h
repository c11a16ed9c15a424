/*
 * factors.h - LZD's rule for what enters the trie, in a parse that also has escapes
 *
 * Each literal and each copy fills a slot, and slots 2k and 2k + 1 make factor k. It is marked
 * where it ends. So is each copy, which moves a factor's mark to the place where it was last used,
 * and makes a phrase of an escape:
 *
 *     slots      | copy | a | b | c | d | copy | copy | copy |
 *     factors    |----------*-------|----------*-------------*     Two literals are too short
 *     copies     |------*               |------*------*------*     to be marked.
 *
 * Invariant: a mark's place starts a slot, and its phrase ends one or two slots later. The codings
 * can therefore name it with no length. The trie follows from the copies alone; each costs at most
 * three marks, and a factor's way down starts where its left half's ended.
 */
#ifndef LZD_TRIE_TUNED_FACTORS_H
#define LZD_TRIE_TUNED_FACTORS_H

#include "trie/tuned/places.h"

/* With all but the trie zeroed, it stands at the start of the text. */
struct lzd_factors {
    struct lzd_places trie;
    uint32_t start, end;          /* of the latest copy, */
    struct lzd_micro_locus locus; /* where its mark is, */
    uint32_t is_left;             /* and 1 if it waits for a right half */
};

LZD_INLINE struct lzd_micro_locus lzd_factors_mark(const struct lzd_factors *factors,
                                                   struct lzd_micro_locus from, const uint8_t *text,
                                                   uint32_t start, uint32_t end, bool is_wanted) {
    if (is_wanted & (end - start >= LZD_SHORTEST_MARK))
        return lzd_places_mark(factors->trie, from, text, start, end - start);
    return from;
}

/*
 * Add the literals since the latest copy, and then a copy that covers text[start .. end). A prefix
 * of it has reached `from`.
 */
LZD_INLINE void lzd_factors_add(struct lzd_factors *factors, const uint8_t *text, uint32_t start,
                                uint32_t end, struct lzd_micro_locus from) {
    uint32_t literals = start - factors->end, is_right = (factors->is_left + literals) % 2;
    lzd_factors_mark(factors, factors->locus, text, factors->start,
                     literals ? factors->end + 1 : end, factors->is_left);
    lzd_factors_mark(factors, (struct lzd_micro_locus){0}, text, start - 1, end,
                     is_right & (literals > 0));
    factors->locus = lzd_factors_mark(factors, from, text, start, end, true);
    factors->start = start, factors->end = end, factors->is_left = !is_right;
}

#endif
