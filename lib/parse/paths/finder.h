/* finder.h - the places where the text ahead may have stood before */
#ifndef LZD_PARSE_PATHS_FINDER_H
#define LZD_PARSE_PATHS_FINDER_H

#include "parse/paths/slots.h"

#ifndef TUNE
#define TUNE(name, value) (value)
#endif

enum { LZD_BATCH = 256, LZD_MAX_SOURCES = 32 };

struct lzd_finder {
    uint32_t *nodes, *near;
    unsigned node_bits, near_bits;
    uint32_t position_mask;
    uint32_t near_end, trie_end;
    uint8_t depths[16], near_depths[4];
};

struct lzd_batch {
    uint8_t count[LZD_BATCH];
    uint32_t sources[LZD_BATCH][LZD_MAX_SOURCES];
};

void lzd_finder_find(struct lzd_finder *finder, const struct lzd_slot_map *map, const uint8_t *text,
                     uint32_t size, uint32_t at, uint32_t count, struct lzd_batch *batch);

#endif
