/*
 * scout.c - going down several paths at once, so that their cache misses overlap
 *
 * One search is a chain of misses, each waiting for the one before. A scout follows the same chain,
 * but only asks for the next block and then lets the other scouts move. It does not compare edges,
 * and gives up after a fixed number of moves: a wrong guess wastes a fetch and nothing else.
 */
#include "trie/scout.h"

enum { MOST_MOVES = 14 };

enum move { READ_MICRO, FIND_WORD, FINISHED };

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
    if (!gap.run) /* The insertion will change this bucket. */
        lzd_dictionary_run(&trie->store, dictionary, scout->word, 0);
    return FINISHED;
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

void lzd_trie_scout(const struct lzd_trie *trie, const struct lzd_string *strings, size_t count) {
    struct scout scouts[LZD_SCOUTS];
    for (size_t i = 0; i < count; i++)
        scouts[i] = (struct scout){.string = &strings[i], .micro = lzd_micro_at(trie, trie->root)};
    for (int round = 0; round < MOST_MOVES && count; round++) {
        size_t going = 0;
        for (size_t i = 0; i < count; i++) {
            struct scout scout = scouts[i];
            scout.next =
                scout.next == READ_MICRO ? read_micro(trie, &scout) : find_word(trie, &scout);
            scouts[going] = scout;
            going += scout.next != FINISHED;
        }
        count = going;
    }
}
