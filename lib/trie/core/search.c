/*
 * search.c - longest prefix search, from the root or from any locus
 *
 * Each micro trie on the path is asked for the pattern's word at its depth. While that is an exit,
 * the search compares the rest of the edge a word at a time, and goes on. When the word is missing,
 * the match ends at the deeper of the common prefixes with its predecessor and successor.
 *
 * A search for a whole string leaps instead: it goes from one micro trie to the next without
 * reading the edges, and where it stops, one comparison with a key below checks them all. So it
 * reads the letters of one key only. If they differ, the match ends on an edge above. A leap passes
 * at most 16 micro tries, so no more are searched in vain.
 *
 * For a match of q letters, w to a word, and a dictionary that takes time f, both ways take
 * O((q/w + 1) f), and with hashing O(q/w + f) expected.
 */
#include "trie/core/place.h"

enum { LONGEST_LEAP = 16 };

#define ALL_READ UINT32_MAX

/* The string that is searched for: letters[0] stands at depth `origin`. */
struct pattern {
    struct lzd_string letters;
    uint32_t origin;
    uint32_t known; /* The match reaches at least this depth, which is at least the origin. */
    bool leaps;     /* Its letters may be read past the end of the match. */
};

/* Whether a target of the table of a micro trie at `depth` is that of the place's word. */
LZD_INLINE bool is_target(const struct lzd_trie *trie, enum lzd_kind kind, uint32_t target,
                          uint32_t depth, const struct lzd_trie_place *place, unsigned shift) {
    uint32_t height = lzd_word_letters(shift);
    if (kind == LZD_TO_MICRO)
        return lzd_micro_at(trie, target)->word == place->word && place->length == height;
    struct lzd_string key = lzd_key_string(trie, target);
    return LZD_MIN(key.length - depth, height) == place->length &&
           lzd_word_at(key, depth, shift) == place->word;
}

LZD_INLINE void look_up_by_hash(const struct lzd_trie *trie, const struct lzd_micro *micro,
                                struct lzd_trie_place *place, unsigned shift) {
    const struct lzd_table *table = &lzd_large_of(micro)->table;
    struct lzd_probe probe = lzd_probe_start(&trie->store, table, place->word, place->length);
    place->gap.run = NULL;
    do {
        for (uint64_t left = lzd_slots_with(probe.group, probe.tag); left; left &= left - 1) {
            uint32_t slot = lzd_low_bit(left) / 8;
            place->kind = lzd_slot_kind(probe.group, slot);
            place->target = probe.group->targets[slot];
            if (is_target(trie, place->kind, place->target, micro->depth, place, shift))
                return;
        }
    } while (lzd_probe_next(table, &probe));
    place->kind = LZD_TO_NOTHING;
}

LZD_INLINE void read_entry(const struct lzd_trie *trie, struct lzd_trie_place *place) {
    const struct lzd_entry *entry = lzd_entry_at(&place->gap, place->word, place->length);
    place->kind = entry ? lzd_kind_of(trie, entry) : LZD_TO_NOTHING;
    place->target = entry ? entry->target : 0;
}

LZD_INLINE void look_up_by_order(const struct lzd_trie *trie, const struct lzd_micro *micro,
                                 struct lzd_trie_place *place) {
    lzd_micro_place_gap(&trie->store, micro, place->word, place->length, &place->gap);
    place->seeks++;
    read_entry(trie, place);
}

/* Find what the place's word leads to. Hashing does not see a branching. */
LZD_INLINE void look_up(const struct lzd_trie *trie, const struct lzd_micro *micro,
                        struct lzd_trie_place *place, unsigned shift) {
    if (!lzd_is_large(micro)) {
        /* A scan lets the processor guess the entry, and go on to the next micro trie. */
        struct lzd_run *run = lzd_run_of(micro);
        uint32_t at = 0;
        while (at < run->size && run->entries[at].word < place->word)
            at++;
        place->gap = (struct lzd_gap){.run = run, .at = at};
        lzd_skip_shorter(&place->gap, place->word, place->length);
        read_entry(trie, place);
    } else if (lzd_large_of(micro)->table.block) {
        look_up_by_hash(trie, micro, place, shift);
    } else {
        look_up_by_order(trie, micro, place);
    }
}

struct leap {
    uint32_t passed[LONGEST_LEAP]; /* the micro tries above the place's */
    uint32_t count;
    uint32_t unread; /* the first depth that was passed over, or ALL_READ */
};

/* Go down from the place's micro trie and word, and return the micro trie that is reached. */
LZD_INLINE const struct lzd_micro *take_leap(const struct lzd_trie *trie, struct pattern pattern,
                                             struct lzd_trie_place *place, struct leap *leap,
                                             unsigned shift) {
    const uint32_t height = lzd_word_letters(shift), end = pattern.origin + pattern.letters.length;
    const struct lzd_micro *micro = lzd_micro_at(trie, place->micro);
    leap->unread = ALL_READ;
    for (leap->count = 0;; leap->count++) {
        place->length = LZD_MIN(end - micro->depth, height);
        look_up(trie, micro, place, shift);
        if (place->kind != LZD_TO_MICRO)
            return micro;
        const struct lzd_micro *child = lzd_micro_at(trie, place->target);
        lzd_prefetch((const uint8_t *)child + LZD_CACHE_LINE);
        uint32_t edge = LZD_MAX(micro->depth + height, pattern.known);
        if (child->depth > (pattern.leaps ? end : edge) || leap->count == LONGEST_LEAP)
            return micro;
        uint32_t unread = edge | -(uint32_t)(child->depth <= edge);
        leap->unread = LZD_MIN(leap->unread, unread);
        leap->passed[leap->count] = place->micro;
        place->micro = place->target;
        place->word = lzd_word_at(pattern.letters, child->depth - pattern.origin, shift);
        micro = child;
    }
}

/* The string that the trie spells down to the end of the place's edge, or to its micro trie. */
LZD_INLINE struct lzd_string path_of(const struct lzd_trie *trie, const struct lzd_micro *micro,
                                     const struct lzd_trie_place *place) {
    if (place->kind == LZD_TO_KEY)
        return lzd_key_string(trie, place->target);
    if (place->kind == LZD_TO_MICRO)
        micro = lzd_micro_at(trie, place->target);
    return lzd_key_prefix(trie, micro->witness, micro->depth);
}

/* The depth to which the pattern follows `path`, from `depth` on. */
LZD_INLINE uint32_t follow_path(struct pattern pattern, struct lzd_string path, uint32_t depth,
                                uint32_t *steps, unsigned shift) {
    if (depth >= path.length)
        return path.length;
    uint32_t matched =
        lzd_string_match(pattern.letters, depth - pattern.origin, path, depth, shift);
    *steps += (uint32_t)(((uint64_t)matched << shift) / LZD_WORD_BITS);
    return depth + matched;
}

/* The match ends above the place's micro trie: go back to that edge. */
LZD_INLINE void fall_back(const struct lzd_trie *trie, struct leap *leap,
                          struct lzd_trie_place *place) {
    while (leap->count && lzd_micro_at(trie, place->micro)->depth > place->depth) {
        place->target = place->micro;
        place->micro = leap->passed[--leap->count];
    }
    place->kind = LZD_TO_MICRO;
    place->word = lzd_micro_at(trie, place->target)->word;
    place->length = trie->store.height;
    place->gap.run = NULL;
}

/* Go down from the place's micro trie and word. If the last word is missing, no depth is set. */
LZD_INLINE void descend(const struct lzd_trie *trie, struct pattern pattern,
                        struct lzd_trie_place *place, unsigned shift) {
    place->steps = place->seeks = 0;
    for (struct leap leap;;) {
        const struct lzd_micro *micro = take_leap(trie, pattern, place, &leap, shift);
        place->steps += leap.count + 1;
        place->depth = micro->depth + place->length;
        bool has_edge = place->kind <= LZD_TO_MICRO && place->length == lzd_word_letters(shift);
        if (!has_edge && leap.unread == ALL_READ)
            return;
        uint32_t from = LZD_MIN(leap.unread, LZD_MAX(place->depth, pattern.known));
        place->depth =
            follow_path(pattern, path_of(trie, micro, place), from, &place->steps, shift);
        if (place->depth < micro->depth) {
            fall_back(trie, &leap, place);
            return;
        }
        if (place->kind != LZD_TO_MICRO || place->depth < lzd_micro_at(trie, place->target)->depth)
            return;
        pattern.known = LZD_MAX(pattern.known, place->depth);
        place->micro = place->target;
        place->word = lzd_word_at(pattern.letters, place->depth - pattern.origin, shift);
    }
}

/* The word leads to no key or micro trie: find how much of it is spelled. */
static void settle(const struct lzd_trie *trie, struct lzd_trie_place *place) {
    const struct lzd_micro *micro = lzd_micro_at(trie, place->micro);
    if (!place->gap.run)
        look_up_by_order(trie, micro, place);
    place->depth = micro->depth + lzd_depth_in_gap(trie, &place->gap, place->word, place->length);
}

/* Bytes get copies of the loop, in which the shift is a constant. This one serves the rest. */
static void descend_any(const struct lzd_trie *trie, struct pattern pattern,
                        struct lzd_trie_place *place) {
    descend(trie, pattern, place, trie->shift);
}

LZD_INLINE void descend_from(const struct lzd_trie *trie, uint32_t micro, struct pattern pattern,
                             struct lzd_trie_place *place) {
    uint32_t depth = pattern.leaps ? 0 : lzd_micro_at(trie, micro)->depth;
    place->micro = micro;
    if (trie->shift == LZD_BYTE_SHIFT) {
        place->word = lzd_word_at(pattern.letters, depth, LZD_BYTE_SHIFT);
        descend(trie, pattern, place, LZD_BYTE_SHIFT);
    } else {
        place->word = lzd_word_at(pattern.letters, depth, trie->shift);
        descend_any(trie, pattern, place);
    }
}

void lzd_trie_follow(const struct lzd_trie *trie, uint32_t micro, uint32_t known,
                     struct lzd_string string, struct lzd_trie_place *restrict place) {
    descend_from(trie, micro, (struct pattern){string, 0, known, false}, place);
    if (place->kind > LZD_TO_MICRO)
        settle(trie, place);
}

void lzd_trie_rough_leap(const struct lzd_trie *trie, struct lzd_string string,
                         struct lzd_trie_place *restrict place) {
    descend_from(trie, trie->root, (struct pattern){string, 0, 0, true}, place);
}

void lzd_trie_leap(const struct lzd_trie *trie, struct lzd_string string,
                   struct lzd_trie_place *restrict place) {
    lzd_trie_rough_leap(trie, string, place);
    if (place->kind > LZD_TO_MICRO)
        settle(trie, place);
}

void lzd_trie_extend(const struct lzd_trie *trie, struct lzd_string rest,
                     struct lzd_trie_place *place) {
    if (!lzd_is_on_edge(trie, place))
        place->word |= lzd_word_at(rest, 0, trie->shift) >> (place->length << trie->shift);
    descend_any(trie, (struct pattern){rest, place->depth, place->depth, false}, place);
    if (place->kind > LZD_TO_MICRO)
        settle(trie, place);
}

/* ---- Loci ---- */

bool lzd_place_of(const struct lzd_trie *trie, const struct lzd_locus *locus,
                  struct lzd_trie_place *place) {
    if (!locus || locus->depth == 0) {
        *place = (struct lzd_trie_place){.micro = trie->root, .kind = LZD_TO_NOTHING};
        return true;
    }
    uint32_t boundary = (uint32_t)locus->opaque[LZD_LOCUS_BOUNDARY];
    if (locus->opaque[LZD_LOCUS_ERA] != trie->deletions || !boundary)
        return false;
    uint32_t micro = lzd_boundary_at(trie, boundary)->micro;
    uint32_t depth = (uint32_t)locus->depth, length = depth - lzd_micro_at(trie, micro)->depth;
    if (length < trie->store.height) {
        *place = (struct lzd_trie_place){
            .micro = micro,
            .depth = depth,
            .word = lzd_word_prefix(locus->opaque[LZD_LOCUS_WORD], length, trie->shift),
            .length = length,
            .kind = LZD_TO_NOTHING};
        return true;
    }
    /* Insertions may since have put micro tries on this edge. */
    uint32_t witness = (uint32_t)locus->opaque[LZD_LOCUS_WITNESS];
    lzd_trie_follow(trie, micro, depth, lzd_key_prefix(trie, witness, depth), place);
    return true;
}

bool lzd_key_at_place(const struct lzd_trie *trie, const struct lzd_locus *locus, uint32_t *key) {
    struct lzd_trie_place place;
    if (!lzd_place_of(trie, locus, &place))
        return false;
    if (place.kind == LZD_TO_NOTHING)
        look_up(trie, lzd_micro_at(trie, place.micro), &place, trie->shift);
    *key = lzd_is_key(trie, &place, place.depth) ? place.target : 0;
    return true;
}

struct lzd_gap lzd_seek_below(const struct lzd_trie *trie, const struct lzd_trie_place *place) {
    uint32_t length = lzd_matched_length(trie, place);
    struct lzd_gap gap = place->gap;
    for (; gap.run && gap.at; gap.at--) /* It is mostly in the run that was just searched. */
        if (lzd_common_depth(&gap.run->entries[gap.at - 1], place->word, length, trie->shift) <
            length)
            return gap;
    return lzd_seek_prefix(trie, place->micro, place->word, length);
}

/* ---- The two calls that are a search and little else ---- */

enum lzd_status lzd_trie_search(const struct lzd_trie *trie, const struct lzd_locus *from,
                                const struct lzd_letters *pattern, struct lzd_locus *reached) {
    struct lzd_trie_place place;
    if (!from) {
        lzd_trie_leap(trie, lzd_string_of(pattern, 0, trie->shift), &place);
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
    struct lzd_trie_place place;
    lzd_trie_rough_leap(trie, string, &place);
    if (!lzd_is_key(trie, &place, string.length))
        return false;
    if (value)
        *value = lzd_record_at(trie, place.target)->value;
    return true;
}
