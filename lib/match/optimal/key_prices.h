/* key_prices.h - prices in the forms that the search adds up */
#ifndef LZD_MATCH_OPTIMAL_KEY_PRICES_H
#define LZD_MATCH_OPTIMAL_KEY_PRICES_H

#include "match/optimal/keys.h"
#include "match/prices.h"

enum {
    LZD_LONG_COPY = 256, /* So long a copy is taken at once. */
    LZD_MOST_BACK = 32,  /* A copy may start so many bytes before the place where it was found. */
    LZD_KEYS_AHEAD = LZD_LONG_COPY + LZD_MOST_BACK + LZD_KEY_BATCH,
    LZD_FINE = 16,                           /* Credits a byte are in such parts of a price, */
    LZD_MOST_CREDIT = 4 * LZD_BIT * LZD_FINE /* and never above this. */
};

struct lzd_key_prices {
    const struct lzd_prices *prices;
    uint32_t length_keys[LZD_KEYS_AHEAD], recent_length_keys[LZD_KEYS_AHEAD];

    /* By the literals so far: the price of there being one more, and the rest of the run's. */
    int16_t go_on[LZD_PRICED_RUNS], stop[LZD_PRICED_RUNS];

    uint32_t credits[LZD_KEYS_AHEAD]; /* by the number of steps; see lzd_rank */
};

/* The prices must not change while these are in use. A path is credited for getting
 * further. */
void lzd_key_prices_set(struct lzd_key_prices *key_prices, const struct lzd_prices *prices,
                        uint32_t credit_per_byte);

#endif
