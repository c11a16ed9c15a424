/*
 * probe.c - the LZ77 matcher of the low levels: the latest position that began with the same few
 * bytes
 *
 * There are one or two hash tables, by keys of fixed lengths. The positions at which the parser
 * stands are entered, and three within each copy, so most sources are the starts of slots. The
 * longer nothing matches, the longer the steps. O(1) time for each byte.
 */
#include "match/probe.h"

#include "match/literals.h"
#include "match/positions.h"

struct shape {
    unsigned short_key, short_bits, long_bits; /* long_bits is 0 for one table. */
    unsigned patience; /* The step grows by 1 for every 2^patience literals. */
    bool weighs;       /* Pass over copies that cost more than their literals. */
};

static const struct shape shapes[LZD_PROBE_EFFORTS] = {
    [LZD_PROBE_HASTY] = {7, 15, 0, 5, false},
    [LZD_PROBE_QUICK] = {7, 16, 0, 5, false},
    [LZD_PROBE_TWICE] = {5, 15, 16, 6, true},
    [LZD_PROBE_WIDE] = {5, 16, 18, 7, true},
};

enum { LEAST_COPY = 4, LOOKED_AT = LZD_WORD + 1 };

struct probes {
    enum lzd_cpu cpu;
    enum lzd_probe_effort effort;
    struct lzd_positions by_short, by_long;
    uint32_t literal_price;
    _Alignas(LZD_CACHE_LINE) uint32_t entries[];
};

static size_t memory(const struct lzd_parse_job *job) {
    return sizeof(struct probes) +
           (sizeof(uint32_t) << lzd_index_bits(job->size, 1, shapes[job->effort].short_bits)) +
           (sizeof(uint32_t) << lzd_index_bits(job->size, 1, shapes[job->effort].long_bits));
}

static void begin(void *state, const struct lzd_parse_job *job) {
    struct probes *probes = memset(state, 0, memory(job));
    unsigned short_bits = lzd_index_bits(job->size, 1, shapes[job->effort].short_bits);
    unsigned long_bits = lzd_index_bits(job->size, 1, shapes[job->effort].long_bits);
    *probes = (struct probes){job->cpu,
                              (enum lzd_probe_effort)job->effort,
                              {probes->entries, 32 - short_bits},
                              {probes->entries + (1 << short_bits), 32 - long_bits},
                              LZD_USUAL_LITERAL_PRICE};
}

LZD_INLINE void enter(const struct probes *probes, struct shape shape, const uint8_t *text,
                      size_t at) {
    uint64_t word = lzd_load64(text + at);
    lzd_enter(probes->by_short, lzd_hash_word(word, shape.short_key), (uint32_t)at);
    if (shape.long_bits)
        lzd_enter(probes->by_long, lzd_hash_word(word, LZD_WORD), (uint32_t)at);
}

/* Enter `at`, and return what stood in its place. */
LZD_INLINE uint32_t probe(const struct probes *probes, struct shape shape, const uint8_t *text,
                          size_t at) {
    uint64_t word = lzd_load64(text + at);
    uint32_t distance =
        lzd_exchange(probes->by_short, lzd_hash_word(word, shape.short_key), (uint32_t)at);
    if (!shape.long_bits)
        return distance;
    uint32_t other = lzd_exchange(probes->by_long, lzd_hash_word(word, LZD_WORD), (uint32_t)at);
    return lzd_choose(lzd_is_distance(other, at), other, distance);
}

/* Whether a copy is likely to be cheaper than its literals. */
LZD_INLINE bool pays(const struct probes *probes, size_t length, size_t distance, size_t last) {
    enum { REPEAT_COST = 4, NEW_COST = 9 }; /* in bits, beside the raw ones */
    size_t cost = lzd_choose(distance == last, REPEAT_COST, lzd_top_bit(distance) + NEW_COST);
    return length * probes->literal_price > cost * LZD_PRICE_ONE;
}

/* Both positions of a round are probed before either is tested, so that their misses overlap. */
LZD_INLINE void parse_with(const struct probes *given, struct shape shape, lzd_compare_fn *compare,
                           struct lzd_matches *matches, uint32_t stop) {
    const struct probes probes = *given;
    const uint8_t *text = matches->text;
    size_t at = LZD_MAX(matches->at, 1), anchor = matches->anchor, count = matches->count;
    size_t last = matches->recent[0];
    const size_t size = matches->size, end = LZD_MIN(stop, size - LZD_MIN(size, LOOKED_AT));
    while (at < end) {
        size_t distance = probe(&probes, shape, text, at);
        size_t next = probe(&probes, shape, text, at + 1);
        if (lzd_load32(text + at + 1 - last) == lzd_load32(text + at + 1)) {
            at++, distance = last;
        } else if (!lzd_is_distance(distance, at)) {
            if (!lzd_is_distance(next, at)) {
                at += 2 + lzd_skip_after(at - anchor, shape.patience);
                continue;
            }
            at++, distance = next;
        }
        size_t length = lzd_measure(compare, text + at, text + at - distance, size - at);
        if (LZD_UNLIKELY(length < LEAST_COPY ||
                         (shape.weighs && !pays(&probes, length, distance, last)))) {
            at++;
            continue;
        }
        size_t back = lzd_measure_back(text, at, distance, at - anchor), inside = at + 2;
        matches->run[count] = (uint32_t)(at - back - anchor);
        matches->length[count] = (uint32_t)(length + back);
        matches->distance[count++] = (uint32_t)(last = distance);
        anchor = at += length;
        if (LZD_LIKELY(at < end)) {
            enter(&probes, shape, text, inside);
            enter(&probes, shape, text, at - 2);
            enter(&probes, shape, text, at - 1);
        }
    }
    matches->count = (uint32_t)count;
    matches->anchor = (uint32_t)anchor;
    matches->at = LZD_MAX(matches->anchor, stop);
    matches->recent[0] = (uint32_t)last;
}

LZD_INLINE void parse_by_effort(const struct probes *probes, lzd_compare_fn *compare,
                                struct lzd_matches *matches, uint32_t stop) {
    if (probes->effort == LZD_PROBE_HASTY)
        parse_with(probes, shapes[LZD_PROBE_HASTY], compare, matches, stop);
    else if (probes->effort == LZD_PROBE_QUICK)
        parse_with(probes, shapes[LZD_PROBE_QUICK], compare, matches, stop);
    else if (probes->effort == LZD_PROBE_TWICE)
        parse_with(probes, shapes[LZD_PROBE_TWICE], compare, matches, stop);
    else
        parse_with(probes, shapes[LZD_PROBE_WIDE], compare, matches, stop);
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static void parse_avx2(const struct probes *probes, struct lzd_matches *matches,
                                       uint32_t stop) {
    parse_by_effort(probes, lzd_compare_avx2, matches, stop);
}
#endif

static void parse(void *state, struct lzd_matches *matches, uint32_t stop,
                  const struct lzd_prices *prices) {
    struct probes *probes = state;
    (void)prices;
    if (shapes[probes->effort].weighs)
        probes->literal_price = lzd_literal_price(matches, stop, probes->literal_price);
#ifdef LZD_TARGET_AVX2
    if (probes->cpu >= LZD_CPU_AVX2) {
        parse_avx2(probes, matches, stop);
        return;
    }
#endif
    parse_by_effort(probes, lzd_compare, matches, stop);
}

const struct lzd_method lzd_probe_method = {memory, begin, parse};
