/*
 * trie.h - the paper's hashed packed c-trie, cut down to what LZD needs and laid out for the cache
 *
 * The trie of factors is cut every 8 bytes into micro tries, and no node is linked to another: a
 * node is the hash of its micro trie's name and of the next 1-8 bytes. A mark (*) ends a factor,
 * and is in the Bloom filter and the table. A boundary leads one level down.
 *
 *     level 0         1       ...      16               17                 18
 *     (0)--compress--(h1)--   ...   --(h16)==ion_rati==(w+136)==o_of_the==(w+144)--se*
 *      +--com*        +--ed*            +--ed*           +--_file*
 *      +--comp*       +--ion*                            +==_first_b==(v+144)--lock*
 *
 * In the top 16 levels the micro trie below a boundary is named by the boundary's own hash. Those
 * boundaries live in the Bloom filter alone, as entering an empty micro trie does no harm. Deeper
 * ones are in the table, and each holds a whole edge (==): the rest of the factor that made it, its
 * witness, which starts at text offset w. Micro tries on the edge are named by w + depth, so a
 * later factor (v) branches off with one more node and nothing is split.
 *
 * The table holds signatures, yet the answers are exact and the same for every seed:
 *  1. No match is too long. Each is only a claim until lzd_tuned_check has compared its text.
 *  2. No match is missed. An insert descends exactly as a query does, and a key that has hit an
 *     entry hits the same one ever after. A false edge thus misleads both alike, and the query
 *     reaches the mark, or an older entry with its signature, which fails the check.
 * After a failed check the owner takes back what followed and rebuilds the trie with a new seed.
 *
 * A search that matches m bytes takes O(1 + m / 8) expected time, as does an insert. A factor adds
 * at most two entries to the table and 18 nodes to the Bloom filter.
 */
#ifndef LZD_TRIE_TUNED_TRIE_H
#define LZD_TRIE_TUNED_TRIE_H

#include "base/memory.h"
#include "trie/tuned/nma.h"
#include "trie/tuned/table.h"

enum { LZD_TOP_LEVELS = 16, LZD_ROOT_NAME = 0, LZD_MAX_CLAIMS = 2048 };

/* That text[start .. start + length) is the factor at `place`, which the check then names. */
struct lzd_claim {
    uint32_t start, length, place;
    uint32_t label; /* the owner's */
};

/* How much a trie holds, or has room for. */
struct lzd_tuned_load {
    uint32_t entries, nodes;
};

struct lzd_tuned {
    const uint8_t *text;    /* LZD_WORD bytes past its end are readable */
    const uint32_t *offset; /* Factor i is text[offset[2i] .. offset[2i + 2]). */
    struct lzd_bloom bloom;
    struct lzd_tuned_table table;
    struct lzd_tuned_load load, capacity;
    lzd_lanes_fn *compare;
    uint64_t *path; /* by level: the names along the latest descent */
    uint64_t seed_state;
    struct lzd_buffer table_memory, path_memory;
    struct lzd_hashing hashing;
    uint32_t claim_count;
    struct lzd_claim claims[LZD_MAX_CLAIMS];
};

/* The trie must not move after this. It can be used once it is reserved and rebuilt. */
void lzd_tuned_init(struct lzd_tuned *trie, enum lzd_cpu cpu);
void lzd_tuned_release(struct lzd_tuned *trie, const struct lzd_allocator *allocator);

/* The bytes that a trie takes for this load, over a text of this size. */
uint64_t lzd_tuned_memory(struct lzd_tuned_load load, uint32_t text_size);

/* Make room for descents over a text of this size. */
bool lzd_tuned_reserve(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                       uint32_t text_size);

/* Take a new seed and room for the planned load, and insert factors 0 to `factors` - 1. */
bool lzd_tuned_rebuild(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                       struct lzd_tuned_load planned, uint32_t factors);

/*
 * Append to the claims the `wanted` longest factors that start the query's text, longest first, or
 * as many as there are. Returns their number.
 */
uint32_t lzd_tuned_claim(struct lzd_tuned *trie, struct lzd_claim query, uint32_t wanted);

/*
 * No factor or byte that starts the query's text is longer than this. It asks the Bloom filter
 * alone, and prefetches what a claim of `wanted` factors would need.
 */
uint32_t lzd_tuned_bound(struct lzd_tuned *trie, struct lzd_claim query, uint32_t wanted);

/* Mark the next factor. It may repeat an earlier one, which then hides it. */
void lzd_tuned_insert(struct lzd_tuned *trie, uint32_t factor);

/* Replace each claim's place by its factor, and return the number of claims before a false one. */
uint32_t lzd_tuned_check(struct lzd_tuned *trie);

/* The level of the micro trie that would hold the mark of a string of this length. */
LZD_INLINE uint32_t lzd_level_of(uint32_t length) { return (length - 1) / LZD_WORD; }

LZD_INLINE uint64_t lzd_boundary_hash(struct lzd_bloom bloom, const uint8_t *text,
                                      const uint64_t *path, size_t level) {
    uint64_t word = lzd_salted_word(bloom.hashing, text + level * LZD_WORD);
    return lzd_node_hash(bloom.hashing, path[level], word, LZD_BOUNDARY);
}

/* The hash of the mark of text[0 .. length), whose descent is in `path`. */
LZD_INLINE uint64_t lzd_mark_hash(struct lzd_bloom bloom, const uint8_t *text, const uint64_t *path,
                                  uint32_t length) {
    uint32_t level = lzd_level_of(length);
    uint64_t word = lzd_salted_word(bloom.hashing, text + (size_t)level * LZD_WORD);
    return lzd_node_hash(bloom.hashing, path[level], word, length - level * LZD_WORD);
}

/* Follow `text` through the top levels, to `last` at most, and return the level reached. */
LZD_INLINE uint32_t lzd_descend_top(struct lzd_bloom bloom, const uint8_t *text, uint64_t *path,
                                    uint32_t last) {
    uint32_t level = 0;
    for (last = LZD_MIN(last, LZD_TOP_LEVELS); level < last; level++) {
        uint64_t hash = lzd_boundary_hash(bloom, text, path, level);
        if (!lzd_bloom_passes(bloom, hash))
            break;
        path[level + 1] = lzd_node_key(bloom.hashing, hash);
    }
    return level;
}

LZD_INLINE bool lzd_is_marked_in_bloom(void *bloom, uint64_t hash, uint32_t length) {
    (void)length;
    return lzd_bloom_passes(*(const struct lzd_bloom *)bloom, hash);
}

/* The marks that may lie along `text`, of `room` bytes, in one micro trie of its descent. */
LZD_INLINE uint32_t lzd_marks_at(struct lzd_bloom bloom, const uint8_t *text, uint32_t room,
                                 const uint64_t *path, uint32_t level) {
    uint64_t word = lzd_salted_word(bloom.hashing, text + (size_t)level * LZD_WORD);
    if (level == 0) /* A single byte is no factor. */
        return lzd_marked_ancestors(bloom.hashing, &bloom, lzd_is_marked_in_bloom, LZD_ROOT_NAME,
                                    word, 2, room);
    return lzd_marked_ancestors(bloom.hashing, &bloom, lzd_is_marked_in_bloom, path[level], word, 1,
                                room - level * LZD_WORD);
}

#endif
