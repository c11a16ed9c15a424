/*
 * places.h - the tuned trie with lossy marks, each of which holds the latest place of its phrase
 *
 * The nodes, the descent and the ancestor step are those of trie.h. But a parse with escapes
 * compares the text anyway, and wants a phrase's latest place, not its number. So a mark is one
 * word, a stamp from its hash plus that place, and needs no claim.
 *
 * Marks stand in rows of one cache line, chosen by their ancestor 1 or 5 bytes into the micro trie.
 * So two lines answer the ancestor step and give the place too, and the text alone says which:
 *
 *     micro trie        c  o  m  p  r  e  s  s      The boundary below it is in the Bloom filter.
 *     row of "c"        *     *  *
 *     row of "compr"                   *     *
 *
 * The seed is fixed, since what is lost decides the bytes of an archive. An answer is the longest
 * marked phrase that starts the text, but for three things:
 *  - A mark pushes out the one that had its lane in the row. A shorter phrase is then found.
 *  - Another phrase's mark passes for this one's with a chance of position / 2^32.
 *  - Only the top levels are kept: a phrase above LZD_LONGEST_MARK bytes is marked at that depth.
 *
 * A search that matches m bytes takes O(1 + m / 8) steps, as does a mark, and at most 17 whatever
 * the input.
 */
#ifndef LZD_TRIE_TUNED_PLACES_H
#define LZD_TRIE_TUNED_PLACES_H

#include "trie/tuned/trie.h"

enum {
    LZD_SHORTEST_MARK = 5, /* A shorter phrase pays only if it stood nearby. */
    LZD_LONGEST_MARK = (LZD_TOP_LEVELS + 1) * LZD_WORD,
    LZD_PLACE_LANE_BITS = 4
};

/* The trie of one text, which has two words of readable bytes past its end. Pass it by value. */
struct lzd_places {
    struct lzd_bloom bloom;
    uint32_t *rows;
    uint32_t row_mask; /* of the index of a row's first lane */
};

/* The micro tries along a text, from the root down to `level`. */
struct lzd_descent {
    uint32_t level;
    uint64_t path[LZD_TOP_LEVELS + 1];
};

/* A micro trie. Zeroed, it is the root. */
struct lzd_micro_locus {
    uint64_t name;
    uint32_t level;
};

struct lzd_phrase {
    uint32_t length, place;
    uint64_t name; /* of the micro trie that holds its mark */
};

/* Make an empty trie for a text of up to `size` bytes, in memory that starts on a cache line. */
struct lzd_places lzd_places_begin(void *memory, uint32_t size);

/* The bytes of that memory: a whole number of lines. */
size_t lzd_places_size(uint32_t size);

/* ---- Rows ---- */

/* The three take different bits of a hash. */
LZD_INLINE uint32_t *lzd_row_of_mark(struct lzd_places trie, uint64_t name, uint64_t word,
                                     uint32_t length) {
    uint64_t ancestor = lzd_node_hash(trie.bloom.hashing, name, word, ((length - 1) & 4) + 1);
    return trie.rows + (ancestor >> (32 - LZD_PLACE_LANE_BITS) & trie.row_mask);
}

LZD_INLINE size_t lzd_lane_of_mark(uint64_t hash) {
    return (size_t)(hash >> (64 - LZD_PLACE_LANE_BITS));
}

LZD_INLINE uint32_t lzd_stamp_of_mark(uint64_t hash) {
    return (uint32_t)(hash >> (32 - LZD_PLACE_LANE_BITS));
}

/* One ancestor step, and the places that it comes across, by length. */
struct lzd_step {
    struct lzd_places trie;
    uint64_t name, word;
    uint32_t at, *place;
};

LZD_INLINE bool lzd_is_marked_in_row(void *marks, uint64_t hash, uint32_t length) {
    const struct lzd_step *step = marks;
    const uint32_t *row = lzd_row_of_mark(step->trie, step->name, step->word, length);
    step->place[length] = row[lzd_lane_of_mark(hash)] - lzd_stamp_of_mark(hash);
    return step->place[length] < step->at;
}

/* ---- Searching ---- */

/* Start loading what a search from `text` will read in the first two micro tries. */
LZD_INLINE void lzd_places_prefetch(struct lzd_places trie, const uint8_t *text) {
    const struct lzd_hashing *hashing = trie.bloom.hashing;
    uint64_t first = lzd_salted_word(hashing, text);
    uint64_t second = lzd_salted_word(hashing, text + LZD_WORD);
    uint64_t boundary = lzd_node_hash(hashing, LZD_ROOT_NAME, first, LZD_BOUNDARY);
    uint64_t name = lzd_node_key(hashing, boundary);
    lzd_prefetch(lzd_row_of_mark(trie, LZD_ROOT_NAME, first, LZD_WORD));
    lzd_prefetch(lzd_bloom_word(trie.bloom, boundary));
    lzd_prefetch(lzd_row_of_mark(trie, name, second, 1));
    lzd_prefetch(lzd_row_of_mark(trie, name, second, LZD_WORD));
}

/* Follow the `room` bytes at `text`, of which there is at least one. */
LZD_INLINE void lzd_places_descend(struct lzd_places trie, const uint8_t *text, uint32_t room,
                                   struct lzd_descent *descent) {
    descent->path[0] = LZD_ROOT_NAME;
    descent->level = lzd_descend_top(trie.bloom, text, descent->path, lzd_level_of(room));
}

/* The phrase at the nearest marked ancestor of text[at .. at + room); of length 0 if none is. */
LZD_INLINE struct lzd_phrase lzd_places_nearest(struct lzd_places trie, const uint8_t *text,
                                                uint32_t at, uint32_t room,
                                                const struct lzd_descent *descent,
                                                uint32_t place_of_none) {
    const struct lzd_hashing *hashing = trie.bloom.hashing;
    uint32_t place[LZD_WORD + 1], marks;
    struct lzd_step step = {.trie = trie, .at = at, .place = place};
    for (uint32_t level = descent->level; level > 0; level--) {
        uint32_t depth = level * LZD_WORD;
        step.name = descent->path[level], step.word = lzd_salted_word(hashing, text + at + depth);
        marks = lzd_marked_ancestors(hashing, &step, lzd_is_marked_in_row, step.name, step.word, 1,
                                     room - depth);
        if (marks) {
            uint32_t length = lzd_take_nearest(&marks);
            return (struct lzd_phrase){depth + length, place[length], step.name};
        }
    }
    step.name = LZD_ROOT_NAME, step.word = lzd_salted_word(hashing, text + at);
    place[0] = place_of_none;
    marks = 1 | lzd_marked_ancestors(hashing, &step, lzd_is_marked_in_row, step.name, step.word,
                                     LZD_SHORTEST_MARK, room);
    uint32_t length = lzd_take_nearest(&marks);
    return (struct lzd_phrase){length, place[length], LZD_ROOT_NAME};
}

/* ---- Marking ---- */

/*
 * Mark text[at .. at + length), which is not too short for that, and return the micro trie that
 * holds the mark. The way down starts at `from`, which a prefix of the phrase has reached.
 */
LZD_INLINE struct lzd_micro_locus lzd_places_mark(struct lzd_places trie,
                                                  struct lzd_micro_locus from, const uint8_t *text,
                                                  uint32_t at, uint32_t length) {
    const struct lzd_hashing *hashing = trie.bloom.hashing;
    length = LZD_MIN(length, LZD_LONGEST_MARK);
    text += at + from.level * LZD_WORD;
    for (; from.level < lzd_level_of(length); from.level++, text += LZD_WORD) {
        uint64_t boundary =
            lzd_node_hash(hashing, from.name, lzd_salted_word(hashing, text), LZD_BOUNDARY);
        lzd_bloom_admit(trie.bloom, boundary);
        from.name = lzd_node_key(hashing, boundary);
    }
    length -= from.level * LZD_WORD;
    uint64_t word = lzd_salted_word(hashing, text);
    uint64_t hash = lzd_node_hash(hashing, from.name, word, length);
    lzd_row_of_mark(trie, from.name, word, length)[lzd_lane_of_mark(hash)] =
        lzd_stamp_of_mark(hash) + at;
    return from;
}

#endif
