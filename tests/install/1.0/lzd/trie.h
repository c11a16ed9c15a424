/*
 * lzd/trie.h - the packed compact trie of Takagi, Inenaga, Sadakane and Arimura
 *
 * An ordered map from strings to 64-bit values that is searched a 64-bit word at a time, from the
 * root or from any locus. A key is any string, the empty one too, and may be a prefix of another.
 * Every answer is exact. A call that fails leaves the keys, values, marks and loci as they were.
 *
 * In the options zero means the default, and a NULL pointer to options means all defaults.
 */
#ifndef LZD_TRIE_H
#define LZD_TRIE_H

#include <lzd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Strings ---- */

/* The longest key, in letters. */
#define LZD_TRIE_MAX_LENGTH 4000000000U

/*
 * `length` letters, from letter `start` of `bytes`. Letters of fewer than 8 bits are packed with
 * the first in the highest bits of its byte. No byte outside the range is read, and `bytes` may be
 * NULL if the length is 0.
 */
struct lzd_letters {
    const void *bytes;
    size_t start, length;
};

/*
 * Pack `length` characters into `packed`, which needs (length * letter_bits + 7) / 8 bytes. A
 * character's letter is its place in the string `alphabet`, such as "ACGT". LZD_ERR_USAGE if a
 * character is not in the alphabet, or the alphabet does not fit letters of that width.
 */
LZD_API enum lzd_status lzd_pack_letters(unsigned letter_bits, const char *alphabet,
                                         const char *characters, size_t length, void *packed);

/* ---- Tries ---- */

enum lzd_trie_variant {
    LZD_TRIE_HASHED = 0, /* Hash each word; one predecessor search where the match ends. */
    LZD_TRIE_ORDERED = 1 /* A predecessor search for each word. */
};

/* The predecessor dictionary. LZD_TRIE_ORDERED with a B-tree uses no hashing and no chance. */
enum lzd_trie_dictionary { LZD_TRIE_B_TREE = 0, LZD_TRIE_Y_FAST = 1 };

struct lzd_trie_options {
    unsigned letter_bits; /* 1, 2, 4 or 8; by default 8 */
    enum lzd_trie_variant variant;
    enum lzd_trie_dictionary dictionary;
    bool marks; /* Allow lzd_trie_mark and lzd_trie_nearest_marked, at a cost to each insertion. */
    struct lzd_allocator allocator;
    uint64_t reserved[4]; /* must be zero */
};

struct lzd_trie;

LZD_API enum lzd_status lzd_trie_new(const struct lzd_trie_options *options,
                                     struct lzd_trie **trie);

/* NULL is allowed. */
LZD_API void lzd_trie_free(struct lzd_trie *trie);

/* ---- Loci and keys ---- */

/*
 * The place in one trie that a string leads to: a node, or a point on an edge. It may be copied.
 * It stays valid through any insertions and marks, until a key is deleted from that trie; after
 * that every call refuses it with LZD_ERR_USAGE. The root is always valid: it is a zeroed struct,
 * or NULL wherever a locus is read.
 */
struct lzd_locus {
    size_t depth; /* the length of the string */
    uint64_t opaque[4];
};

/* `letters` is the whole key, and can be read until the next deletion. */
struct lzd_key {
    bool found; /* If not, the rest is zero. */
    bool marked;
    uint64_t value;
    struct lzd_letters letters;
};

/* ---- Queries ---- */

/*
 * Longest prefix search: follow `pattern` down from `from` as far as the trie spells it. The
 * number of letters that matched is reached->depth - from->depth. The two may be the same struct.
 */
LZD_API enum lzd_status lzd_trie_search(const struct lzd_trie *trie, const struct lzd_locus *from,
                                        const struct lzd_letters *pattern,
                                        struct lzd_locus *reached);

/* Whether `key` is in the trie. If it is and `value` is not NULL, its value is stored there. */
LZD_API bool lzd_trie_find(const struct lzd_trie *trie, const struct lzd_letters *key,
                           uint64_t *value);

/* The longest key that is a prefix of `pattern`, or the pattern itself. Returns key->found. */
LZD_API bool lzd_trie_longest_key(const struct lzd_trie *trie, const struct lzd_letters *pattern,
                                  struct lzd_key *key);

/* The key that ends exactly at `locus`, if there is one. */
LZD_API enum lzd_status lzd_trie_key_at(const struct lzd_trie *trie, const struct lzd_locus *locus,
                                        struct lzd_key *key);

/*
 * `shared` is the length of the prefix that the key shares with the one before it, which is the
 * depth of their lowest common ancestor, and 0 for the first. Return false to end the walk.
 */
typedef bool lzd_key_fn(void *context, const struct lzd_key *key, size_t shared);

/*
 * Visit the keys at and below `locus` in order, a prefix before its extensions. The walk allocates
 * nothing. `visit` must not insert or delete.
 */
LZD_API enum lzd_status lzd_trie_walk(const struct lzd_trie *trie, const struct lzd_locus *locus,
                                      lzd_key_fn *visit, void *context);

/* The number of keys at and below `locus`. The trie remembers the counts of unchanged subtrees. */
LZD_API enum lzd_status lzd_trie_count(struct lzd_trie *trie, const struct lzd_locus *locus,
                                       size_t *count);

struct lzd_trie_stats {
    size_t keys;
    size_t nodes;          /* below the root: keys, branchings and boundary nodes, each once */
    size_t boundary_nodes; /* those of them that root a micro trie */
    size_t bytes;          /* held from the allocator, copies of keys included */
};

/* Takes time in proportion to the number of keys. */
LZD_API void lzd_trie_measure(const struct lzd_trie *trie, struct lzd_trie_stats *stats);

/* ---- Changes ---- */

struct lzd_insertion {
    bool added;             /* If not, the key was there already and keeps its value. */
    struct lzd_locus locus; /* of the key */
};

/*
 * Insert a copy of the string of `from` followed by `rest`. `result` may be NULL. Fails with
 * LZD_ERR_MEMORY, or with LZD_ERR_TOO_LARGE if the key is too long or the trie is full, which it
 * is not before it holds 8 GiB.
 */
LZD_API enum lzd_status lzd_trie_insert(struct lzd_trie *trie, const struct lzd_locus *from,
                                        const struct lzd_letters *rest, uint64_t value,
                                        struct lzd_insertion *result);

/*
 * Insert a range of a text that the caller keeps, unchanged and in place, until the key is deleted
 * or the trie freed. Nothing is copied, and only the part that matches below `from` is read.
 *
 * `key` is the whole key, so it must begin with the string of `from`. That is taken on trust.
 */
LZD_API enum lzd_status lzd_trie_insert_range(struct lzd_trie *trie, const struct lzd_locus *from,
                                              const struct lzd_letters *key, uint64_t value,
                                              struct lzd_insertion *result);

/* LZD_ERR_USAGE if no key ends at `locus`. */
LZD_API enum lzd_status lzd_trie_set_value(struct lzd_trie *trie, const struct lzd_locus *locus,
                                           uint64_t value);

/*
 * Remove `key` and its mark, and return whether it was there. This cannot fail. Edges are merged at
 * once; memory is reused at once, and goes back to the allocator when half of the trie is gone.
 */
LZD_API bool lzd_trie_delete(struct lzd_trie *trie, const struct lzd_letters *key);

/* ---- Marks: both calls return LZD_ERR_USAGE unless the trie was made with `marks` ---- */

/* Mark the key that ends at `locus`, until it is deleted. LZD_ERR_USAGE if there is none. */
LZD_API enum lzd_status lzd_trie_mark(struct lzd_trie *trie, const struct lzd_locus *locus);

/* The nearest marked ancestor: the longest marked key at or above `locus`, if there is one. */
LZD_API enum lzd_status lzd_trie_nearest_marked(const struct lzd_trie *trie,
                                                const struct lzd_locus *locus, struct lzd_key *key);

#ifdef __cplusplus
}
#endif
#endif
