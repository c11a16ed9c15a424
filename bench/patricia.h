/* patricia.h - the classical compact trie that the packed c-trie is measured against */
#ifndef BENCH_PATRICIA_H
#define BENCH_PATRICIA_H

#include <lzd/trie.h>

struct patricia;

/* With `by_words` it compares edges by XOR, a word at a time: the paper's XOR-only variant. */
struct patricia *patricia_new(bool by_words);
void patricia_free(struct patricia *tree);

/* The key is copied. One that is there already keeps its value. */
void patricia_insert(struct patricia *tree, const uint8_t *key, size_t length, uint64_t value);

/* The length of the longest prefix of the pattern that the tree spells. */
size_t patricia_search(struct patricia *tree, const uint8_t *pattern, size_t length);

void patricia_measure(const struct patricia *tree, struct lzd_trie_stats *stats);

#endif
