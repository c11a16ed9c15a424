/*
 * tally.c - the prices of coding 5, learned from the halves made so far
 *
 * A symbol's price is the logarithm of its share of the recent counts, within the limits of a
 * Huffman code. A guess is added to the counts. It rules at the start of a block, and later keeps
 * a symbol that has gone out of use from being priced out for good. O(symbols) time.
 */
#include "parse/paths/tally.h"

#include "base/logarithm.h"
#include "parse/paths/slots.h"

enum {
    UNIT = 256, /* Guesses are in such parts of a count. */
    MOST_GAP = (1 << 20) - 16,
    SAMPLE_SIZE = 2048,
    TOKENS = LZD_RUN_CLASSES * LZD_TALLIED_SOURCES
};
#define LEAST_PRICE 16
#define MOST_PRICE (12 * 16)

/* The counts fade once their sum is above `memory`. The guess weighs as much as `weight` more. */
struct blend {
    uint32_t memory, weight;
};

static uint32_t sum(const uint32_t *counts, size_t size) {
    uint32_t total = 0;
    for (size_t i = 0; i < size; i++)
        total += counts[i];
    return total;
}

LZD_INLINE void price(uint32_t *counts, const uint32_t *guess, size_t size, struct blend blend,
                      uint16_t *prices) {
    enum { SCALE_BITS = 24 };
    uint32_t total;
    while ((total = sum(counts, size)) > blend.memory)
        for (size_t i = 0; i < size; i++)
            counts[i] -= (counts[i] + 3) / 4;
    uint64_t scale = ((uint64_t)blend.weight * UNIT << SCALE_BITS) / (sum(guess, size) + 1);
    uint32_t whole = (total + blend.weight) * UNIT, whole_bits = lzd_log2(whole);
    for (size_t i = 0; i < size; i++) {
        uint32_t part = counts[i] * UNIT + (uint32_t)(guess[i] * scale >> SCALE_BITS);
        prices[i] = part <= whole >> MOST_PRICE / LZD_BIT ? MOST_PRICE
                    : part >= whole >> LEAST_PRICE / LZD_BIT
                        ? LEAST_PRICE
                        : (uint16_t)((whole_bits - lzd_log2(part)) / (LZD_LOG_ONE / LZD_BIT));
    }
}

void lzd_tally_sample(struct lzd_tally *tally, const uint8_t *text, uint32_t size) {
    memset(tally->sample, 0, sizeof tally->sample);
    for (uint32_t i = 0, step = size / SAMPLE_SIZE | 1; i < size; i += step)
        tally->sample[text[i]]++;
}

/* Every token that can occur so early in a block is as likely as any other with its run. */
static void guess_tokens(uint32_t at, uint32_t *guess) {
    unsigned top = lzd_top_bit((uint64_t)at + 1024);
    for (unsigned source = 0; source < LZD_TALLIED_SOURCES; source++) {
        unsigned bucket = source % LZD_PRICED_BUCKETS, naming = source / LZD_PRICED_BUCKETS;
        uint32_t w = source >= LZD_FIRST_RECENT_TOKEN ? 4
                     : naming == LZD_NAMED_DISTANCE   ? (bucket >= 6 && bucket <= top ? 4 : 0U)
                                                      : (bucket >= 2 && bucket < top ? 4 : 0U);
        guess[source] = 4 * w, guess[LZD_TALLIED_SOURCES + source] = 2 * w;
        guess[2 * LZD_TALLIED_SOURCES + source] = 2 * w;
    }
}

static void price_tokens(struct lzd_tally *tally, uint32_t at, struct lzd_prices *prices) {
    uint32_t guess[TOKENS];
    uint16_t tokens[TOKENS];
    guess_tokens(at, guess);
    price(tally->tokens, guess, TOKENS, (struct blend){8000, 256}, tokens);
    for (unsigned run = 0; run < LZD_RUN_CLASSES; run++) {
        const uint16_t *token = tokens + run * LZD_TALLIED_SOURCES;
        for (unsigned naming = 0; naming < LZD_NAMINGS; naming++)
            for (unsigned bucket = 0; bucket < LZD_PRICED_BUCKETS; bucket++)
                prices->source[run][naming][bucket] = (uint16_t)(*token++ + bucket * LZD_BIT);
        for (unsigned i = 0; i < 2 * LZD_PRICED_RECENT; i++)
            prices->recent[run][i / 2][i % 2] = (uint16_t)(*token++ + 24);
    }
}

static void price_runs_and_lengths(struct lzd_tally *tally, struct lzd_prices *prices) {
    uint32_t guess[LZD_PRICED_LENGTHS] = {0};
    for (uint32_t i = 2; i < LZD_PRICED_LENGTHS; i++)
        guess[i] = (1U << 20) / ((i + 4) * (i + 4));
    price(tally->runs, guess, LZD_PRICED_RUNS, (struct blend){4000, 32}, prices->run);
    prices->run[0] = prices->run[1] = 0;
    prices->run[LZD_PRICED_RUNS - 1] += 5 * LZD_BIT;
    price(tally->lengths, guess, LZD_PRICED_LENGTHS, (struct blend){8000, 128}, prices->length);
    memcpy(prices->recent_length, prices->length, sizeof prices->length);
}

void lzd_tally_price(struct lzd_tally *tally, uint32_t at, struct lzd_prices *prices) {
    prices->max_gap = MOST_GAP;
    prices->recent_count = LZD_PRICED_RECENT;
    prices->move_to_front = false;
    prices->literal_after = NULL;
    price_tokens(tally, at, prices);
    price_runs_and_lengths(tally, prices);
    price(tally->literals, tally->sample, 256, (struct blend){16000, 256}, prices->literal);
}
