/* flexible.c - the choice of one half, as a dictionary for the parser's loop */
#include "parse/flexible.h"

#include "parse/greedy.h"

struct chooser {
    struct lzd_tuned *trie;
    const struct lzd_flexibility *flexibility;
};

static struct lzd_claim query_at(const struct lzd_pairs *pairs, uint32_t half, uint32_t start) {
    return (struct lzd_claim){.start = start, .length = pairs->size - start, .label = half};
}

/* The longest phrases at `start`, longest first. Returns their number. */
static uint32_t list_candidates(const struct chooser *chooser, const struct lzd_pairs *pairs,
                                uint32_t half, uint32_t start, struct lzd_candidate *candidates) {
    struct lzd_tuned *trie = chooser->trie;
    const struct lzd_flexibility *flexibility = chooser->flexibility;
    const struct lzd_claim *claims = trie->claims + trie->claim_count;
    uint32_t count = lzd_tuned_claim(trie, query_at(pairs, half, start), flexibility->candidates);
    for (uint32_t i = 0; i < count; i++)
        candidates[i] = (struct lzd_candidate){.phrase = LZD_FIRST_FACTOR +
                                                         trie->table.factor_at[claims[i].place],
                                               .length = claims[i].length};
    if (count < flexibility->candidates)
        candidates[count++] = (struct lzd_candidate){.phrase = pairs->text[start], .length = 1};
    if (count > 1 && flexibility->price)
        flexibility->price(flexibility->context, pairs, half, candidates, count);
    return count;
}

static uint32_t longest_at(struct lzd_tuned *trie, const struct lzd_pairs *pairs, uint32_t half,
                           uint32_t start) {
    if (start == pairs->size)
        return 0;
    bool found = lzd_tuned_claim(trie, query_at(pairs, half, start), 1);
    return found ? trie->claims[trie->claim_count - 1].length : 1;
}

/* The first of the best scores. */
static uint32_t best_of(const int64_t *score, uint32_t count) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < count; i++)
        best = score[i] > score[best] ? i : best;
    return best;
}

static uint32_t choose(void *dictionary, const struct lzd_pairs *pairs, uint32_t half,
                       uint32_t start, enum lzd_side side) {
    (void)side;
    const struct chooser *chooser = dictionary;
    struct lzd_candidate candidates[LZD_MAX_CANDIDATES];
    uint32_t count = list_candidates(chooser, pairs, half, start, candidates), best = 0;
    uint32_t reach[LZD_MAX_CANDIDATES], is_exact = 0;
    int64_t score[LZD_MAX_CANDIDATES], byte_worth = chooser->flexibility->byte_worth;
    for (uint32_t i = 0; i < count && count > 1; i++) {
        uint32_t next = start + candidates[i].length;
        reach[i] = next < pairs->size ? lzd_tuned_bound(chooser->trie, query_at(pairs, half, next),
                                                        chooser->flexibility->candidates)
                                      : 0;
        score[i] = byte_worth * (candidates[i].length + reach[i]) - candidates[i].price +
                   (i == 0 ? chooser->flexibility->bonus : 0);
    }
    /* Scores only fall as they are made exact, so the first exact one to lead has won. */
    while (count > 1 && !(is_exact >> (best = best_of(score, count)) & 1)) {
        uint32_t next = start + candidates[best].length;
        score[best] -=
            byte_worth * ((int64_t)reach[best] - longest_at(chooser->trie, pairs, half, next));
        is_exact |= 1U << best;
    }
    pairs->phrase[half] = candidates[best].phrase;
    return candidates[best].length;
}

static enum lzd_status insert(void *dictionary, const struct lzd_pairs *pairs, uint32_t factor,
                              bool left_is_fresh) {
    (void)pairs;
    (void)left_is_fresh;
    lzd_tuned_insert(((struct chooser *)dictionary)->trie, factor);
    return LZD_OK;
}

void lzd_parse_flexibly(struct lzd_tuned *trie, const struct lzd_flexibility *flexibility,
                        struct lzd_pairs *pairs, uint32_t goal) {
    lzd_parse_greedy(pairs, goal, &(struct chooser){trie, flexibility}, choose, insert);
}
