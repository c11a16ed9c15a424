/*
 * prefetch.c - going down several paths at once, so that their cache misses overlap
 *
 * One search is a chain of misses, each waiting for the one before. A descent here follows the same
 * chain, but only asks for the next block and then lets the others move. It does not compare edges,
 * and gives up after a fixed number of moves: a wrong guess wastes a fetch and nothing else.
 */
#include "trie/core/prefetch.h"

enum { MOST_MOVES = 14 };

enum move { READ_MICRO, FIND_WORD, FETCH_BUCKET, FINISHED };

struct descent {
    const struct lzd_string *string;
    struct lzd_micro *micro;
    uint64_t word;
    uint32_t depth; /* at which the edge to `micro` leaves its parent */
    enum move next;
};

LZD_INLINE void fetch_edge(const struct lzd_trie *trie, uint32_t witness, uint32_t depth) {
    struct lzd_string key = lzd_key_string(trie, witness);
    lzd_prefetch(lzd_substring(key.bytes, depth, 0, trie->shift).bytes);
}

static enum move find_word(const struct lzd_trie *trie, struct descent *descent) {
    struct lzd_dictionary *dictionary = &descent->micro->dictionary;
    uint32_t height = lzd_word_letters(trie->shift);
    struct lzd_gap gap;
    const struct lzd_entry *exit =
        lzd_dictionary_find(&trie->store, dictionary, descent->word, height, &gap);
    descent->depth = descent->micro->depth + height;
    if (exit && exit->kind == LZD_TO_MICRO) {
        descent->micro = lzd_micro_at(trie, exit->target);
        lzd_prefetch(descent->micro);
        return READ_MICRO;
    }
    if (exit)
        fetch_edge(trie, exit->target, descent->depth);
    return gap.run ? FINISHED : FETCH_BUCKET;
}

static enum move read_micro(const struct lzd_trie *trie, struct descent *descent) {
    struct lzd_micro *micro = descent->micro;
    uint32_t height = lzd_word_letters(trie->shift);
    if (micro->depth > descent->depth)
        fetch_edge(trie, micro->witness, descent->depth);
    if (micro->depth + height > descent->string->length)
        return FINISHED;
    descent->word = lzd_word_at(*descent->string, micro->depth, trie->shift);
    if (micro->dictionary.capacity == LZD_FEW_ENTRIES)
        return find_word(trie, descent);
    lzd_dictionary_prefetch(&trie->store, &micro->dictionary, descent->word, height);
    return FIND_WORD;
}

/* The insertions will change these. With nothing between them, the searches of indexes overlap. */
LZD_INLINE void fetch_buckets(const struct lzd_trie *trie, const struct descent *descents,
                              size_t count) {
    uint32_t buckets[LZD_PREFETCH_BATCH];
    const struct lzd_store *store = &trie->store;
    size_t found = 0;
    for (const struct descent *descent = descents; descent < descents + count; descent++)
        if (descent->next == FETCH_BUCKET)
            buckets[found++] =
                store->index->find(store, &descent->micro->dictionary.index, descent->word);
    for (size_t i = 0; i < found; i++)
        lzd_prefetch_entries(lzd_bucket_at(store, buckets[i])->entries, LZD_LARGEST_ARRAY + 1);
}

void lzd_prefetch_paths(const struct lzd_trie *trie, const struct lzd_string *strings,
                        size_t count) {
    struct descent descents[LZD_PREFETCH_BATCH], *moving[LZD_PREFETCH_BATCH];
    for (size_t i = 0; i < count; i++) {
        descents[i] =
            (struct descent){.string = &strings[i], .micro = lzd_micro_at(trie, trie->root)};
        moving[i] = &descents[i];
    }
    for (size_t round = 0, left = count; round < MOST_MOVES && left; round++) {
        size_t kept = 0;
        for (size_t i = 0; i < left; i++) {
            struct descent *descent = moving[kept] = moving[i];
            descent->next =
                descent->next == READ_MICRO ? read_micro(trie, descent) : find_word(trie, descent);
            kept += descent->next <= FIND_WORD;
        }
        left = kept;
    }
    fetch_buckets(trie, descents, count);
}
