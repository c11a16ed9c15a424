/*
 * literals.h - what a literal is likely to cost, so that a copy is taken only where it is cheaper
 *
 * Literals are the odd bytes of a text, and often far dearer than its bytes at large. So the price
 * is the entropy of the latest literals, made up with bytes of the text where those are few.
 */
#ifndef LZD_MATCH_LITERALS_H
#define LZD_MATCH_LITERALS_H

#include "base/entropy.h"
#include "match/matches.h"

enum {
    LZD_PRICE_ONE = 16, /* a bit */
    LZD_USUAL_LITERAL_PRICE = 6 * LZD_PRICE_ONE
};

enum { LZD_LITERAL_SAMPLE = 384 };

/* Count the first few literals of the chunk's latest runs. Returns their number. */
static inline uint32_t lzd_sample_literals(const struct lzd_matches *matches, uint32_t count[256]) {
    enum { MOST_MATCHES = 512, PER_RUN = 4 };
    uint32_t at = matches->anchor, first = matches->count - LZD_MIN(matches->count, MOST_MATCHES);
    uint32_t total = 0;
    for (uint32_t i = matches->count; i-- > first && total < LZD_LITERAL_SAMPLE;) {
        at -= matches->length[i] + matches->run[i];
        for (uint32_t k = 0; k < PER_RUN; k++)
            count[matches->text[at + k]] += k < matches->run[i];
        total += LZD_MIN(matches->run[i], PER_RUN);
    }
    return total;
}

/* The price for the stretch up to `stop`; or `latest`, if there is too little to go by. */
static inline uint32_t lzd_literal_price(const struct lzd_matches *matches, uint32_t stop,
                                         uint32_t latest) {
    enum { LEAST_SIZE = 1024, FEW = LZD_LITERAL_SAMPLE / 4 };
    uint32_t size = stop - matches->at;
    if (size < LEAST_SIZE || (matches->at > 0 && matches->at == matches->start))
        return latest;
    uint32_t count[256] = {0}, total = lzd_sample_literals(matches, count);
    uint32_t wanted = FEW + (matches->count < FEW ? LZD_LITERAL_SAMPLE : 0);
    for (uint32_t i = 0; total < wanted; total++, i += size / (2 * LZD_LITERAL_SAMPLE) | 1)
        count[matches->text[matches->at + i % size]]++;
    uint32_t rate = lzd_source_rate(lzd_entropy_of(count));
    return LZD_MAX(rate * LZD_PRICE_ONE / LZD_LOG_ONE, LZD_PRICE_ONE);
}

enum { LZD_LEAST_FIRSTS = 128 };

/* Whether runs' first literals are clearly cheaper as differences, which coding 5 can hold. */
static inline bool lzd_suits_differences(const uint32_t firsts[256],
                                         const uint32_t differences[256]) {
    enum { MARGIN = LZD_LOG_ONE / 4 };
    struct lzd_entropy plain = lzd_entropy_of(firsts), changed = lzd_entropy_of(differences);
    return LZD_MIN(plain.total, changed.total) >= LZD_LEAST_FIRSTS &&
           lzd_entropy_rate(changed) + MARGIN < lzd_entropy_rate(plain);
}

#endif
