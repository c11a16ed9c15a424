/* cases.h - the files of one test program, and what they share */
#ifndef TESTS_TRIE_CASES_H
#define TESTS_TRIE_CASES_H

#include "trie/expect.h"

#include <lzd/trie.h>
#include <string.h>

#define TEXT(string) (&(struct lzd_letters){string, 0, strlen(string)})

void add_cost_tests(TCase *tests);
void add_dictionary_tests(TCase *tests);
void add_saving_tests(TCase *tests);

static inline struct lzd_trie *new_trie(struct lzd_trie_options options) {
    struct lzd_trie *trie;
    ck_assert_int_eq(lzd_trie_new(&options, &trie), LZD_OK);
    return trie;
}

/* The value is the key's length. */
static inline struct lzd_locus insert(struct lzd_trie *trie, const struct lzd_letters *key) {
    struct lzd_insertion result;
    EXPECT(lzd_trie_insert(trie, NULL, key, key->length, &result) == LZD_OK);
    return result.locus;
}

static inline struct lzd_trie_stats stats_of(const struct lzd_trie *trie) {
    struct lzd_trie_stats stats;
    lzd_trie_measure(trie, &stats);
    return stats;
}

/* Eight random bytes, which are kept in *word. */
static inline struct lzd_letters next_key(struct random *random, uint64_t *word) {
    *word = random_word(random);
    return (struct lzd_letters){word, 0, sizeof *word};
}

/* Kinds 0 to 3 are the two variants with the two dictionaries. */
static inline struct lzd_trie_options options_of_kind(int kind) {
    return (struct lzd_trie_options){.variant = kind & 1 ? LZD_TRIE_ORDERED : LZD_TRIE_HASHED,
                                     .dictionary = kind & 2 ? LZD_TRIE_Y_FAST : LZD_TRIE_B_TREE};
}

#endif
