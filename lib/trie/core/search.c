/*
 * search.c - longest prefix search, from the root or from any locus
 *
 * Each micro trie on the path is asked for the pattern's next word. While that is an exit, the
 * search compares the rest of the edge a word at a time and goes on. When it is not, the match ends
 * in this micro trie, at the deeper of the common prefixes with the word's predecessor and
 * successor. For m letters, w to a word, and a dictionary that takes time f, that is O(m/w f), and
 * with hashing O(m/w + f) expected.
 */
#include "trie/core/place.h"

/* The string that is searched for: letters[0] stands at depth `origin`. */
struct pattern {
    struct lzd_string letters;
    uint32_t origin;
    uint32_t known; /* The match reaches at least this depth, which is at least the origin. */
};

/* The depth to which the pattern follows `edge`, a key or a prefix of one, from `depth` on. */
LZD_INLINE uint32_t follow_edge(struct pattern pattern, struct lzd_string edge, uint32_t depth,
                                uint32_t *steps, unsigned shift) {
    depth = LZD_MAX(depth, pattern.known);
    if (depth >= edge.length)
        return edge.length;
    uint32_t matched =
        lzd_string_match(pattern.letters, depth - pattern.origin, edge, depth, shift);
    *steps += (uint32_t)(((uint64_t)matched << shift) / LZD_WORD_BITS);
    return depth + matched;
}

/* Go down from place->micro, whose word is place->word. Without an entry, no depth is set. */
LZD_INLINE void descend(const struct lzd_trie *trie, struct pattern pattern,
                        struct lzd_place *place, unsigned shift) {
    const uint32_t height = lzd_word_letters(shift), end = pattern.origin + pattern.letters.length;
    struct lzd_micro *micro = lzd_micro_at(trie, place->micro);
    for (place->steps = 1;; place->steps++) {
        place->length = LZD_MIN(end - micro->depth, height);
        const struct lzd_entry *entry = place->entry = lzd_dictionary_find(
            &trie->store, &micro->dictionary, place->word, place->length, &place->gap);
        place->depth = micro->depth + place->length;
        if (!entry || place->length < height)
            return;
        if (entry->kind == LZD_TO_KEY) {
            place->depth = follow_edge(pattern, lzd_key_string(trie, entry->target), place->depth,
                                       &place->steps, shift);
            return;
        }
        micro = lzd_micro_at(trie, entry->target);
        if (micro->depth > LZD_MAX(place->depth, pattern.known)) {
            struct lzd_string edge = lzd_key_prefix(trie, micro->witness, micro->depth);
            place->depth = follow_edge(pattern, edge, place->depth, &place->steps, shift);
            if (place->depth < micro->depth)
                return;
        }
        place->micro = entry->target;
        place->word = lzd_word_at(pattern.letters, micro->depth - pattern.origin, shift);
    }
}

/* The word is not in its micro trie: find how much of it is. */
static void settle(const struct lzd_trie *trie, struct lzd_place *place) {
    struct lzd_micro *micro = lzd_micro_at(trie, place->micro);
    if (!place->gap.run)
        place->gap =
            lzd_dictionary_seek(&trie->store, &micro->dictionary, place->word, place->length, 0);
    place->depth = micro->depth + lzd_depth_in_gap(trie, &place->gap, place->word, place->length);
}

/* Bytes get a copy of the loop in which the shift is a constant. */
LZD_INLINE void descend_any(const struct lzd_trie *trie, struct pattern pattern,
                            struct lzd_place *place) {
    if (trie->shift == LZD_BYTE_SHIFT)
        descend(trie, pattern, place, LZD_BYTE_SHIFT);
    else
        descend(trie, pattern, place, trie->shift);
}

LZD_INLINE void descend_from(const struct lzd_trie *trie, uint32_t micro, uint32_t known,
                             struct lzd_string string, struct lzd_place *place) {
    place->micro = micro;
    place->word = lzd_word_at(string, lzd_micro_at(trie, micro)->depth, trie->shift);
    descend_any(trie, (struct pattern){string, 0, known}, place);
}

void lzd_trie_follow(const struct lzd_trie *trie, uint32_t micro, uint32_t known,
                     struct lzd_string string, struct lzd_place *place) {
    descend_from(trie, micro, known, string, place);
    if (!place->entry)
        settle(trie, place);
}

void lzd_trie_extend(const struct lzd_trie *trie, struct lzd_string rest, struct lzd_place *place) {
    if (!lzd_is_on_edge(trie, place))
        place->word |= lzd_word_at(rest, 0, trie->shift) >> (place->length << trie->shift);
    descend_any(trie, (struct pattern){rest, place->depth, place->depth}, place);
    if (!place->entry)
        settle(trie, place);
}

/* ---- Loci ---- */

enum { LOCUS_WORD, LOCUS_MICRO_AND_BUCKET, LOCUS_WITNESS, LOCUS_ERA };

void lzd_locus_of(const struct lzd_trie *trie, const struct lzd_place *place,
                  struct lzd_locus *locus) {
    locus->depth = place->depth;
    locus->opaque[LOCUS_WORD] = place->word;
    locus->opaque[LOCUS_MICRO_AND_BUCKET] = (uint64_t)place->gap.bucket << 32 | place->micro;
    locus->opaque[LOCUS_WITNESS] =
        lzd_is_on_edge(trie, place) ? lzd_witness_of(trie, place->entry) : 0;
    locus->opaque[LOCUS_ERA] = trie->deletions;
}

bool lzd_place_of(const struct lzd_trie *trie, const struct lzd_locus *locus,
                  struct lzd_place *place) {
    if (!locus || locus->depth == 0) {
        *place = (struct lzd_place){.micro = trie->root};
        return true;
    }
    uint32_t micro = (uint32_t)locus->opaque[LOCUS_MICRO_AND_BUCKET];
    if (locus->opaque[LOCUS_ERA] != trie->deletions || !micro)
        return false;
    uint32_t depth = (uint32_t)locus->depth, length = depth - lzd_micro_at(trie, micro)->depth;
    if (length < lzd_word_letters(trie->shift)) {
        *place = (struct lzd_place){
            .micro = micro,
            .depth = depth,
            .word = lzd_word_prefix(locus->opaque[LOCUS_WORD], length, trie->shift),
            .length = length,
            .gap.bucket = (uint32_t)(locus->opaque[LOCUS_MICRO_AND_BUCKET] >> 32)};
        return true;
    }
    /* Insertions may since have put micro tries on this edge. */
    uint32_t witness = (uint32_t)locus->opaque[LOCUS_WITNESS];
    lzd_trie_follow(trie, micro, depth, lzd_key_prefix(trie, witness, depth), place);
    return true;
}

bool lzd_key_of(const struct lzd_trie *trie, const struct lzd_locus *locus, uint32_t *key) {
    struct lzd_place place;
    if (!lzd_place_of(trie, locus, &place))
        return false;
    if (!place.entry)
        place.entry =
            lzd_dictionary_find(&trie->store, &lzd_micro_at(trie, place.micro)->dictionary,
                                place.word, place.length, &place.gap);
    *key = lzd_is_key(trie, &place, place.depth) ? place.entry->target : 0;
    return true;
}

/* ---- Queries ---- */

enum lzd_status lzd_trie_search(const struct lzd_trie *trie, const struct lzd_locus *from,
                                const struct lzd_letters *pattern, struct lzd_locus *reached) {
    struct lzd_place place;
    if (!from) {
        lzd_trie_follow(trie, trie->root, 0, lzd_string_of(pattern, 0, trie->shift), &place);
    } else {
        if (!lzd_place_of(trie, from, &place))
            return LZD_ERR_USAGE;
        lzd_trie_extend(trie, lzd_string_of(pattern, place.depth, trie->shift), &place);
    }
    lzd_locus_of(trie, &place, reached);
    return LZD_OK;
}

bool lzd_trie_find(const struct lzd_trie *trie, const struct lzd_letters *key, uint64_t *value) {
    struct lzd_string string = lzd_string_of(key, 0, trie->shift);
    struct lzd_place place;
    descend_from(trie, trie->root, 0, string, &place);
    if (!lzd_is_key(trie, &place, string.length))
        return false;
    if (value)
        *value = lzd_record_at(trie, place.entry->target)->value;
    return true;
}

enum lzd_status lzd_trie_key_at(const struct lzd_trie *trie, const struct lzd_locus *locus,
                                struct lzd_key *key) {
    uint32_t found;
    *key = (struct lzd_key){0};
    if (!lzd_key_of(trie, locus, &found))
        return LZD_ERR_USAGE;
    if (found)
        lzd_describe_key(trie, found, key);
    return LZD_OK;
}

/*
 * The longest key in `micro` of at most `length` letters that starts `word`, or 0. Such a key is no
 * greater than the predecessor, so it is no longer than what the two share.
 */
static uint32_t longest_key_in(const struct lzd_trie *trie, uint32_t micro, uint64_t word,
                               uint32_t length) {
    for (uint32_t hint = 0;;) {
        struct lzd_gap gap = lzd_seek_prefix(trie, micro, word, length, hint);
        const struct lzd_entry *next = lzd_successor(&trie->store, &gap);
        if (next && next->kind == LZD_TO_KEY && next->length == length &&
            lzd_common_depth(next, word, length, trie->shift) == length)
            return next->target;
        const struct lzd_entry *previous = lzd_predecessor(&trie->store, &gap);
        if (!previous)
            return 0;
        length = lzd_common_depth(previous, word, length, trie->shift);
        hint = gap.bucket;
    }
}

bool lzd_trie_longest_key(const struct lzd_trie *trie, const struct lzd_letters *pattern,
                          struct lzd_key *key) {
    struct lzd_string string = lzd_string_of(pattern, 0, trie->shift);
    struct lzd_place place;
    lzd_trie_follow(trie, trie->root, 0, string, &place);
    uint32_t found = lzd_is_key(trie, &place, place.depth) ? place.entry->target : 0;
    for (uint32_t micro = place.micro; micro && !found; micro = lzd_micro_at(trie, micro)->parent) {
        uint32_t depth = lzd_micro_at(trie, micro)->depth;
        found = longest_key_in(trie, micro, lzd_word_at(string, depth, trie->shift),
                               LZD_MIN(place.depth - depth, lzd_word_letters(trie->shift) - 1));
    }
    *key = (struct lzd_key){0};
    if (found)
        lzd_describe_key(trie, found, key);
    return key->found;
}
