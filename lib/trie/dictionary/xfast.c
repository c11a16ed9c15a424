/*
 * xfast.c - Willard's x-fast trie over the fences of the shelves
 *
 * A hash table holds every proper prefix of every fence but the first shelf's, and each whole
 * fence. A binary search over the 65 lengths finds the longest prefix of a word that is there. That
 * prefix lacks the child that the word would take, so it has only the other, and names the fence
 * below it that is nearest to the gap:
 *
 *     only child 0: the greatest fence below          only child 1: the least fence below
 *
 * What a prefix with two children names is never read. A search takes O(log 64) expected probes. An
 * update takes 64, which the hundreds of entries that filled the shelf pay for.
 */
#include "trie/dictionary/xfast.h"

#include "trie/letters.h"

enum { BIT_SHIFT = 0 };

static struct lzd_prefix *prefix_of(const struct lzd_store *store, const struct lzd_btree *tree,
                                    uint64_t word, uint32_t bits) {
    return lzd_prefixes_find(store, &tree->prefixes, lzd_word_prefix(word, bits, BIT_SHIFT), bits);
}

static bool bit_after(uint64_t word, uint32_t bits) {
    return word >> (LZD_WORD_BITS - 1 - bits) & 1;
}

uint32_t lzd_xfast_shelf(const struct lzd_store *store, const struct lzd_btree *tree,
                         uint64_t word) {
    if (!tree->prefixes.size)
        return tree->first;
    const struct lzd_prefix *longest = prefix_of(store, tree, word, 0);
    for (uint32_t present = 0, absent = LZD_WORD_BITS + 1; absent - present > 1;) {
        uint32_t middle = (present + absent) / 2;
        const struct lzd_prefix *prefix = prefix_of(store, tree, word, middle);
        if (prefix) {
            longest = prefix;
            present = middle;
        } else {
            absent = middle;
        }
    }
    const struct lzd_node *nearest = lzd_node_at(store, longest->shelf);
    return nearest->fences[0] <= word ? longest->shelf : nearest->previous;
}

bool lzd_xfast_reserve(struct lzd_store *store, struct lzd_btree *tree) {
    return lzd_prefixes_reserve(store, &tree->prefixes, LZD_WORD_BITS + 1);
}

void lzd_xfast_add(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf) {
    const struct lzd_node *added = lzd_node_at(store, shelf);
    uint64_t fence = added->fences[0];
    for (uint32_t bits = 0; bits <= LZD_WORD_BITS; bits++) {
        struct lzd_prefix *prefix = prefix_of(store, tree, fence, bits);
        if (!prefix)
            lzd_prefixes_add(
                store, &tree->prefixes,
                (struct lzd_prefix){lzd_word_prefix(fence, bits, BIT_SHIFT), bits, shelf});
        else if (prefix->shelf == (bit_after(fence, bits) ? added->next : added->previous))
            prefix->shelf = shelf;
    }
}

/* How many prefixes of `fence`, the empty one included, are also those of the neighbour's. */
static uint32_t shared_prefixes(const struct lzd_store *store, const struct lzd_btree *tree,
                                uint64_t fence, uint32_t neighbour) {
    if (!neighbour || neighbour == tree->first)
        return 0;
    return lzd_word_match(fence, lzd_node_at(store, neighbour)->fences[0], BIT_SHIFT) + 1;
}

void lzd_xfast_remove(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf) {
    const struct lzd_node *gone = lzd_node_at(store, shelf);
    uint64_t fence = gone->fences[0];
    uint32_t with_previous = shared_prefixes(store, tree, fence, gone->previous);
    uint32_t with_next = shared_prefixes(store, tree, fence, gone->next);
    uint32_t kept = LZD_MAX(with_previous, with_next);
    for (uint32_t bits = 0; bits <= LZD_WORD_BITS; bits++) {
        struct lzd_prefix *prefix = prefix_of(store, tree, fence, bits);
        if (bits >= kept)
            lzd_prefixes_remove(store, &tree->prefixes, prefix);
        else if (bits + 1 == kept) /* This prefix has just lost one of two children. */
            prefix->shelf = with_previous > with_next ? gone->previous : gone->next;
        else if (prefix->shelf == shelf)
            prefix->shelf = bit_after(fence, bits) ? gone->next : gone->previous;
    }
    if (!tree->prefixes.size)
        lzd_prefixes_release(store, &tree->prefixes);
}
