/*
 * xfast.c - the index of the y-fast trie: Willard's x-fast trie over the fences of the buckets
 *
 * A hash table holds every proper prefix of every fence but the first bucket's, and each whole
 * fence. A binary search over the 65 lengths finds the longest prefix of a word that is there. That
 * prefix lacks the child that the word would take, so it has only the other, and names the fence
 * below it that is nearest to the gap:
 *
 *     only child 0: the greatest fence below          only child 1: the least fence below
 *
 * What a prefix with two children names is never read. A search takes O(log 64) expected probes. An
 * update takes 64, which the splitting of a bucket of about as many entries pays for.
 */
#include "trie/dictionary/index.h"

#include "trie/letters.h"

enum { PREFIX = 1, BIT_SHIFT = 0 };

static struct lzd_entry *prefix_of(const struct lzd_store *store, const struct lzd_index *index,
                                   uint64_t word, uint32_t bits) {
    return lzd_table_find(store, &index->prefixes, lzd_word_prefix(word, bits, BIT_SHIFT), bits);
}

static bool bit_after(uint64_t word, uint32_t bits) {
    return word >> (LZD_WORD_BITS - 1 - bits) & 1;
}

static uint32_t find(const struct lzd_store *store, const struct lzd_index *index, uint64_t word) {
    if (!index->prefixes.size)
        return index->first;
    const struct lzd_entry *longest = prefix_of(store, index, word, 0);
    for (uint32_t present = 0, absent = LZD_WORD_BITS + 1; absent - present > 1;) {
        uint32_t middle = (present + absent) / 2;
        const struct lzd_entry *entry = prefix_of(store, index, word, middle);
        if (entry) {
            longest = entry;
            present = middle;
        } else {
            absent = middle;
        }
    }
    const struct lzd_bucket *nearest = lzd_bucket_at(store, longest->target);
    return nearest->fence <= word ? longest->target : nearest->previous;
}

static bool add(struct lzd_store *store, struct lzd_index *index, uint32_t bucket) {
    if (!lzd_table_reserve(store, &index->prefixes, LZD_WORD_BITS + 1))
        return false;
    const struct lzd_bucket *added = lzd_bucket_at(store, bucket);
    for (uint32_t bits = 0; bits <= LZD_WORD_BITS; bits++) {
        struct lzd_entry *entry = prefix_of(store, index, added->fence, bits);
        uint64_t prefix = lzd_word_prefix(added->fence, bits, BIT_SHIFT);
        if (!entry)
            lzd_table_add(store, &index->prefixes,
                          (struct lzd_entry){prefix, bucket, (uint16_t)bits, PREFIX, false});
        else if (entry->target == (bit_after(added->fence, bits) ? added->next : added->previous))
            entry->target = bucket;
    }
    return true;
}

/* How many prefixes of `fence`, the empty one included, are also those of the neighbour's. */
static uint32_t shared_prefixes(const struct lzd_store *store, const struct lzd_index *index,
                                uint64_t fence, uint32_t neighbour) {
    if (!neighbour || neighbour == index->first)
        return 0;
    return lzd_word_match(fence, lzd_bucket_at(store, neighbour)->fence, BIT_SHIFT) + 1;
}

static void remove_bucket(struct lzd_store *store, struct lzd_index *index, uint32_t bucket) {
    const struct lzd_bucket *gone = lzd_bucket_at(store, bucket);
    uint32_t with_previous = shared_prefixes(store, index, gone->fence, gone->previous);
    uint32_t with_next = shared_prefixes(store, index, gone->fence, gone->next);
    uint32_t kept = LZD_MAX(with_previous, with_next);
    for (uint32_t bits = 0; bits <= LZD_WORD_BITS; bits++) {
        struct lzd_entry *entry = prefix_of(store, index, gone->fence, bits);
        if (bits >= kept)
            lzd_table_remove(store, &index->prefixes, entry);
        else if (bits + 1 == kept) /* This prefix has just lost one of two children. */
            entry->target = with_previous > with_next ? gone->previous : gone->next;
        else if (entry->target == bucket)
            entry->target = bit_after(gone->fence, bits) ? gone->next : gone->previous;
    }
    if (!index->prefixes.size)
        lzd_table_release(store, &index->prefixes);
}

const struct lzd_index_methods lzd_x_fast_trie = {find, add, remove_bucket};
