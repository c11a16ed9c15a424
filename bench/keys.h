/* keys.h - the sets of keys that are cut from files */
#ifndef BENCH_KEYS_H
#define BENCH_KEYS_H

#include "harness.h"

#include <lzd/trie.h>

/* The keys lie in `storage` in the order of their use, and a zero byte follows each. */
struct keys {
    struct lzd_letters *list;
    size_t count, letters, longest;
    bool has_zero; /* inside a key */
    char *storage;
};

/* A way to cut a text: of the pieces between separators, every `step`-th from the `first`. */
struct cut {
    const char *flag;
    bool separates[256];
    size_t first, step;
    char heading; /* Pieces that start with this are left out, unless it is 0. */
};

/* The cut with this flag, such as "--lines"; or NULL. */
const struct cut *cut_named(const char *flag);

/* Every string of the text in its order, repeats included. None is empty. */
struct keys cut_keys(struct file text, const struct cut *cut);

/* The distinct keys in a random order. Each seed gives another. */
struct keys shuffled_keys(const struct keys *keys, uint64_t seed);

struct keys long_keys(const struct keys *keys, size_t least_length);
void free_keys(struct keys *keys);

#endif
