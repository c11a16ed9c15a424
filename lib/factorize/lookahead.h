/*
 * lookahead.h - a parse that takes a shorter phrase where the next one then reaches further
 *
 * The format allows any pair. For each half the few longest phrases are candidates, and each is
 * scored by the text that it and the longest phrase after it cover together, less its price. The
 * longest may have a bonus, since it makes the more useful factor.
 *
 * A look ahead starts with the trie's Bloom filter alone, which can only overestimate. So the table
 * is asked just where a candidate might win, and the choice is still the same for every seed. About
 * four times the greedy parse's work.
 */
#ifndef LZD_FACTORIZE_LOOKAHEAD_H
#define LZD_FACTORIZE_LOOKAHEAD_H

#include "factorize/parser.h"
#include "trie/tuned/trie.h"

/* For each half, at most. */
enum { LZD_LOOKAHEAD_CLAIMS = (1 + LZD_MAX_CANDIDATES) * LZD_MAX_CANDIDATES };

/* Add halves up to `goal`. All that they rest on is left in the trie's claims, labelled by half. */
void lzd_parse_with_lookahead(struct lzd_tuned *trie, const struct lzd_lookahead *lookahead,
                              struct lzd_pairs *pairs, uint32_t goal);

#endif
