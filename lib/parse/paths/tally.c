/*
 * tally.c - prices learned from the halves made so far
 */
#include "parse/paths/tally.h"

#ifndef TUNE
#define TUNE(name, value) (value)
#endif

enum { UNIT = 256 };

/* The logarithm of a positive number, as a price. */
static uint32_t logarithm(uint32_t number) {
    static const uint8_t fractions[32] = {0,  1,  2,  2,  3,  4,  4,  5,  5,  6,  7,
                                          7,  8,  8,  9,  9,  10, 10, 11, 11, 11, 12,
                                          12, 13, 13, 14, 14, 14, 15, 15, 15, 16};
    unsigned top = lzd_top_bit(number);
    return top * LZD_BIT + fractions[(uint64_t)number << 5 >> top & 31];
}

static uint32_t sum(const uint32_t *counts, size_t size) {
    uint32_t total = 0;
    for (size_t i = 0; i < size; i++)
        total += counts[i];
    return total;
}

static void fade(uint32_t *counts, size_t size, uint32_t most) {
    for (uint32_t total = sum(counts, size); total > most; total -= total / 4)
        for (size_t i = 0; i < size; i++)
            counts[i] -= (counts[i] + 3) / 4;
}

/* Price counts, to which `prior` is added in proportion, as `weight` more of them. */
static void price(const uint32_t *counts, const uint32_t *prior, size_t size, uint32_t weight,
                  uint16_t *prices) {
    uint64_t scale = ((uint64_t)weight * UNIT << 24) / (sum(prior, size) + 1);
    uint32_t whole = logarithm((sum(counts, size) + weight) * UNIT + 1);
    for (size_t i = 0; i < size; i++) {
        uint32_t bits =
            whole - logarithm(counts[i] * UNIT + (uint32_t)(prior[i] * scale >> 24) + 1);
        prices[i] = (uint16_t)LZD_MIN(LZD_MAX(bits, TUNE(MINP, 16)), TUNE(MAXP, 12) * LZD_BIT);
    }
}

void lzd_tally_sample(struct lzd_tally *tally, const uint8_t *text, uint32_t size) {
    memset(tally->sample, 0, sizeof tally->sample);
    for (uint32_t i = 0, step = size / 2048 | 1; i < size; i += step)
        tally->sample[text[i]]++;
}

static void price_tokens(struct lzd_tally *tally, uint32_t at, struct lzd_prices *prices) {
    uint32_t prior[LZD_RUN_CLASSES][LZD_SOURCES];
    uint16_t bits[LZD_RUN_CLASSES][LZD_SOURCES];
    unsigned top = lzd_top_bit(at + 1024);
    for (unsigned s = 0; s < LZD_SOURCES; s++) {
        unsigned bucket = s % LZD_PRICED_BUCKETS;
        uint32_t weight = (uint32_t)(s >= LZD_FIRST_RECENT ? TUNE(PREC, 4)
                                     : s / LZD_PRICED_BUCKETS == LZD_NAMED_DISTANCE
                                         ? (bucket >= 6 && bucket <= top) * TUNE(PDIS, 4)
                                         : (bucket >= 2 && bucket < top) *
                                               (s < LZD_PRICED_BUCKETS ? 4 : TUNE(PIMP, 4)));
        for (unsigned c = 0; c < LZD_RUN_CLASSES; c++)
            prior[c][s] = weight * (c ? 1 : 2);
    }
    fade(tally->tokens[0], LZD_RUN_CLASSES * LZD_SOURCES, TUNE(FADE, 8000));
    price(tally->tokens[0], prior[0], LZD_RUN_CLASSES * LZD_SOURCES, TUNE(WTOK, 256), bits[0]);
    for (unsigned c = 0; c < LZD_RUN_CLASSES; c++) {
        for (unsigned s = 0; s < LZD_FIRST_RECENT; s++)
            prices->source[c][s / LZD_PRICED_BUCKETS][s % LZD_PRICED_BUCKETS] =
                (uint16_t)(bits[c][s] + s % LZD_PRICED_BUCKETS * LZD_BIT + TUNE(BIAS, 0) -
                           (unsigned)(s / 32 == 1 || s / 32 == 2) * TUNE(BIMP, 0));
        memcpy(prices->recent[c], &bits[c][LZD_FIRST_RECENT], sizeof prices->recent[c]);
    }
}

void lzd_tally_price(struct lzd_tally *tally, uint32_t at, struct lzd_prices *prices) {
    prices->max_gap = (1 << 20) - 256;
    prices->recent_count = LZD_PRICED_RECENT;
    prices->move_to_front = false;
    prices->literal_after = NULL;
    price_tokens(tally, at, prices);
    uint32_t prior[256] = {0};
    for (uint32_t i = 2; i < 256; i++)
        prior[i] = (1 << 20) / ((i + 4) * (i + 4));
    fade(tally->runs, LZD_PRICED_RUNS, TUNE(FADE, 8000) / 2);
    price(tally->runs, prior, LZD_PRICED_RUNS, 32, prices->run);
    prices->run[0] = prices->run[1] = 0;
    fade(tally->lengths, LZD_PRICED_LENGTHS, TUNE(FADE, 8000));
    price(tally->lengths, prior, LZD_PRICED_LENGTHS, TUNE(WLEN, 128), prices->length);
    memcpy(prices->recent_length, prices->length, sizeof prices->length);
    fade(tally->literals, 256, TUNE(FADEL, 16000));
    price(tally->literals, tally->sample, 256, TUNE(WLIT, 256), prices->literal);
}
