/* keys.h - the sets of keys that are cut from the modern corpus */
#ifndef BENCH_KEYS_H
#define BENCH_KEYS_H

#include <lzd/trie.h>

/* The keys lie in `storage` in the order of their use, and a zero byte follows each. */
struct keys {
    const char *name;
    struct lzd_letters *list;
    size_t count, letters;
    char *storage;
};

enum { KEY_SETS = 6 };

/* Every string of the set in the order of the file, repeats included. */
struct keys cut_keys(const char *corpus, size_t set);

/* The distinct keys in a random order. Each seed gives another. */
struct keys shuffled_keys(const struct keys *keys, uint64_t seed);

struct keys long_keys(const struct keys *keys, size_t least_length);
void free_keys(struct keys *keys);

#endif
