/*
 * trie.h - the packed c-trie: a tree of micro tries, each one word high
 *
 * With w letters to a word, every depth that is a multiple of w is a boundary. A micro trie hangs
 * from a boundary node and is a dictionary of strings of at most w letters. A shorter entry is a
 * key that ends inside it. An entry of w letters is an exit: the start of one unbranched edge, of
 * any length, to a key or to the next micro trie. With w = 4:
 *
 *     depth 0             4             8             12
 *           +- "an"       key
 *           +- "anti" ------ "cipa" --> +- "te"       key        anticipate
 *           |                           +- "tion" --> key        anticipation
 *           +- "anto" ------ "nym" -------> key                  antonym
 *
 * A node within a micro trie is its string, and needs no record: the lowest common ancestor of two
 * entries, such as "ant" above, is the XOR of their words cut at its top bit. There are no child
 * lists. An edge's letters are read from its witness, which is any key below it.
 *
 * Invariant: each micro trie but the root has two or more keys and exits, so a boundary node exists
 * only just above a branching or a key with extensions. Hence k keys make fewer than k micro tries
 * besides the root, fewer than 2k entries, and at most 3k - 2 nodes, however long they are.
 *
 * T. Takagi, S. Inenaga, K. Sadakane, H. Arimura, "Packed Compact Tries", section 3.
 */
#ifndef LZD_TRIE_CORE_TRIE_H
#define LZD_TRIE_CORE_TRIE_H

#include "trie/dictionary/micro.h"
#include "trie/letters.h"
#include "trie/marks/nma.h"

/*
 * A micro trie moves as it grows, and its parent's entry is kept pointing straight at it, so a
 * search reads one block a level. Whatever else must find it again holds this, which stays put.
 */
struct lzd_boundary {
    uint32_t micro;
    uint32_t parent; /* a boundary; 0 for the root */
    uint32_t link;   /* Only a suffix tree has room for this: a boundary, at first 0. */
};

struct lzd_trie {
    struct lzd_store store;
    unsigned shift;
    uint32_t root;        /* a micro trie */
    uint32_t record_head; /* the bytes of a key's record before its letters */
    /*
     * In a suffix tree, the text. Keys then have no records: a key is the position of a suffix, and
     * grows with the text. Nothing is deleted or marked.
     */
    const struct lzd_string *text;
    bool marks;
    struct lzd_nma nma;
    size_t keys;
    uint64_t insertions;          /* ever tried; a gap lasts while this stays the same */
    uint64_t deletions;           /* ever; a locus is of one such era */
    uint64_t weight, lost_weight; /* of the keys, and of those deleted since the trie was built */
    size_t lost_keys;             /* deleted since the tree of marks was built */
};

LZD_INLINE struct lzd_micro *lzd_micro_at(const struct lzd_trie *trie, uint32_t micro) {
    return lzd_micro_in(&trie->store, micro);
}

LZD_INLINE struct lzd_boundary *lzd_boundary_at(const struct lzd_trie *trie, uint32_t boundary) {
    return lzd_arena_at(&trie->store.arena, boundary);
}

LZD_INLINE struct lzd_boundary *lzd_boundary_of(const struct lzd_trie *trie, uint32_t micro) {
    return lzd_boundary_at(trie, lzd_micro_at(trie, micro)->boundary);
}

LZD_INLINE size_t lzd_boundary_bytes(const struct lzd_trie *trie) {
    return trie->text ? sizeof(struct lzd_boundary) : offsetof(struct lzd_boundary, link);
}

/* The micro trie above, or 0. */
LZD_INLINE uint32_t lzd_parent_of(const struct lzd_trie *trie, uint32_t micro) {
    uint32_t parent = lzd_boundary_of(trie, micro)->parent;
    return parent ? lzd_boundary_at(trie, parent)->micro : 0;
}

/* The deepest micro trie, from `micro` up, that hangs from `depth` or above. */
LZD_INLINE uint32_t lzd_micro_above(const struct lzd_trie *trie, uint32_t micro, uint32_t depth) {
    while (lzd_micro_at(trie, micro)->depth > depth)
        micro = lzd_parent_of(trie, micro);
    return micro;
}

/* A key at or below a target that is not a branching. */
LZD_INLINE uint32_t lzd_witness_of(const struct lzd_trie *trie, enum lzd_kind kind,
                                   uint32_t target) {
    return kind == LZD_TO_MICRO ? lzd_micro_at(trie, target)->witness : target;
}

LZD_INLINE enum lzd_kind lzd_kind_of(const struct lzd_trie *trie, const struct lzd_entry *entry) {
    return lzd_entry_kind(&trie->store, entry);
}

/* The depth in their micro trie of the lowest common ancestor of a string and an entry, or 0. */
LZD_INLINE uint32_t lzd_common_depth(const struct lzd_entry *entry, uint64_t word, uint32_t length,
                                     unsigned shift) {
    if (!entry)
        return 0;
    uint32_t shorter = LZD_MIN(lzd_entry_length(entry), length);
    uint32_t shared = lzd_word_match(entry->word, word, shift);
    return LZD_MIN(shared, shorter);
}

/* How much of a string its micro trie spells: the most it shares with a neighbour of its gap. */
LZD_INLINE uint32_t lzd_depth_in_gap(const struct lzd_trie *trie, const struct lzd_gap *gap,
                                     uint64_t word, uint32_t length) {
    const struct lzd_entry *next = gap->run->entries + gap->at;
    const struct lzd_entry *previous = gap->at ? next - 1 : lzd_predecessor(&trie->store, *gap);
    if (gap->at == gap->run->size)
        next = lzd_successor(&trie->store, *gap);
    uint32_t before = lzd_common_depth(previous, word, length, trie->shift);
    uint32_t after = lzd_common_depth(next, word, length, trie->shift);
    return LZD_MAX(before, after);
}

/* The gap before the first entry that starts with the first `length` letters of `word`. */
LZD_INLINE struct lzd_gap lzd_seek_prefix(const struct lzd_trie *trie, uint32_t micro,
                                          uint64_t word, uint32_t length) {
    return lzd_micro_seek(&trie->store, lzd_micro_at(trie, micro),
                          lzd_word_prefix(word, length, trie->shift), length);
}

/* The gap before the entry of `parent` that leads to `micro`. */
LZD_INLINE struct lzd_gap lzd_seek_exit(const struct lzd_trie *trie, uint32_t parent,
                                        uint32_t micro) {
    return lzd_seek_prefix(trie, parent, lzd_micro_at(trie, micro)->word, trie->store.height);
}

/* Give a trie that has only its settings its root, and take all of that away again. */
enum lzd_status lzd_trie_start(struct lzd_trie *trie);
void lzd_trie_release(struct lzd_trie *trie);

/* As lzd_trie_clear, but keep most of the memory for the keys to come. */
void lzd_trie_reuse(struct lzd_trie *trie);

size_t lzd_trie_bytes(const struct lzd_trie *trie);

#endif
