/*
 * statistics.c - the prices of coding 5, learned from the matches made so far
 *
 * A symbol's price is the logarithm of its share of the recent counts, within the limits of a
 * Huffman code. A guess is added to the counts. It rules at the start of a block, and later keeps
 * a symbol that has gone out of use from being priced out for good. O(symbols) time.
 */
#include "match/optimal/statistics.h"

#include "match/literals.h"

enum {
    LEAST_PRICE = LZD_BIT,
    MOST_PRICE = 12 * LZD_BIT,
    MOST_GAP = (1 << 20) - 16,
    TOKENS = LZD_RUN_CLASSES * LZD_COUNTED_SOURCES,
    BYTES = 256,

    /* Counts fade when there are more than so many, which is about a chunk's worth. */
    TOKEN_MEMORY = 8000,
    RUN_MEMORY = 4000,
    LENGTH_MEMORY = 8000,
    LITERAL_MEMORY = 16000,

    /* A guess weighs as much as so many counts. */
    TOKEN_GUESS = 64,
    RUN_GUESS = 32,
    LENGTH_GUESS = 512,
    LITERAL_GUESS = 256,

    /*
     * A recent distance is priced above its cost. Each use pushes another out of the list, and a
     * parse that takes every short one finds them ever cheaper and never gets out of the habit.
     */
    RECENT_TOLL = 5 * LZD_BIT / 4,
    LONG_RUN_BITS = 5,    /* tell apart the runs that are counted as one */
    EARLY_LITERALS = 1024 /* These cost about a bit more, as their code is unfit or not paid for. */
};

/* ---- Counts to prices ---- */

LZD_INLINE uint32_t sum(const uint32_t *counts, size_t size) {
    uint32_t total = 0;
    for (size_t i = 0; i < size; i++)
        total += counts[i];
    return total;
}

LZD_INLINE void fade(uint32_t *counts, size_t size) {
    for (size_t i = 0; i < size; i++)
        counts[i] -= (counts[i] + 3) / 4;
}

LZD_INLINE void fade_to(uint32_t *counts, size_t size, uint32_t most) {
    while (sum(counts, size) > most)
        fade(counts, size);
}

LZD_INLINE void price(const uint32_t *counts, const uint32_t *guess, size_t size,
                      uint32_t guess_weight, uint16_t *prices) {
    enum { PARTS = 256, SCALE_BITS = 24 }; /* A count is split into parts, to add a guess to. */
    uint64_t scale = ((uint64_t)guess_weight * PARTS << SCALE_BITS) / (sum(guess, size) + 1);
    uint32_t whole = (sum(counts, size) + guess_weight) * PARTS, whole_bits = lzd_log2(whole);
    for (size_t i = 0; i < size; i++) {
        uint32_t share = counts[i] * PARTS + (uint32_t)(guess[i] * scale >> SCALE_BITS);
        uint32_t bits = share <= whole >> MOST_PRICE / LZD_BIT
                            ? MOST_PRICE
                            : (whole_bits - lzd_log2(share)) / (LZD_LOG_ONE / LZD_BIT);
        prices[i] = (uint16_t)LZD_MAX(bits, LEAST_PRICE);
    }
}

/* ---- Copies ---- */

/* Every bucket that can occur so early in a block is as likely as another of its kind. */
static void guess_tokens(uint32_t at, uint32_t guess[TOKENS]) {
    enum { RECENT_WEIGHT = 2, LIKELY_MORE_TEXT = 1024 };
    static const uint8_t naming_weights[LZD_NAMINGS] = {4, 1, 1, 2};
    static const uint8_t run_weights[LZD_RUN_CLASSES] = {2, 1, 1};
    unsigned top = lzd_top_bit((uint64_t)at + LIKELY_MORE_TEXT);
    for (unsigned run = 0; run < LZD_RUN_CLASSES; run++) {
        for (unsigned naming = 0; naming < LZD_NAMINGS; naming++) {
            bool is_distance = naming == LZD_NAMED_DISTANCE;
            unsigned first =
                lzd_top_bit(1 + (is_distance ? LZD_PRICED_DISTANCE_BIAS : LZD_PRICED_GAP_BIAS));
            uint32_t weight = (uint32_t)run_weights[run] * naming_weights[naming];
            for (unsigned bucket = 0; bucket < LZD_PRICED_BUCKETS; bucket++)
                *guess++ = bucket >= first && bucket < top + is_distance ? weight : 0;
        }
        for (unsigned i = LZD_FIRST_RECENT_TOKEN; i < LZD_COUNTED_SOURCES; i++)
            *guess++ = (uint32_t)run_weights[run] * RECENT_WEIGHT;
    }
}

static void price_tokens(struct lzd_statistics *statistics, uint32_t at,
                         struct lzd_prices *prices) {
    uint32_t guess[TOKENS];
    uint16_t tokens[TOKENS];
    guess_tokens(at, guess);
    fade_to(statistics->tokens, TOKENS, TOKEN_MEMORY);
    price(statistics->tokens, guess, TOKENS, TOKEN_GUESS, tokens);
    const uint16_t *token = tokens;
    for (unsigned run = 0; run < LZD_RUN_CLASSES; run++) {
        for (unsigned naming = 0; naming < LZD_NAMINGS; naming++)
            for (unsigned bucket = 0; bucket < LZD_PRICED_BUCKETS; bucket++)
                prices->source[run][naming][bucket] = (uint16_t)(*token++ + bucket * LZD_BIT);
        for (unsigned rank = 0; rank < LZD_PRICED_RECENT; rank++)
            for (unsigned same = 0; same < 2; same++)
                prices->recent[run][rank][same] = (uint16_t)(*token++ + RECENT_TOLL);
    }
}

/* The guess for both falls with the square of the value. */
static void price_runs_and_lengths(struct lzd_statistics *statistics, struct lzd_prices *prices) {
    enum { SCALE = 1 << 20, OFFSET = 4, RARITY_OF_SHORTEST = 8 };
    uint32_t guess[LZD_PRICED_LENGTHS];
    guess[0] = guess[1] = 0;
    for (uint32_t value = 2; value < LZD_PRICED_LENGTHS; value++)
        guess[value] = SCALE / ((value + OFFSET) * (value + OFFSET));
    fade_to(statistics->runs, LZD_PRICED_RUNS, RUN_MEMORY);
    price(statistics->runs, guess, LZD_PRICED_RUNS, RUN_GUESS, prices->run);
    prices->run[0] = prices->run[1] = 0; /* The token says so much. */
    prices->run[LZD_PRICED_RUNS - 1] += LONG_RUN_BITS * LZD_BIT;

    guess[2] /= RARITY_OF_SHORTEST;
    fade_to(statistics->lengths, LZD_PRICED_LENGTHS, LENGTH_MEMORY);
    price(statistics->lengths, guess, LZD_PRICED_LENGTHS, LENGTH_GUESS, prices->length);
    memcpy(prices->recent_length, prices->length, sizeof prices->length);
}

/* ---- Literals ---- */

void lzd_statistics_sample(struct lzd_statistics *statistics, const uint8_t *text, uint32_t size) {
    enum { SAMPLE_SIZE = 2048 };
    memset(statistics->sample, 0, sizeof statistics->sample);
    for (uint32_t i = 0, step = size / SAMPLE_SIZE | 1; i < size; i += step)
        statistics->sample[text[i]]++;
}

static void price_literals(struct lzd_statistics *statistics, struct lzd_prices *prices) {
    uint32_t counts[BYTES], total;
    while ((total = sum(statistics->literals, BYTES) + sum(statistics->firsts, BYTES)) >
           LITERAL_MEMORY)
        fade(statistics->literals, BYTES), fade(statistics->firsts, BYTES),
            fade(statistics->differences, BYTES);
    prices->has_differences = lzd_suits_differences(statistics->firsts, statistics->differences);
    memcpy(counts, statistics->literals, sizeof counts);
    if (prices->has_differences)
        price(statistics->differences, statistics->differences, BYTES, 1, prices->difference);
    else
        for (size_t byte = 0; byte < BYTES; byte++)
            counts[byte] += statistics->firsts[byte];
    price(counts, statistics->sample, BYTES, LITERAL_GUESS, prices->literal);
    uint32_t extra = LZD_BIT * EARLY_LITERALS / (EARLY_LITERALS + total);
    for (size_t byte = 0; byte < BYTES; byte++)
        prices->literal[byte] = (uint16_t)(prices->literal[byte] + extra);
}

void lzd_statistics_price(struct lzd_statistics *statistics, uint32_t at,
                          struct lzd_prices *prices) {
    prices->max_gap = MOST_GAP;
    prices->recent_count = LZD_PRICED_RECENT;
    prices->move_to_front = false;
    prices->literal_after = NULL;
    price_tokens(statistics, at, prices);
    price_runs_and_lengths(statistics, prices);
    price_literals(statistics, prices);
}
