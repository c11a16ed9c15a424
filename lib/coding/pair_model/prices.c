/*
 * prices.c - what the model would charge for a half, as advice to the lookahead parse
 *
 * A chunk is parsed before it is coded, so prices come from the model as the last chunk left it.
 * The candidates for a half share their first two bytes, and differ in tier and rank. A byte of
 * text is worth what the last chunks paid for it, and more: long halves make long factors.
 * O(1) time and one cache miss a candidate.
 */
#include "coding/pair_model/state.h"

enum {
    BIT = 16, /* the unit of prices */
    BYTE_PRICE = 6 * BIT,
    FACTOR_PRICE = 5 * BIT, /* besides its rank */
    LONGEST_BONUS = 3 * BIT / 2,
    WORTH_PER_BIT = 2 * BIT,
    WORTH_PER_HALF = 20 * BIT,
    FIRST_WORTH = 8 * BIT,
    FACTORS_PER_RANK = 128 /* Of the newest factors, about one in so many joins a given group. */
};

/* log2(value) in the unit of prices, by straight lines between powers of two. */
static uint32_t log_price(uint32_t value) {
    unsigned whole = lzd_top_bit(value | 1);
    return whole * BIT + (uint32_t)(((uint64_t)value * BIT >> whole) % BIT);
}

/*
 * A low rank is cheap, but less so in a large tier. A factor that the parser has only mistaken for
 * a match gets some price too, as every number in a branch names a group.
 */
static uint32_t grouped_price(const struct lzd_pass *pass, const uint8_t *text, uint32_t factor) {
    const struct lzd_factor_group *group =
        lzd_groups_find(pass->groups, text[0], text[1] & pass->second_mask);
    uint32_t place = pass->places[factor];
    const uint32_t *end = group->end + lzd_group_tier(group, place);
    return (2 * log_price(end[0] - place) + log_price(end[0] - end[1])) / 3;
}

static void price(void *context, const struct lzd_pairs *pairs, uint32_t half,
                  struct lzd_candidate *candidates, uint32_t count) {
    const struct lzd_pass *pass = context;
    for (struct lzd_candidate *candidate = candidates; candidate < candidates + count;
         candidate++) {
        uint32_t factor = candidate->phrase - LZD_FIRST_FACTOR;
        if (candidate->phrase < LZD_FIRST_FACTOR)
            candidate->price = BYTE_PRICE;
        else if (factor < pass->context.half / 2)
            candidate->price =
                FACTOR_PRICE + grouped_price(pass, pairs->text + pairs->offset[half], factor);
        else
            candidate->price = FACTOR_PRICE + log_price(1 + (half / 2 - factor) / FACTORS_PER_RANK);
    }
}

void lzd_pair_model_advise(struct lzd_pair_model *model, struct lzd_lookahead *lookahead) {
    const struct lzd_half_tally *recent = &model->recent;
    uint64_t worth = WORTH_PER_BIT * recent->bits + WORTH_PER_HALF * recent->halves;
    lookahead->byte_worth = recent->bytes ? (uint32_t)(worth / recent->bytes) + 1 : FIRST_WORTH;
    lookahead->bonus = LONGEST_BONUS;
    lookahead->price = price;
    lookahead->context = &model->pass;
}
