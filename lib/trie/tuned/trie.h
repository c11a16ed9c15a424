/*
 * trie.h - the paper's hashed packed c-trie, cut down to what LZD needs and laid out for the cache
 *
 * The trie of factors is cut every 8 bytes into micro tries, and no node is linked to another: a
 * node is a key, the hash of its micro trie's name and of the next 1-8 bytes.
 *
 *     level 0         1               2                 3                 4
 *     (0)--compress--(h)==ion_rati==(w+16)==o_of_the==(w+24)==_corpus_==(w+32)--is*
 *      +--com*        +--ed*                            +--_file*
 *      +--comp*       +--ion*                           +==_first_b==(v+32)--lock*
 *
 * A mark (*) ends a factor. A boundary key leads one level down. From level 1 on it holds a whole
 * edge (==): the rest of the factor that made it, its witness, which starts at text offset w. Micro
 * tries on the edge are named w + depth, so a later factor (v) branches off with one more key and
 * nothing is split. Boundaries of level 0 live in the filter alone: the micro trie below is named
 * by the key (h), and entering an empty one does no harm. Factors of two bytes have a plain array.
 *
 * The table holds signatures, yet the answers are exact and the same for every seed:
 *  1. No match is too long. Each is only a claim until lzd_tuned_check has compared its text.
 *  2. No match is missed. An insert descends exactly as a query does, and a key that has hit an
 *     entry hits the same one ever after. A false boundary thus misleads both alike, and the query
 *     reaches the mark, or an older entry with its signature, which fails the check.
 * After a failed check the owner takes back what followed and rebuilds the trie with a new seed.
 *
 * A search that matches m bytes takes O(1 + m / 8) expected time, as does an insert. A factor adds
 * at most two entries.
 */
#ifndef LZD_TRIE_TUNED_TRIE_H
#define LZD_TRIE_TUNED_TRIE_H

#include "base/memory.h"
#include "trie/tuned/nma.h"

enum { LZD_MAX_CLAIMS = 1024, LZD_BYTE_PAIRS = 1 << 16, LZD_ROOT_NAME = 0 };

/* That text[start .. start + length) is the factor at `place`, which the check then names. */
struct lzd_claim {
    uint32_t start, length, place;
    uint32_t label; /* the owner's */
};

/* Two descents can be kept at once, one for each half of a factor. */
struct lzd_level {
    uint64_t name[2];
};

struct lzd_tuned {
    const uint8_t *text;    /* LZD_WORD bytes past its end are readable */
    const uint32_t *offset; /* Factor i is text[offset[2i] .. offset[2i + 2]). */
    struct lzd_table table;
    uint32_t entries, capacity;
    uint32_t *pair_factor; /* by two bytes: 1 + the factor, or 0 */
    struct lzd_level *path;
    uint64_t waiting_key;    /* The newest mark waits here while its bucket is fetched. */
    uint32_t waiting_factor; /* LZD_ABSENT if none waits */
    uint32_t claim_count;
    struct lzd_claim claims[LZD_MAX_CLAIMS];
    uint64_t seed_state;
    struct lzd_buffer table_memory, path_memory;
};

void lzd_tuned_init(struct lzd_tuned *trie);
void lzd_tuned_release(struct lzd_tuned *trie, const struct lzd_allocator *allocator);

/* The bytes that a trie of so many entries takes, over a text of this size. */
uint64_t lzd_tuned_memory(uint32_t entries, uint32_t text_size);

/* Make room for descents over a text of this size. */
bool lzd_tuned_reserve(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                       uint32_t text_size);

/* Take a new seed and a table planned for `entries`, and insert factors 0 to `factors` - 1. */
bool lzd_tuned_rebuild(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                       uint32_t entries, uint32_t factors);

/* Replace each claim's place by its factor, and return the number of claims before a false one. */
uint32_t lzd_tuned_check(struct lzd_tuned *trie);

/* The level of the micro trie that would hold the mark of a string of this length. */
LZD_INLINE uint32_t lzd_level_of(uint32_t length) { return (length - 1) / LZD_WORD; }

LZD_INLINE uint32_t *lzd_tuned_pair(const struct lzd_tuned *trie, const uint8_t *text) {
    return &trie->pair_factor[lzd_load32(text) % LZD_BYTE_PAIRS];
}

LZD_INLINE void lzd_tuned_store_waiting(struct lzd_tuned *trie) {
    if (trie->waiting_factor != LZD_ABSENT)
        lzd_table_store(&trie->table, trie->waiting_key, trie->waiting_factor);
    trie->waiting_factor = LZD_ABSENT;
}

/* Follow `text` down from `level`, to `last` at most, noting names on one side of the path. */
LZD_INLINE uint32_t lzd_tuned_descend(const struct lzd_tuned *trie, const uint8_t *text,
                                      unsigned side, uint32_t level, uint32_t last,
                                      lzd_lanes_fn *compare) {
    const struct lzd_table *table = &trie->table;
    struct lzd_level *path = trie->path;
    while (level < last) {
        uint64_t word = lzd_load64(text + level * LZD_WORD);
        uint64_t key = lzd_table_key(table, path[level].name[side], word, LZD_BOUNDARY);
        if (!lzd_table_passes(table, key))
            break;
        if (level == 0) {
            path[++level].name[side] = key;
            continue;
        }
        lzd_prefetch(&table->factor_at[(size_t)lzd_table_home(table, key) * LZD_LANES]);
        uint32_t place = lzd_table_find(table, key, compare);
        if (place == LZD_ABSENT)
            break;
        const uint32_t *witness = trie->offset + 2 * (size_t)table->factor_at[place];
        uint32_t edge_end = LZD_MIN(lzd_level_of(witness[2] - witness[0]), last), name;
        do {
            level++;
            path[level].name[side] = name = witness[0] + level * LZD_WORD;
        } while (level < edge_end &&
                 lzd_load64(text + level * LZD_WORD) == lzd_load64(trie->text + name));
    }
    return level;
}

/* Claim up to `wanted` marks of one micro trie, longest first. Returns how many more are wanted. */
LZD_INLINE uint32_t lzd_tuned_claim_level(struct lzd_tuned *trie, struct lzd_claim query,
                                          uint64_t name, uint32_t level, uint32_t wanted,
                                          lzd_lanes_fn *compare) {
    uint32_t depth = level * LZD_WORD;
    uint64_t word = lzd_load64(trie->text + query.start + depth);
    uint32_t mask =
        lzd_marked_ancestors(&trie->table, name, word, level ? 1 : 3, query.length - depth);
    while (mask && wanted) {
        uint32_t length = lzd_take_nearest(&mask);
        uint64_t key = lzd_table_key(&trie->table, name, word, length);
        if (LZD_UNLIKELY(key == trie->waiting_key))
            lzd_tuned_store_waiting(trie);
        uint32_t place = lzd_table_find(&trie->table, key, compare);
        if (LZD_LIKELY(place != LZD_ABSENT)) {
            trie->claims[trie->claim_count++] =
                (struct lzd_claim){query.start, depth + length, place, query.label};
            wanted--;
        }
    }
    return wanted;
}

/*
 * Append to the claims the `wanted` longest factors of 3 bytes or more that start the query's text,
 * or as many as there are. Returns the level that the descent reached.
 */
LZD_INLINE uint32_t lzd_tuned_claim(struct lzd_tuned *trie, struct lzd_claim query, unsigned side,
                                    uint32_t wanted, lzd_lanes_fn *compare) {
    uint32_t deepest = lzd_tuned_descend(trie, trie->text + query.start, side, 0,
                                         lzd_level_of(query.length), compare);
    for (uint32_t level = deepest; level > 0 && wanted; level--)
        wanted = lzd_tuned_claim_level(trie, query, trie->path[level].name[side], level, wanted,
                                       compare);
    if (wanted)
        lzd_tuned_claim_level(trie, query, LZD_ROOT_NAME, 0, wanted, compare);
    return deepest;
}

/*
 * Mark a factor. `level` is where a descent along it stopped on side 0, or 0. The mark needs no
 * look-up, as a repeated one hides behind the older. A boundary does: behind an older entry with
 * its signature, no query would find it, and no check would notice.
 */
LZD_INLINE void lzd_tuned_insert(struct lzd_tuned *trie, uint32_t factor, uint32_t level,
                                 lzd_lanes_fn *compare) {
    const struct lzd_table *table = &trie->table;
    const uint32_t *offset = trie->offset + 2 * (size_t)factor;
    const uint8_t *text = trie->text + offset[0];
    uint32_t length = offset[2] - offset[0], last = lzd_level_of(length);
    if (length == 2) {
        if (!*lzd_tuned_pair(trie, text))
            *lzd_tuned_pair(trie, text) = 1 + factor;
        return;
    }
    for (; level < last; level = lzd_tuned_descend(trie, text, 0, level, last, compare)) {
        uint64_t word = lzd_load64(text + level * LZD_WORD);
        uint64_t key = lzd_table_key(table, trie->path[level].name[0], word, LZD_BOUNDARY);
        lzd_table_admit(table, key);
        if (level > 0 && lzd_table_find(table, key, compare) == LZD_ABSENT) {
            lzd_table_store(table, key, factor);
            trie->entries++;
        }
    }
    uint64_t key = lzd_table_key(table, trie->path[last].name[0],
                                 lzd_load64(text + last * LZD_WORD), length - last * LZD_WORD);
    lzd_table_admit(table, key);
    lzd_tuned_store_waiting(trie);
    trie->waiting_key = key;
    trie->waiting_factor = factor;
    trie->entries++;
    lzd_table_prefetch(table, key);
}

#endif
