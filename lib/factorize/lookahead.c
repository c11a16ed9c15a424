/* lookahead.c - the choice of one half, as a dictionary for the parser's loop */
#include "factorize/lookahead.h"

#include "factorize/greedy.h"

/* The longest factors at one place. */
struct matches {
    uint32_t start, count;
    const struct lzd_claim *claims;
};

struct chooser {
    struct lzd_tuned *trie;
    const struct lzd_lookahead *lookahead;
    struct matches ahead; /* found while the half before was chosen; `claims` is NULL if stale */
};

static struct lzd_claim query_at(const struct lzd_pairs *pairs, uint32_t half, uint32_t start) {
    return (struct lzd_claim){.start = start, .length = pairs->size - start, .label = half};
}

static struct matches find_matches(const struct chooser *chooser, const struct lzd_pairs *pairs,
                                   uint32_t half, uint32_t start) {
    struct lzd_tuned *trie = chooser->trie;
    struct matches matches = {start, 0, trie->claims + trie->claim_count};
    if (start < pairs->size)
        matches.count =
            lzd_tuned_claim(trie, query_at(pairs, half, start), chooser->lookahead->candidates);
    return matches;
}

/* The longest phrases at `start`, longest first. Returns their number. */
static uint32_t list_candidates(const struct chooser *chooser, const struct lzd_pairs *pairs,
                                uint32_t half, uint32_t start, struct lzd_candidate *candidates) {
    const struct lzd_tuned *trie = chooser->trie;
    const struct lzd_lookahead *lookahead = chooser->lookahead;
    struct matches matches = chooser->ahead;
    if (!matches.claims || matches.start != start)
        matches = find_matches(chooser, pairs, half, start);
    const struct lzd_claim *claims = matches.claims;
    uint32_t count = matches.count;
    for (uint32_t i = 0; i < count; i++)
        candidates[i] = (struct lzd_candidate){.phrase = LZD_FIRST_FACTOR +
                                                         trie->table.factor_at[claims[i].place],
                                               .length = claims[i].length};
    if (count < lookahead->candidates)
        candidates[count++] = (struct lzd_candidate){.phrase = pairs->text[start], .length = 1};
    if (count > 1)
        lookahead->price(lookahead->context, pairs, half, candidates, count);
    return count;
}

static uint32_t longest_of(struct matches matches, const struct lzd_pairs *pairs) {
    return matches.count ? matches.claims[0].length : matches.start < pairs->size;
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
    struct chooser *chooser = dictionary;
    struct lzd_candidate candidates[LZD_MAX_CANDIDATES] = {{0}};
    uint32_t count = list_candidates(chooser, pairs, half, start, candidates), best = 0;
    uint32_t reach[LZD_MAX_CANDIDATES], is_exact = 0;
    int64_t score[LZD_MAX_CANDIDATES], byte_worth = chooser->lookahead->byte_worth;
    for (uint32_t i = 0; i < count && count > 1; i++) {
        uint32_t next = start + candidates[i].length;
        reach[i] = next < pairs->size ? lzd_tuned_bound(chooser->trie, query_at(pairs, half, next),
                                                        chooser->lookahead->candidates)
                                      : 0;
        score[i] = byte_worth * (candidates[i].length + reach[i]) - candidates[i].price +
                   (i == 0 ? chooser->lookahead->bonus : 0);
    }
    /* Scores only fall as they are made exact, so the first exact one to lead has won. */
    while (count > 1 && !(is_exact >> (best = best_of(score, count)) & 1)) {
        chooser->ahead = find_matches(chooser, pairs, half, start + candidates[best].length);
        score[best] -= byte_worth * ((int64_t)reach[best] - longest_of(chooser->ahead, pairs));
        is_exact |= 1U << best;
    }
    pairs->phrase[half] = candidates[best].phrase;
    return candidates[best].length;
}

static enum lzd_status insert(void *dictionary, const struct lzd_pairs *pairs, uint32_t factor,
                              bool left_is_fresh) {
    (void)left_is_fresh;
    struct chooser *chooser = dictionary;
    lzd_tuned_insert(chooser->trie, factor);
    const uint8_t *text = pairs->text + lzd_factor_start(pairs, factor);
    if (memcmp(text, text + lzd_factor_length(pairs, factor), 2) == 0) /* It may match next. */
        chooser->ahead.claims = NULL;
    return LZD_OK;
}

void lzd_parse_with_lookahead(struct lzd_tuned *trie, const struct lzd_lookahead *lookahead,
                              struct lzd_pairs *pairs, uint32_t goal) {
    lzd_parse_greedy(pairs, goal, &(struct chooser){.trie = trie, .lookahead = lookahead}, choose,
                     insert);
}
