/*
 * guess.h - the greedy parse on the tuned trie, run ahead on the word of its Bloom filter
 *
 * Each half starts where the last one ended, so a search that waits for a bucket from main memory
 * stalls the whole parse. The Bloom filter alone is right about 99 times in 100, and is in the
 * cache. So the parse runs on guesses, and only prefetches their buckets. A few factors behind, the
 * guesses are confirmed in the table, and their factors stored:
 *
 *     ... confirmed and stored | guessed, in the Bloom filter only | text ...
 *                              ^ confirmed                   ^ pairs->halves
 *
 * The Bloom filter never misses a node, so a guess is never too short. The first that the table
 * does not confirm ends the run, as does a descent below the top levels. What followed is dropped,
 * from the Bloom filter too, and the caller parses one factor the slow way.
 */
#ifndef LZD_FACTORIZE_GUESS_H
#define LZD_FACTORIZE_GUESS_H

#include "factorize/pairs.h"
#include "trie/tuned/trie.h"

/*
 * From an even number of halves, add up to `goal` - pairs->halves more, at most LZD_MAX_CLAIMS,
 * each a byte or a claim labelled with its half. The trie must have room for them.
 */
void lzd_parse_by_guessing(struct lzd_tuned *trie, enum lzd_cpu cpu, struct lzd_pairs *pairs,
                           uint32_t goal);

#endif
