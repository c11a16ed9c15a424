/*
 * scout.c - going down several paths at once, so that their cache misses overlap
 *
 * One search is a chain of misses, each waiting for the one before. A scout follows the same chain,
 * but only asks for the next block and then lets the other scouts move. It does not compare edges,
 * and gives up after a fixed number of moves: a wrong guess wastes a fetch and nothing else.
 */
#include "trie/scout.h"

enum { MOST_MOVES = 14 };

enum move { READ_MICRO, FIND_WORD, FETCH_BUCKET, FINISHED };

struct scout {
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

static enum move find_word(const struct lzd_trie *trie, struct scout *scout) {
    struct lzd_dictionary *dictionary = &scout->micro->dictionary;
    uint32_t height = lzd_word_letters(trie->shift);
    struct lzd_cursor gap;
    const struct lzd_entry *exit =
        lzd_dictionary_find(&trie->store, dictionary, scout->word, height, &gap);
    scout->depth = scout->micro->depth + height;
    if (exit && exit->kind == LZD_TO_MICRO) {
        scout->micro = lzd_micro_at(trie, exit->target);
        lzd_prefetch(scout->micro);
        return READ_MICRO;
    }
    if (exit)
        fetch_edge(trie, exit->target, scout->depth);
    return gap.run ? FINISHED : FETCH_BUCKET;
}

static enum move read_micro(const struct lzd_trie *trie, struct scout *scout) {
    struct lzd_micro *micro = scout->micro;
    uint32_t height = lzd_word_letters(trie->shift);
    if (micro->depth > scout->depth)
        fetch_edge(trie, micro->witness, scout->depth);
    if (micro->depth + height > scout->string->length)
        return FINISHED;
    scout->word = lzd_word_at(*scout->string, micro->depth, trie->shift);
    if (micro->dictionary.capacity == LZD_FEW_ENTRIES)
        return find_word(trie, scout);
    lzd_dictionary_prefetch(&trie->store, &micro->dictionary, scout->word, height);
    return FIND_WORD;
}

/* The insertions will change these. With nothing between them, the searches of indexes overlap. */
LZD_INLINE void fetch_buckets(const struct lzd_trie *trie, const struct scout *scouts,
                              size_t count) {
    uint32_t buckets[LZD_SCOUTS];
    const struct lzd_store *store = &trie->store;
    size_t found = 0;
    for (const struct scout *scout = scouts; scout < scouts + count; scout++)
        if (scout->next == FETCH_BUCKET)
            buckets[found++] =
                store->index->find(store, &scout->micro->dictionary.index, scout->word);
    for (size_t i = 0; i < found; i++)
        lzd_prefetch_entries(lzd_bucket_at(store, buckets[i])->entries, LZD_LARGEST_ARRAY + 1);
}

void lzd_trie_scout(const struct lzd_trie *trie, const struct lzd_string *strings, size_t count) {
    struct scout scouts[LZD_SCOUTS], *moving[LZD_SCOUTS];
    for (size_t i = 0; i < count; i++) {
        scouts[i] = (struct scout){.string = &strings[i], .micro = lzd_micro_at(trie, trie->root)};
        moving[i] = &scouts[i];
    }
    for (size_t round = 0, left = count; round < MOST_MOVES && left; round++) {
        size_t kept = 0;
        for (size_t i = 0; i < left; i++) {
            struct scout *scout = moving[kept] = moving[i];
            scout->next =
                scout->next == READ_MICRO ? read_micro(trie, scout) : find_word(trie, scout);
            kept += scout->next <= FIND_WORD;
        }
        left = kept;
    }
    fetch_buckets(trie, scouts, count);
}
