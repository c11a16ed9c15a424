/* finder.c - the places where the text ahead may have stood before */
#include "parse/paths/finder.h"

LZD_INLINE uint64_t key_of(const uint8_t *text, unsigned depth) {
    uint64_t key = depth;
    for (; depth > 8; depth -= 8, text += 8) {
        key = (key + lzd_load64(text)) * 0x9E3779B97F4A7C15u;
        key ^= key >> 29;
    }
    return (key + (lzd_load64(text) << (64 - 8 * depth) >> (64 - 8 * depth)) +
            ((uint64_t)depth << 59)) *
           0x9E3779B97F4A7C15u;
}

static void insert(struct lzd_finder *f, const struct lzd_slot_map *map, const uint8_t *text,
                   uint32_t size) {
    unsigned ways = TUNE(WAYS, 1);
    for (; f->trie_end < map->end; f->trie_end++) {
        uint32_t at = f->trie_end;
        uint64_t starts = lzd_slots_from(map, at);
        if (!(starts & 1))
            continue;
        starts &= starts - 1, starts &= starts - 1;
        if (!starts && at + 64 > map->end)
            break;
        uint32_t length = starts ? lzd_low_bit(starts) : 64;
        length = LZD_MIN(size - at, length + TUNE(EXTRA, 4));
        for (const uint8_t *d = f->depths; *d && *d <= length; d++) {
            uint64_t key = key_of(text + at, *d);
            uint32_t *node = &f->nodes[key >> (64 - f->node_bits) & -ways];
            for (unsigned w = ways - 1; w > 0; w--)
                node[w] = node[w - 1];
            *node = ((uint32_t)(key >> 8) & ~f->position_mask) | at;
        }
    }
}

void lzd_finder_find(struct lzd_finder *f, const struct lzd_slot_map *map, const uint8_t *text,
                     uint32_t size, uint32_t at, uint32_t count, struct lzd_batch *batch) {
    insert(f, map, text, size);
    memset(batch->count, 0, count);
    for (unsigned k = 0; f->near_depths[k]; k++) {
        uint32_t *table = f->near + ((size_t)k << f->near_bits);
        unsigned depth = f->near_depths[k];
        for (uint32_t p = LZD_MAX(f->near_end, at - LZD_MIN(at, 256));
             p < at + count && p + depth <= size; p++) {
            uint64_t key = key_of(text + p, depth);
            uint32_t tag = (uint32_t)(key >> 8) & ~f->position_mask,
                     *node = &table[key >> (64 - f->near_bits)], found = *node ^ tag;
            *node = tag | p;
            if (p >= at && found < p)
                batch->sources[p - at][batch->count[p - at]++] = found;
        }
    }
    f->near_end = at + count;
    uint32_t active[LZD_BATCH], n = count, ways = TUNE(WAYS, 1);
    uint64_t keys[LZD_BATCH];
    for (uint32_t i = 0; i < n; i++)
        active[i] = i;
    for (const uint8_t *d = f->depths; *d; d++) {
        while (n && at + active[n - 1] + *d > size)
            n--;
        for (uint32_t i = 0; i < n; i++) {
            keys[i] = key_of(text + at + active[i], *d);
            lzd_prefetch(&f->nodes[keys[i] >> (64 - f->node_bits)]);
        }
        uint32_t kept = 0;
        for (uint32_t i = 0; i < n; i++) {
            uint32_t p = active[i], any = 0;
            for (unsigned w = 0; w < ways; w++) {
                uint32_t found = f->nodes[(keys[i] >> (64 - f->node_bits) & -ways) + w] ^
                                 ((uint32_t)(keys[i] >> 8) & ~f->position_mask);
                if (found >= at + p)
                    continue;
                any = 1;
                bool seen = batch->count[p] == LZD_MAX_SOURCES;
                for (unsigned k = 0; k < batch->count[p]; k++)
                    seen |= batch->sources[p][k] == found;
                if (seen)
                    continue;
                batch->sources[p][batch->count[p]++] = found;
                lzd_prefetch(text + found), lzd_prefetch(&map->words[found / 64]);
            }
            active[kept] = p, kept += any;
        }
        n = kept;
    }
}
