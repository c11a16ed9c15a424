/*
 * prices.c - turns what an encoder has spent into the prices for its parser
 *
 * The model's true costs depend on contexts that the parser does not follow. So a choice is priced
 * by how often it has been made, which is steady, and what follows it (a literal's byte, the rest
 * of a source's name) by what that has really cost. Old entries fade. A few microseconds a call,
 * which is spent only when there is news.
 */
#include "base/logarithm.h"
#include "coding/match_model/state.h"

enum {
    SEEN = 16, /* the weight of one event, beside the small weights that stand for the unseen */
    UNSEEN_SOURCE = 4,
    UNSEEN_RECENT = 16,
    UNSEEN_WHOLE = 1024,
    LITERAL_GUESS = 7 * LZD_BIT,
    SOURCE_TOLL = LZD_BIT, /* Literals teach the model more than a copy that saves nothing. */
    LONG_RUN_SPREAD = 5 * LZD_BIT, /* The last entry counts all long runs, but prices one. */
    SEARCHED_RECENT = 4,
    FIRST_PRICED_TEXT = 4 << 10, /* Before this, the parser's own guesses are better. */
    LEAST_NEWS = 1 << 10,
    REMEMBERED_MATCHES = 8000,
    REMEMBERED_LITERALS = 1 << 18
};

static int surprise(uint32_t part, uint32_t whole) {
    return ((int)lzd_log2(whole) - (int)lzd_log2(part)) / (LZD_LOG_ONE / LZD_BIT);
}

static uint16_t as_price(int price) { return (uint16_t)LZD_MIN(LZD_MAX(price, 1), LZD_MAX_PRICE); }

static uint32_t count_all(const struct lzd_spending *entries, size_t count) {
    uint32_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += entries[i].count;
    return sum;
}

/* The mean cost, as if `guess` had been spent `weight` more times. */
static int mean_cost(struct lzd_spending entry, int guess, uint32_t weight) {
    return (int)((entry.cost + (uint32_t)guess * weight) / (entry.count + weight));
}

/* Price the namings from `first` up to `end`, which share their costs. */
static void price_sources(struct lzd_ledger *ledger, unsigned first, unsigned end, uint32_t whole) {
    struct lzd_spending sums[LZD_PRICED_BUCKETS] = {{0}};
    for (size_t run = 0; run < LZD_RUN_CLASSES; run++)
        for (size_t naming = first; naming < end; naming++)
            for (size_t bucket = 0; bucket < LZD_PRICED_BUCKETS; bucket++) {
                sums[bucket].count += ledger->entries.source[run][naming][bucket].count;
                sums[bucket].cost += ledger->entries.source[run][naming][bucket].cost;
            }
    uint32_t named = count_all(sums, LZD_PRICED_BUCKETS);
    for (int bucket = 0; bucket < LZD_PRICED_BUCKETS; bucket++) {
        int choice = surprise(sums[bucket].count + 1, named + LZD_PRICED_BUCKETS / 2);
        int rest = mean_cost(sums[bucket], bucket * LZD_BIT + choice, 8) - choice;
        for (size_t run = 0; run < LZD_RUN_CLASSES; run++)
            for (size_t naming = first; naming < end; naming++) {
                uint32_t part =
                    SEEN * ledger->entries.source[run][naming][bucket].count + UNSEEN_SOURCE;
                ledger->prices.source[run][naming][bucket] =
                    as_price(surprise(part, whole) + rest + SOURCE_TOLL);
            }
    }
}

static void price_recent(struct lzd_ledger *ledger, uint32_t whole) {
    for (size_t run = 0; run < LZD_RUN_CLASSES; run++)
        for (size_t rank = 0; rank < LZD_PRICED_RECENT; rank++)
            for (size_t same = 0; same < 2; same++) {
                uint32_t part =
                    SEEN * ledger->entries.recent[run][rank][same].count + UNSEEN_RECENT;
                ledger->prices.recent[run][rank][same] = as_price(surprise(part, whole));
            }
}

/* Of the numbers from 2 up to `end`. Until they have been seen, small ones are taken to be
 * likelier. */
static void price_numbers(const struct lzd_spending *entries, uint32_t end, uint16_t *prices) {
    enum { FIRST = 2, LEVELLING = 3 };
    uint32_t whole = SEEN * count_all(entries + FIRST, end - FIRST) + UNSEEN_WHOLE;
    for (uint32_t n = FIRST; n < end; n++) {
        uint32_t unseen = 1 + (LEVELLING + 1) * UNSEEN_WHOLE / ((n + LEVELLING) * (n + LEVELLING));
        prices[n] = as_price(surprise(SEEN * entries[n].count + unseen, whole));
    }
}

static void fade(struct lzd_spending *entries, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (entries[i].count > 1) {
            uint32_t kept = entries[i].count / 2;
            entries[i].cost = (uint32_t)((uint64_t)entries[i].cost * kept / entries[i].count);
            entries[i].count = kept;
        }
}

static void fade_all(struct lzd_ledger_entries *entries) {
    for (size_t run = 0; run < LZD_RUN_CLASSES; run++) {
        for (size_t naming = 0; naming < LZD_NAMINGS; naming++)
            fade(entries->source[run][naming], LZD_PRICED_BUCKETS);
        for (size_t rank = 0; rank < LZD_PRICED_RECENT; rank++)
            fade(entries->recent[run][rank], 2);
    }
    fade(entries->run, LZD_PRICED_RUNS);
    fade(entries->length, LZD_PRICED_LENGTHS);
    fade(entries->recent_length, LZD_PRICED_LENGTHS);
    fade(entries->literal, LZD_COUNT(entries->literal));
}

static void set_prices(struct lzd_ledger *ledger, enum lzd_strength strength) {
    struct lzd_ledger_entries *entries = &ledger->entries;
    struct lzd_prices *prices = &ledger->prices;
    prices->max_gap = strength == LZD_MODEL_FULL ? LZD_MOST_SLOTS : (1 << LZD_MOST_RING_BITS) - 1;
    prices->recent_count = SEARCHED_RECENT;
    prices->move_to_front = true;
    uint32_t matches = count_all(entries->run, LZD_PRICED_RUNS),
             whole = SEEN * matches + UNSEEN_WHOLE;
    price_sources(ledger, 0, LZD_NAMED_DISTANCE, whole);
    price_sources(ledger, LZD_NAMED_DISTANCE, LZD_NAMINGS, whole);
    price_recent(ledger, whole);
    price_numbers(entries->run, LZD_PRICED_RUNS, prices->run);
    prices->run[LZD_PRICED_RUNS - 1] += LONG_RUN_SPREAD;
    price_numbers(entries->length, LZD_PRICED_LENGTHS, prices->length);
    price_numbers(entries->recent_length, LZD_PRICED_LENGTHS, prices->recent_length);
    for (size_t byte = 0; byte < LZD_COUNT(prices->literal); byte++)
        prices->literal[byte] = as_price(mean_cost(entries->literal[byte], LITERAL_GUESS, 2));
    if (matches > REMEMBERED_MATCHES ||
        count_all(entries->literal, LZD_COUNT(entries->literal)) > REMEMBERED_LITERALS)
        fade_all(entries);
}

const struct lzd_prices *lzd_match_model_prices(struct lzd_match_model *model) {
    struct lzd_ledger *ledger = &model->ledger;
    if (model->walk.at < FIRST_PRICED_TEXT)
        return NULL;
    if (model->walk.at - ledger->priced_at >= LEAST_NEWS) {
        set_prices(ledger, model->strength);
        ledger->priced_at = model->walk.at;
    }
    return &ledger->prices;
}
