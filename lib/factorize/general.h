/* general.h - what the two engines on the general trie have done, for benchmarks and tests */
#ifndef LZD_FACTORIZE_GENERAL_H
#define LZD_FACTORIZE_GENERAL_H

#include "factorize/parser.h"

struct lzd_general_steps {
    uint64_t words;     /* micro tries searched, and words of edges compared */
    uint64_t seeks;     /* predecessor searches that those made in large micro tries */
    uint64_t ancestors; /* steps of the tree of marks, in queries and updates */
};

/* Since the block began. The parser's engine is LZD_ENGINE_GENERAL or LZD_ENGINE_HASHED. */
struct lzd_general_steps lzd_general_steps(const struct lzd_parser *parser);

#endif
