/*
 * factors.c - LZD on a hashed packed trie, with halves that may run on or stop short
 */
#include "parse/free/factors.h"

#include "base/logarithm.h"
#include "parse/free/match.h"

enum { NODE_BITS = 20, YOUNG_BITS = 17, NEAR_BITS = 14, MAX_DEPTH = 64, LONG_ENOUGH = 48 };
#define MARKED(depth) ((depth) == 0 ? 1u << 6 : (depth) <= 16 ? 1u << 4 : 0)

#define key_of(n, w, c) ((((w) << (64 - 8 * (c))) + (n) + (c)) * 0x9E3779B185EBCA87)
struct trie {
    const struct lzd_allocator *allocator;
    enum lzd_cpu cpu;
    struct lzd_buffer memory;
    struct lzd_positions nodes, young;
    uint16_t *near;
    uint32_t previous, near_until;
    int literal_price;
};
struct match {
    uint32_t length, distance;
    int gain;
};

static void *create(const struct lzd_allocator *allocator, enum lzd_cpu cpu) {
    struct trie *trie = lzd_allocate(allocator, 1, sizeof *trie);
    if (trie)
        *trie = (struct trie){.allocator = allocator, .cpu = cpu};
    return trie;
}

static void destroy(void *state) {
    struct trie *trie = state;
    if (!trie)
        return;
    lzd_buffer_release(trie->allocator, &trie->memory);
    lzd_release(trie->allocator, trie);
}

static uint64_t memory(uint32_t size, unsigned effort) {
    (void)effort;
    return (sizeof(uint32_t) << lzd_index_bits(size, 1, NODE_BITS)) +
           (sizeof(uint32_t) << lzd_index_bits(size, 1, YOUNG_BITS)) + (2 << NEAR_BITS);
}

static bool begin(void *state, uint32_t size, unsigned effort) {
    struct trie *trie = state;
    size_t bytes = (size_t)memory(size, effort);
    if (!lzd_buffer_reserve(trie->allocator, &trie->memory, bytes, 0, 0))
        return false;
    uint32_t *entries = memset(trie->memory.data, 0, bytes);
    unsigned node_bits = lzd_index_bits(size, 1, NODE_BITS),
             young_bits = lzd_index_bits(size, 1, YOUNG_BITS);
    trie->nodes = (struct lzd_positions){entries, 32 - node_bits};
    trie->young = (struct lzd_positions){entries + (1 << node_bits), 32 - young_bits};
    trie->near = (uint16_t *)(trie->young.entries + (1 << young_bits));
    trie->previous = trie->near_until = 0;
    return true;
}

LZD_INLINE uint16_t *near(struct trie *t, const uint8_t *s) {
    return &t->near[lzd_load32(s) * 0x9E3779B1u >> (32 - NEAR_BITS)];
}
LZD_INLINE uint64_t name_below(uint64_t key) { return key ^ key >> 29; }

LZD_INLINE uint32_t nearest_marked(struct trie *t, const uint8_t *text, uint32_t at,
                                   uint32_t left) {
    const uint8_t *s = text + at;
    uint64_t name = 0, key = key_of(0, lzd_load64(s), 4);
    uint32_t found, best = lzd_look_up(t->young, key, at);
    for (uint32_t depth = 0; depth < MAX_DEPTH && depth + 8 <= left;
         depth += 8, name = name_below(key), best = found) {
        uint64_t word = lzd_load64(s + depth);
        for (uint32_t set = MARKED(depth); set; set &= set - 1) {
            found = lzd_look_up(t->nodes, key_of(name, word, lzd_low_bit(set)), at);
            best = lzd_choose(lzd_is_distance(found, at), found, best);
        }
        key = key_of(name, word, 8);
        found = lzd_look_up(t->nodes, key, at);
        if (!lzd_is_distance(found, at))
            break;
    }
    return best;
}

LZD_INLINE void add_slot(struct trie *t, const uint8_t *text, uint32_t at, uint32_t end) {
    uint64_t name = 0, key = key_of(0, lzd_load64(text + at), 4);
    uint32_t start = t->previous, length = LZD_MIN(end - start, MAX_DEPTH);
    lzd_enter(t->young, key, at);
    t->previous = at;
#pragma GCC unroll 3
    for (uint32_t depth = 0; depth < length; depth += 8, name = name_below(key)) {
        uint64_t word = lzd_load64(text + start + depth);
        for (uint32_t set = MARKED(depth); set && depth + lzd_low_bit(set) <= length;
             set &= set - 1)
            lzd_enter(t->nodes, key_of(name, word, lzd_low_bit(set)), start);
        if (depth + 8 > length)
            break;
        lzd_enter(t->nodes, key = key_of(name, word, 8), start);
    }
}

LZD_INLINE void weigh(const struct lzd_halves *p, const struct trie *t, lzd_measure_fn *measure,
                      uint32_t at, uint32_t distance, uint32_t bits, struct match *best) {
    uint32_t length = (uint32_t)measure(p->text + at, p->text + at - distance, p->size - at);
    int gain = (int)(4 * length - bits);
    if (gain > best->gain && length >= 3 &&
        (int64_t)length * t->literal_price > (int)(bits + 3) * 16)
        *best = (struct match){length, distance, gain};
}

LZD_INLINE struct match search(const struct lzd_halves *p, struct trie *t, lzd_measure_fn *measure,
                               uint32_t at, int to_beat) {
    const uint8_t *s = p->text + at;
    struct match best = {.gain = to_beat};
    uint32_t factor = nearest_marked(t, p->text, at, p->size - at);
    for (; t->near_until < at; t->near_until++)
        *near(t, p->text + t->near_until) = (uint16_t)t->near_until;
    for (uint32_t i = 0; i < 3; i++)
        if (!((lzd_load32(s) ^ lzd_load32(s - p->recent[i])) << 8))
            weigh(p, t, measure, at, p->recent[i], 6 + i, &best);
    if (lzd_is_distance(factor, at))
        weigh(p, t, measure, at, factor, lzd_top_bit(factor) + 5, &best);
    uint32_t distance = (uint16_t)(at - *near(t, s));
    if (lzd_is_distance(distance, at) && lzd_load32(s) == lzd_load32(s - distance))
        weigh(p, t, measure, at, distance, lzd_top_bit(distance) + 8, &best);
    return best;
}

static int literal_price(const uint8_t *text, uint32_t size) {
    uint32_t counts[256] = {0}, total = 0;
    for (uint32_t i = 0; i < size; i += 13)
        counts[text[i]]++, total++;
    uint32_t sum = 0;
    for (uint32_t s = 0; s < 256; s++)
        sum += counts[s] * lzd_log2(counts[s] + !counts[s]);
    int bits = (int)((lzd_log2(total) - sum / total) * 16 / LZD_LOG_ONE);
    return bits < 16 ? 16 : bits < 48 ? bits : bits + 8;
}

LZD_INLINE void parse_with(struct trie *restrict t, lzd_measure_fn *measure,
                           struct lzd_halves *restrict p, uint32_t stop) {
    const uint8_t *text = p->text;
    uint32_t at = LZD_MAX(p->at, 1), end = LZD_MIN(stop, p->size - LZD_MIN(p->size, 4));
    if (at < end)
        t->literal_price = stop - at < 2048 ? 96 : literal_price(text + at, stop - at);
    t->near_until = LZD_MAX(t->near_until, at - LZD_MIN(at, 64));
    while (at < end) {
        struct match best = search(p, t, measure, at, -99);
        if (!best.length) {
            add_slot(t, text, at, at + 1);
            at += 1 + ((at - p->anchor) >> 8);
            continue;
        }
        while (best.length < LONG_ENOUGH && at + 1 < end) {
            struct match later = search(p, t, measure, at + 1, best.gain + 1);
            if (!later.length)
                break;
            add_slot(t, text, at, at + 1);
            at++, best = later;
        }
        uint32_t back = (uint32_t)lzd_measure_back(text, at, best.distance, at - p->anchor);
        at -= back, best.length += back;
        lzd_halves_add(p, at, best.length, best.distance);
        if (best.distance != p->recent[0]) {
            p->recent[2] = best.distance == p->recent[1] ? p->recent[2] : p->recent[1];
            p->recent[1] = p->recent[0], p->recent[0] = best.distance;
        }
        add_slot(t, text, at, at + best.length);
        at += best.length;
        if (best.length > 64)
            t->near_until = at - 32;
    }
    p->at = LZD_MAX(p->anchor, stop);
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static void parse_avx2(struct trie *trie, struct lzd_halves *halves,
                                       uint32_t stop) {
    parse_with(trie, lzd_measure_avx2, halves, stop);
}
#endif

static void parse(void *state, struct lzd_halves *halves, uint32_t stop,
                  const struct lzd_prices *prices) {
    struct trie *trie = state;
    (void)prices;
#ifdef LZD_TARGET_AVX2
    if (trie->cpu >= LZD_CPU_AVX2) {
        parse_avx2(trie, halves, stop);
        return;
    }
#endif
    parse_with(trie, lzd_measure, halves, stop);
}

const struct lzd_method lzd_factor_method = {create, destroy, begin, parse, memory};
