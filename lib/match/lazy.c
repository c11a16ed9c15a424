/*
 * lazy.c - an LZ77 matcher with lazy matching
 *
 * A position's candidates are the latest slot with its longest known prefix, a near position and
 * the recent distances. The best is taken, for as long as it agrees, unless the next position has a
 * better one. No trie is kept, and no factor's end.
 *
 * The time goes in cache misses and wrong guesses at branches. So two positions are weighed at
 * once, and their entries are fetched before they are needed. O(1) time for each byte.
 */
#include "match/lazy.h"

#include "match/offers.h"
#include "match/prefixes.h"

enum {
    TABLE_BITS = 19,
    RUN_ON = 12,       /* A copy's start is entered under prefixes so much longer than the copy, */
    FROM_LITERAL = 16, /* and the start of its literals under those of up to so many bytes. */
    FAR_FROM_END = LZD_LONGEST_PREFIX + 2
};

struct lazy {
    enum lzd_cpu cpu;
    struct lzd_prefix_table prefixes;
    struct lzd_near near;
    _Alignas(LZD_CACHE_LINE) uint8_t tables[];
};

static size_t table_size(uint32_t size) {
    return (sizeof(uint32_t) << lzd_index_bits(size, 1, TABLE_BITS)) + LZD_CACHE_LINE;
}

static size_t memory(const struct lzd_parse_job *job) {
    return sizeof(struct lazy) + table_size(job->size) + lzd_near_size(job->size);
}

static void begin(void *state, const struct lzd_parse_job *job) {
    struct lazy *lazy = state;
    unsigned bits = lzd_index_bits(job->size, 1, TABLE_BITS);
    uint32_t *entries = memset(lazy->tables, 0, table_size(job->size));
    *lazy = (struct lazy){job->cpu,
                          {{entries, 32 - bits}, 1U << bits},
                          lzd_near_begin(lazy->tables + table_size(job->size), job->size)};
}

/* ---- A copy ---- */

LZD_INLINE void prefetch_search(const struct lzd_matching *matching,
                                struct lzd_prefix_table prefixes, uint32_t at) {
    lzd_prefix_table_prefetch(&prefixes, matching->matches.text + at);
    lzd_near_prefetch_slot(&matching->near, matching->matches.text, at);
}

LZD_INLINE uint32_t find_slot(const struct lzd_matching *matching, struct lzd_prefix_table prefixes,
                              uint32_t at) {
    const uint8_t *text = matching->matches.text;
    uint32_t room = matching->is_near_end ? matching->matches.size - at : LZD_LONGEST_PREFIX;
    return lzd_prefix_table_find(&prefixes, text, at, room,
                                 lzd_near_slot(&matching->near, text, at));
}

LZD_INLINE uint64_t best_offer(const struct lzd_matching *matching, uint32_t at, uint32_t slot) {
    slot = lzd_or_recent(matching, slot, at);
    return lzd_if_it_pays(matching,
                          lzd_weigh_slot(matching, lzd_weigh_near(matching, at), at, slot));
}

/* Returns where the copy ends. */
LZD_INLINE uint32_t take_copy(struct lzd_matching *matching, struct lzd_prefix_table prefixes,
                              uint32_t at, uint64_t offer) {
    struct lzd_matches *matches = &matching->matches;
    const uint8_t *text = matches->text;
    uint32_t distance = (uint32_t)offer, end = at + lzd_offer_length(offer),
             anchor = matches->anchor;
    if (LZD_UNLIKELY(end - at == LZD_COMPARED))
        end += lzd_measure_at(matching, end, distance, matches->size - end);
    prefetch_search(matching, prefixes, end);
    prefetch_search(matching, prefixes, end + 1);

    uint32_t start = lzd_near_take_copy(&matching->near, matches, at, end, distance);
    lzd_prefix_table_enter(&prefixes, text, start, LZD_MIN(end + RUN_ON, matches->size) - start);
    if (start > anchor)
        lzd_prefix_table_enter(&prefixes, text, anchor, LZD_MIN(end - anchor, FROM_LITERAL));
    lzd_near_note_copy(&matching->near, matches, at, end);
    return end;
}

/* ---- A stretch ---- */

/* Parse from `at` until it reaches `end`, and return where it then stands. */
LZD_INLINE uint32_t parse_to(struct lzd_matching *matching, struct lzd_prefix_table prefixes,
                             uint32_t at, uint32_t end) {
    const uint8_t *text = matching->matches.text;
    while (at < end) {
        prefetch_search(matching, prefixes, at + 2);
        uint32_t slot = find_slot(matching, prefixes, at),
                 next_slot = find_slot(matching, prefixes, at + 1);
        uint64_t offer = best_offer(matching, at, slot),
                 next = best_offer(matching, at + 1, next_slot);
        if ((offer | next) == 0) {
            at = lzd_take_literals(matching, at);
            continue;
        }
        while (lzd_offer_gain(next) > lzd_offer_gain(offer)) {
            lzd_near_note_literal(&matching->near, text, at++);
            offer = next;
            if (lzd_offer_length(offer) == LZD_COMPARED || at >= end)
                break;
            next = best_offer(matching, at + 1, find_slot(matching, prefixes, at + 1));
        }
        at = take_copy(matching, prefixes, at, offer);
    }
    return at;
}

/* It works on copies, which the compiler can keep in registers. */
LZD_INLINE void parse_with(const struct lazy *lazy, lzd_compare_fn *compare, bool is_near_end,
                           struct lzd_matches *matches, uint32_t stop) {
    struct lzd_matching matching = {lazy->near, *matches, compare, is_near_end};
    uint32_t margin = is_near_end ? LZD_NEAR_KEY : FAR_FROM_END;
    uint32_t end = LZD_MIN(stop, matches->size - LZD_MIN(matches->size, margin));
    uint32_t at = parse_to(&matching, lazy->prefixes, LZD_MAX(matches->at, 1), end);
    *matches = matching.matches;
    matches->at = LZD_MAX(matches->anchor, LZD_MIN(at, stop));
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static void parse_avx2(const struct lazy *lazy, struct lzd_matches *matches,
                                       uint32_t stop) {
    parse_with(lazy, lzd_compare_avx2, false, matches, stop);
}
#endif

static void parse(void *state, struct lzd_matches *matches, uint32_t stop,
                  const struct lzd_prices *prices) {
    struct lazy *lazy = state;
    (void)prices;
    lzd_near_price_literals(&lazy->near, matches, stop);
#ifdef LZD_TARGET_AVX2
    if (lazy->cpu >= LZD_CPU_AVX2)
        parse_avx2(lazy, matches, stop);
    else
#endif
        parse_with(lazy, lzd_compare, false, matches, stop);
    if (matches->at < stop)
        parse_with(lazy, lzd_compare, true, matches, stop);
    matches->at = LZD_MAX(matches->at, stop);
}

const struct lzd_method lzd_lazy_method = {memory, begin, parse};
