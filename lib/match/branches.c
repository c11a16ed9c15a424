/*
 * branches.c - a compact trie of a dictionary's suffixes in one hash table, or a sample of them
 *
 * A suffix is stored where it parts from those stored before it: under the suffix that it follows
 * furthest, the depth, and its next byte. No node or edge is stored. A search compares words of
 * text with one suffix until they differ, looks up the branch there, and so hops to ever longer
 * matches.
 *
 *     root "the " -> the cat sat             a search for "the cart" hops twice
 *                          +-- 6, r -> the car is
 *                                             +-- 7, t -> the cart
 *
 * Suffixes go in from the end, so each match is the nearest of its length, and the cheapest to
 * name. There are two tries, for matches of 4 to 7 bytes and for longer ones, which spares most
 * searches their first hops. A suffix whose pair of entries is full is left out.
 *
 * A large file would take too long to put in a trie. Of it, every few positions are stored under
 * their first 6 and their first 16 bytes, with nothing compared. Either way the time is O(size).
 */
#include "match/branches.h"

enum {
    LARGEST_TRIE = 1 << 20, /* in bytes of text */
    LEAST_BITS = 6,         /* of the number of pairs */
    MOST_BITS = 22,
    SAMPLE_SPARSENESS = 2 /* A sample has a pair for every 2^this bytes at most. */
};

static void put_if_free(struct lzd_branches *index, uint64_t hash, uint32_t position) {
    uint32_t *pair = lzd_branch_pair(index, hash), *entry = pair + (pair[0] != 0);
    if (*entry == 0)
        *entry = lzd_branch_tag(index, hash) | (position + 1);
}

/* Follow the suffix at `at` down from a root, and store it if it parts before `depth_limit`. */
static void insert(struct lzd_branches *index, uint32_t at, uint64_t hash, uint32_t depth_limit) {
    const uint8_t *text = index->text.data;
    uint32_t size = (uint32_t)index->text.size;
    for (unsigned hops = 0; hops < LZD_MAX_HOPS; hops++) {
        uint32_t parent = lzd_branch_get(index, hash);
        if (parent == LZD_NO_POSITION) {
            put_if_free(index, hash, at);
            return;
        }
        uint32_t depth =
            lzd_agree_after(text + at, text + parent, LZD_MIN(size - parent, depth_limit));
        if (depth == depth_limit || parent == at)
            return;
        hash = lzd_branch_key(parent, depth, text[at + depth]);
    }
}

static void build_trie(struct lzd_branches *index) {
    const uint8_t *text = index->text.data;
    for (uint32_t end = (uint32_t)index->text.size; end >= LZD_LONG_ROOT; end--) {
        uint32_t at = end - LZD_LONG_ROOT;
        insert(index, at, lzd_hash_prefix(text + at, LZD_SHORT_ROOT), LZD_LONG_ROOT - 1);
        insert(index, at, lzd_hash_prefix(text + at, LZD_LONG_ROOT), LZD_MAX_BRANCH_DEPTH);
    }
}

/* The short key has the first entry of its pair, and the long one the second. */
static void build_sample(struct lzd_branches *index, uint32_t stride) {
    const uint8_t *text = index->text.data;
    for (uint32_t at = 0; at + LZD_LONG_SAMPLE <= index->text.size; at += stride) {
        uint64_t hash = lzd_hash_prefix(text + at, LZD_SHORT_SAMPLE);
        lzd_branch_pair(index, hash)[0] = lzd_branch_tag(index, hash) | (at + 1);
        hash = lzd_hash_prefix(text + at, LZD_LONG_SAMPLE);
        lzd_branch_pair(index, hash)[1] = lzd_branch_tag(index, hash) | (at + 1);
    }
}

bool lzd_branches_build(struct lzd_branches *index, const struct lzd_allocator *allocator,
                        struct lzd_view text) {
    unsigned text_bits = lzd_top_bit(LZD_MAX(text.size, 2) - 1) + 1;
    bool is_trie = text.size <= LARGEST_TRIE;
    unsigned bits = is_trie ? LZD_MAX(text_bits - 1, LEAST_BITS)
                            : LZD_MIN(text_bits - SAMPLE_SPARSENESS, MOST_BITS);
    size_t size = 2 * sizeof(uint32_t) << bits;
    if (!lzd_buffer_reserve(allocator, &index->entries, size, 0, 0))
        return false;
    memset(index->entries.data, 0, size);
    index->text = text;
    index->shift = 64 - bits;
    index->position_mask = (uint32_t)(((uint64_t)1 << text_bits) - 1);
    index->is_trie = is_trie;
    if (is_trie)
        build_trie(index);
    else
        build_sample(index,
                     (uint32_t)(text.size >> bits) | 1); /* odd, so as to meet every alignment */
    return true;
}
