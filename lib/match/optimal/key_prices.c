/*
 * key_prices.c - prices in the forms that the search adds up
 *
 * A coding charges for a run when it ends. The search keeps one path to each position, and so must
 * compare a path in mid run with one that has just copied. To be fair to both, each literal pays
 * for the news that the run has lasted so long, and the copy pays the rest, which may be a refund:
 *
 *     go_on[0] + ... + go_on[r - 1] = -log P(run >= r)
 *     go_on[0] + ... + go_on[r - 1] + stop[r] = the coding's price for a run of r
 *
 * The chances are worked back from the prices. The sum of a whole match is the coding's own.
 */
#include "match/optimal/key_prices.h"

#include "base/logarithm.h"

enum {
    CERTAIN_BITS = 20,        /* A chance is a fraction of 2 to this power. */
    UNSEEN = 12 * LZD_BIT,    /* A coding that gives a token this price has not met it. */
    RUNS_PRICED_AS_LAST = 32, /* how many the last listed run stands for */
    USED_BUCKETS = 26
};

static uint32_t chance_of(int price) {
    static const uint16_t fractions[LZD_BIT] = {256, 245, 235, 225, 215, 206, 197, 189,
                                                181, 173, 166, 159, 152, 146, 140, 134};
    unsigned cost = (unsigned)LZD_MIN(LZD_MAX(price, 0), CERTAIN_BITS * LZD_BIT);
    return (uint32_t)fractions[cost % LZD_BIT] << (CERTAIN_BITS - 8) >> cost / LZD_BIT;
}

static int price_of(uint32_t part, uint32_t whole) {
    return ((int)lzd_log2(whole + 1) - (int)lzd_log2(part + 1)) / (LZD_LOG_ONE / LZD_BIT);
}

static uint32_t chance_of_class(const struct lzd_prices *prices, unsigned run_class) {
    uint32_t sum = 0;
    for (unsigned naming = 0; naming < LZD_NAMINGS; naming++)
        for (int bucket = 0; bucket < USED_BUCKETS; bucket++) {
            int token = prices->source[run_class][naming][bucket] - bucket * LZD_BIT;
            sum += token > 0 && token < UNSEEN ? chance_of(token) : 0;
        }
    for (unsigned rank = 0; rank < prices->recent_count; rank++)
        sum += chance_of(prices->recent[run_class][rank][0]) +
               chance_of(prices->recent[run_class][rank][1]);
    return sum;
}

static void spread_runs(struct lzd_key_prices *key_prices, const struct lzd_prices *prices) {
    enum { LAST = LZD_PRICED_RUNS - 1 };
    uint32_t none = chance_of_class(prices, 0), one = chance_of_class(prices, 1),
             more = chance_of_class(prices, 2), at_least[LZD_PRICED_RUNS];
    at_least[LAST] = RUNS_PRICED_AS_LAST * chance_of(prices->run[LAST]);
    for (unsigned run = LAST - 1; run >= 2; run--)
        at_least[run] = at_least[run + 1] + chance_of(prices->run[run]);
    key_prices->go_on[0] = (int16_t)price_of(one + more, none + one + more);
    key_prices->go_on[1] = (int16_t)price_of(more, one + more);
    for (unsigned run = 2; run < LAST; run++)
        key_prices->go_on[run] = (int16_t)price_of(at_least[run + 1], at_least[run]);
    key_prices->go_on[LAST] = 0;
    for (int run = 0, paid = 0; run <= LAST; paid += key_prices->go_on[run++])
        key_prices->stop[run] = (int16_t)(prices->run[run] - paid);
}

static void set_length_keys(uint32_t *restrict keys, const uint16_t *restrict prices) {
    for (size_t length = 0; length < LZD_PRICED_LENGTHS; length++)
        keys[length] = lzd_key_of_price(prices[length]);
    for (size_t length = LZD_PRICED_LENGTHS; length < LZD_KEYS_AHEAD; length++)
        keys[length] = lzd_key_of_price(prices[LZD_PRICED_LENGTHS - 1]);
}

void lzd_key_prices_set(struct lzd_key_prices *key_prices, const struct lzd_prices *prices,
                        uint32_t credit_per_byte) {
    uint32_t credit = LZD_MIN(credit_per_byte, LZD_MOST_CREDIT);
    key_prices->prices = prices;
    set_length_keys(key_prices->length_keys, prices->length);
    set_length_keys(key_prices->recent_length_keys, prices->recent_length);
    spread_runs(key_prices, prices);
    for (uint32_t steps = 0; steps < LZD_KEYS_AHEAD; steps++)
        key_prices->credits[steps] = lzd_key_of_price(credit * steps / LZD_FINE) | steps;
}
