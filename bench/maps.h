/* maps.h - the string maps that are compared, behind one interface */
#ifndef BENCH_MAPS_H
#define BENCH_MAPS_H

#include "keys.h"

enum contender {
    PATRICIA,
    XOR_ONLY,
    HASHED,
    ORDERED,
    HASHED_Y_FAST,
    ORDERED_Y_FAST,
    JUDY,
    HAT_TRIE,
    CONTENDERS
};

/* A key's value is its length, so both queries return the total length of the keys found. */
struct map {
    const char *name;
    void *(*build)(enum contender contender, const struct keys *keys);
    size_t (*search)(void *map, const struct keys *keys);     /* longest prefix search, or NULL */
    size_t (*look_up)(void *map, const struct keys *keys);    /* or NULL */
    void (*measure)(void *map, struct lzd_trie_stats *stats); /* NULL if it lives on malloc */
    void (*release)(void *map);
};

extern const struct map maps[CONTENDERS];

#endif
