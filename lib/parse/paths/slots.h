/*
 * slots.h - where the slots of the settled parse start: a bit for each position, with ranks
 *
 * Invariant: the words up to that of `end`, and the one after it, are valid, and no bit past `end`
 * is set. Later words are cleared as `end` nears them, so a block starts in constant time.
 */
#ifndef LZD_PARSE_PATHS_SLOTS_H
#define LZD_PARSE_PATHS_SLOTS_H

#include "base/word.h"

enum { LZD_SLOT_WORD = 64 };

struct lzd_slot_word {
    uint64_t starts;
    uint32_t before; /* the number of slots that start in earlier words */
};

struct lzd_slot_map {
    struct lzd_slot_word *words;
    uint32_t end, count; /* So many slots cover the text before `end`, where the next starts. */
};

static inline size_t lzd_slot_words(uint32_t size) { return size / LZD_SLOT_WORD + 2; }

static inline void lzd_slots_begin(struct lzd_slot_map *map, struct lzd_slot_word *words) {
    *map = (struct lzd_slot_map){.words = words};
    words[0] = (struct lzd_slot_word){.starts = 1};
    words[1] = (struct lzd_slot_word){0};
}

LZD_INLINE void lzd_slots_add(struct lzd_slot_map *map, uint32_t length) {
    uint32_t word = map->end / LZD_SLOT_WORD;
    map->count++;
    map->end += length;
    while (word < map->end / LZD_SLOT_WORD) {
        map->words[++word].before = map->count;
        map->words[word + 1] = (struct lzd_slot_word){0};
    }
    map->words[word].starts |= (uint64_t)1 << map->end % LZD_SLOT_WORD;
}

/* Bit k says whether a slot starts at `at` + k. Here and below, `at` is at most map->end. */
LZD_INLINE uint64_t lzd_slots_from(const struct lzd_slot_map *map, uint32_t at) {
    const struct lzd_slot_word *word = &map->words[at / LZD_SLOT_WORD];
    unsigned shift = at % LZD_SLOT_WORD;
    return word[0].starts >> shift | word[1].starts << 1 << (LZD_SLOT_WORD - 1 - shift);
}

LZD_INLINE uint32_t lzd_slots_before(const struct lzd_slot_map *map, uint32_t at) {
    const struct lzd_slot_word *word = &map->words[at / LZD_SLOT_WORD];
    uint64_t earlier = ((uint64_t)1 << at % LZD_SLOT_WORD) - 1;
    return word->before + (uint32_t)__builtin_popcountll(word->starts & earlier);
}

#endif
