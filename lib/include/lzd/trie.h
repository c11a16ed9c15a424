/*
 * lzd/trie.h - the packed compact trie of Takagi, Inenaga, Sadakane and Arimura
 *
 * An ordered map from strings to 64-bit values that is searched a 64-bit word at a time, from the
 * root or from any locus. A key is any string, the empty one too, and may be a prefix of another.
 * Every answer is exact. A call that fails leaves the keys, values, marks and loci as they were.
 *
 * Threads. Any number may read one trie at once, while none changes it. The calls that read are
 * those that take a const trie, and lzd_trie_count. Each thread needs its own cursors.
 *
 * What lasts. Only a deletion, that is lzd_trie_clear or an lzd_trie_delete or lzd_trie_delete_at
 * that removes a key, invalidates loci, cursors and the letters of keys. A call that is given such
 * a locus or cursor returns LZD_ERR_USAGE. Insertions, values and marks invalidate nothing.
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
    bool marks; /* Allow the calls for marks, at a cost to each insertion. */
    struct lzd_allocator allocator;
};

struct lzd_trie;

LZD_API enum lzd_status lzd_trie_new(const struct lzd_trie_options *options,
                                     struct lzd_trie **trie);

/* NULL is allowed. */
LZD_API void lzd_trie_free(struct lzd_trie *trie);

/* The options that the trie has, with the defaults filled in. */
LZD_API void lzd_trie_get_options(const struct lzd_trie *trie, struct lzd_trie_options *options);

/* ---- Loci and keys ---- */

/*
 * The place in one trie that a string leads to: a node, or a point on an edge. It may be copied.
 * It is valid until the next deletion. The root is always valid: it is a zeroed struct, or NULL
 * wherever a locus is read.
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

/* The number of keys, in constant time. */
LZD_API size_t lzd_trie_size(const struct lzd_trie *trie);

/* The number of keys at and below `locus`. It counts only what has changed since the last call. */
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

/* ---- Cursors ---- */

/*
 * A cursor stands on a key of one trie, or at the end, where `key.found` is false. The end lies
 * after the last key and before the first, and a zeroed struct stands there. A cursor holds no
 * memory and may be copied. It is valid until the next deletion, and sees the keys that are
 * inserted meanwhile; at the end it is always valid.
 */
struct lzd_cursor {
    struct lzd_key key; /* as it was when the cursor came to it */
    uint64_t opaque[6];
};

/* These four set a cursor, whatever it held, and return cursor->key.found. */
LZD_API bool lzd_trie_first(const struct lzd_trie *trie, struct lzd_cursor *cursor);
LZD_API bool lzd_trie_last(const struct lzd_trie *trie, struct lzd_cursor *cursor);

/* The first key that is not less than `string`, and the first that is greater. */
LZD_API bool lzd_trie_lower_bound(const struct lzd_trie *trie, const struct lzd_letters *string,
                                  struct lzd_cursor *cursor);
LZD_API bool lzd_trie_upper_bound(const struct lzd_trie *trie, const struct lzd_letters *string,
                                  struct lzd_cursor *cursor);

/* Move by one key, or to the end. An invalid cursor is refused and left as it is. */
LZD_API enum lzd_status lzd_trie_next(const struct lzd_trie *trie, struct lzd_cursor *cursor);
LZD_API enum lzd_status lzd_trie_previous(const struct lzd_trie *trie, struct lzd_cursor *cursor);

/* The locus of the cursor's key, as for lzd_trie_set_value. LZD_ERR_USAGE at the end. */
LZD_API enum lzd_status lzd_trie_locus_at(const struct lzd_trie *trie,
                                          const struct lzd_cursor *cursor, struct lzd_locus *locus);

/* ---- Changes ---- */

struct lzd_insertion {
    bool added;             /* If not, the key was there already. */
    struct lzd_locus locus; /* of the key */
};

/*
 * Insert a copy of the string of `from` followed by `rest`, which may lie in one of the trie's own
 * keys. A key that is there keeps its value. `result` may be NULL. Fails with LZD_ERR_MEMORY, or
 * with LZD_ERR_TOO_LARGE if the key is too long or the trie is full, which it is not before it
 * holds 8 GiB.
 */
LZD_API enum lzd_status lzd_trie_insert(struct lzd_trie *trie, const struct lzd_locus *from,
                                        const struct lzd_letters *rest, uint64_t value,
                                        struct lzd_insertion *result);

/* Insert or replace: as lzd_trie_insert, but a key that is there takes the new value. */
LZD_API enum lzd_status lzd_trie_put(struct lzd_trie *trie, const struct lzd_locus *from,
                                     const struct lzd_letters *rest, uint64_t value,
                                     struct lzd_insertion *result);

/*
 * Insert a range of a text that the caller keeps, unchanged and in place, until the key is deleted
 * or the trie freed; the trie's own copy of a key is no such text, as any deletion may move it.
 * Nothing is copied, and only the part that matches below `from` is read.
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

/*
 * Delete the cursor's key, and move the cursor to the next. This one cursor stays valid.
 * LZD_ERR_USAGE at the end.
 */
LZD_API enum lzd_status lzd_trie_delete_at(struct lzd_trie *trie, struct lzd_cursor *cursor);

/* Delete all keys, and give their memory back. This cannot fail. */
LZD_API void lzd_trie_clear(struct lzd_trie *trie);

/* ---- Marks: these calls return LZD_ERR_USAGE unless the trie was made with `marks` ---- */

/* Mark or unmark the key that ends at `locus`, even if it is so already. LZD_ERR_USAGE if none. */
LZD_API enum lzd_status lzd_trie_mark(struct lzd_trie *trie, const struct lzd_locus *locus);
LZD_API enum lzd_status lzd_trie_unmark(struct lzd_trie *trie, const struct lzd_locus *locus);

/* The nearest marked ancestor: the longest marked key at or above `locus`, if there is one. */
LZD_API enum lzd_status lzd_trie_nearest_marked(const struct lzd_trie *trie,
                                                const struct lzd_locus *locus, struct lzd_key *key);

/* ---- Saving and loading ---- */

/* Take all `size` bytes. Return false on failure. */
typedef bool lzd_save_fn(void *context, const void *bytes, size_t size);

/* Read up to *size bytes and store their number, 0 at the end. Return false on failure. */
typedef bool lzd_load_fn(void *context, void *bytes, size_t *size);

/*
 * Write the options, keys, values and marks, in a form that any machine can load. It allocates
 * nothing, and fails only if `write` does, with LZD_ERR_IO.
 */
LZD_API enum lzd_status lzd_trie_save(const struct lzd_trie *trie, lzd_save_fn *write,
                                      void *context);

/*
 * Make a trie from a saved one, and read no byte past its end. All keys become copies. `allocator`
 * may be NULL. Besides the errors of insertion and LZD_ERR_IO, it gives LZD_ERR_FOREIGN for what
 * is no saved trie, LZD_ERR_UNSUPPORTED for a newer version, LZD_ERR_TRUNCATED and LZD_ERR_DAMAGED.
 * After any failure *trie is NULL.
 */
LZD_API enum lzd_status lzd_trie_load(const struct lzd_allocator *allocator, lzd_load_fn *read,
                                      void *context, struct lzd_trie **trie);

#ifdef __cplusplus
}
#endif
#endif
