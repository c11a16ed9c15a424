/*
 * micro.h - the packed c-trie: a tree of micro tries, each one word high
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
#ifndef LZD_TRIE_MICRO_H
#define LZD_TRIE_MICRO_H

#include "trie/dictionary/dictionary.h"
#include "trie/letters.h"
#include "trie/marks/nma.h"

/* The kinds of entries, by what their target is. */
enum lzd_target {
    LZD_TO_KEY = 1,
    LZD_TO_MICRO,
    LZD_TO_BRANCH /* Only with marks does each branching have an entry: its node in the NMA tree. */
};

/* One cache line. */
struct lzd_micro {
    struct lzd_dictionary dictionary;
    uint32_t depth;
    uint32_t parent;  /* 0 for the root */
    uint32_t witness; /* not for the root */
    uint32_t keys;    /* below it, or 0 if not counted; then its ancestors are not counted either */
    uint32_t link;    /* for a suffix tree to use; at first 0 */
};

enum { LZD_MICRO_BYTES = LZD_CACHE_LINE };
_Static_assert(sizeof(struct lzd_micro) <= LZD_MICRO_BYTES, "a micro trie fits its block");

/* A key. Its packed letters follow, or a struct lzd_string if they are the caller's. */
struct lzd_record {
    uint64_t value;
    uint32_t length;
    uint32_t node : LZD_NMA_NODE_BITS;
    uint32_t has_node : 1; /* If not, `node` is its parent's. */
    uint32_t borrowed : 1;
    uint32_t marked : 1;
};

struct lzd_trie {
    struct lzd_store store;
    unsigned shift;
    uint32_t root;
    /*
     * In a suffix tree, the text. Keys then have no records: a key is the position of a suffix, and
     * grows with the text. Nothing is deleted or marked.
     */
    const struct lzd_string *text;
    bool marks;
    struct lzd_nma nma;
    size_t keys;
    uint64_t deletions;           /* ever; a locus is of one such era */
    uint64_t weight, lost_weight; /* of the keys, and of those deleted since the trie was built */
};

LZD_INLINE struct lzd_micro *lzd_micro_at(const struct lzd_trie *trie, uint32_t micro) {
    return lzd_arena_at(&trie->store.arena, micro);
}

LZD_INLINE struct lzd_record *lzd_record_at(const struct lzd_trie *trie, uint32_t key) {
    return lzd_arena_at(&trie->store.arena, key);
}

/* With room for the whole last word of a copy. */
LZD_INLINE size_t lzd_record_bytes(const struct lzd_trie *trie, uint32_t length, bool borrowed) {
    size_t slack = trie->shift == LZD_BYTE_SHIFT ? 0 : LZD_WORD;
    return sizeof(struct lzd_record) +
           (borrowed ? sizeof(struct lzd_string) : lzd_packed_size(length, trie->shift) + slack);
}

/* About what a key costs to keep, and to copy into a new trie. */
LZD_INLINE uint64_t lzd_key_weight(size_t record_bytes) { return LZD_MICRO_BYTES + record_bytes; }

LZD_INLINE struct lzd_string lzd_key_string(const struct lzd_trie *trie, uint32_t key) {
    if (trie->text)
        return lzd_substring(trie->text->bytes, key, trie->text->length - key, trie->shift);
    const struct lzd_record *record = lzd_record_at(trie, key);
    if (record->borrowed)
        return *(const struct lzd_string *)(record + 1);
    return (struct lzd_string){(const uint8_t *)(record + 1), 0, record->length};
}

LZD_INLINE struct lzd_string lzd_key_prefix(const struct lzd_trie *trie, uint32_t key,
                                            uint32_t length) {
    struct lzd_string string = lzd_key_string(trie, key);
    string.length = length;
    return string;
}

/* A key at or below an entry that is not a branching. */
LZD_INLINE uint32_t lzd_witness_of(const struct lzd_trie *trie, const struct lzd_entry *entry) {
    return entry->kind == LZD_TO_MICRO ? lzd_micro_at(trie, entry->target)->witness : entry->target;
}

/* The entry for `string` in a micro trie of this depth. */
LZD_INLINE struct lzd_entry lzd_entry_for(const struct lzd_trie *trie, struct lzd_string string,
                                          uint32_t depth, enum lzd_target kind, uint32_t target) {
    uint32_t length = LZD_MIN(string.length - depth, lzd_word_letters(trie->shift));
    return (struct lzd_entry){lzd_word_at(string, depth, trie->shift), target, (uint16_t)length,
                              (uint8_t)kind, false};
}

/* The depth in their micro trie of the lowest common ancestor of a string and an entry, or 0. */
LZD_INLINE uint32_t lzd_common_depth(const struct lzd_entry *entry, uint64_t word, uint32_t length,
                                     unsigned shift) {
    if (!entry)
        return 0;
    uint32_t shorter = LZD_MIN(entry->length, length);
    uint32_t shared = lzd_word_match(entry->word, word, shift);
    return LZD_MIN(shared, shorter);
}

/* How much of a string its micro trie spells: the most it shares with a neighbour of its gap. */
LZD_INLINE uint32_t lzd_depth_in_gap(const struct lzd_trie *trie, const struct lzd_gap *gap,
                                     uint64_t word, uint32_t length) {
    unsigned shift = trie->shift;
    uint32_t before = lzd_common_depth(lzd_predecessor(&trie->store, gap), word, length, shift);
    uint32_t after = lzd_common_depth(lzd_successor(&trie->store, gap), word, length, shift);
    return LZD_MAX(before, after);
}

/* The gap before the first entry that starts with the first `length` letters of `word`. */
struct lzd_gap lzd_seek_prefix(const struct lzd_trie *trie, uint32_t micro, uint64_t word,
                               uint32_t length, uint32_t hint);

/* The deepest micro trie, from `micro` up, that hangs from `depth` or above. */
uint32_t lzd_micro_above(const struct lzd_trie *trie, uint32_t micro, uint32_t depth);

/* An empty micro trie, or 0 if the arena fails. */
uint32_t lzd_micro_new(struct lzd_trie *trie, uint32_t parent, uint32_t depth, uint32_t witness);

/* The entry in its parent that leads to `micro`. */
struct lzd_entry lzd_exit_to(const struct lzd_trie *trie, uint32_t micro);

/* If `micro` is down to one entry, and is not the root, merge the edges above and below it. */
void lzd_micro_dissolve(struct lzd_trie *trie, uint32_t micro);

/* The keys below `micro` have changed. */
LZD_INLINE void lzd_forget_counts(const struct lzd_trie *trie, uint32_t micro) {
    for (; micro && lzd_micro_at(trie, micro)->keys; micro = lzd_micro_at(trie, micro)->parent)
        lzd_micro_at(trie, micro)->keys = 0;
}

void lzd_describe_key(const struct lzd_trie *trie, uint32_t key, struct lzd_key *description);

/* Give a trie that has only its settings its root, and take all of that away again. */
enum lzd_status lzd_trie_start(struct lzd_trie *trie);
void lzd_trie_release(struct lzd_trie *trie);

/* Remove all keys, and keep most of the memory. After a failure it can only be cleared or freed. */
enum lzd_status lzd_trie_reuse(struct lzd_trie *trie);

size_t lzd_trie_bytes(const struct lzd_trie *trie);

#endif
