/*
 * period.c - looking for a period of the tail, as the text arrives
 *
 * A count has to visit either the pattern's leaves or the positions of the tail. On text such as
 * aaa...baaa... both are many, but then one period of the tail stands for all of it.
 *
 * The sampled positions of the tail are tried in turn, each by comparing its suffix with the tail,
 * and a comparison that reaches the end of the text goes on after the next append. If a shift fails
 * after matching for longer than itself, no shift within that match can do better. The search is
 * given one step for each word of text and each sampled position, so it adds O(n/w + k) in all. A
 * period that it does not find costs time in queries, and nothing else.
 */
#include "sst/tree.h"

enum { SHORT_TAIL = 16 }; /* positions */

static void try_from(struct lzd_sst *tree, uint32_t from) {
    struct lzd_period *period = &tree->period;
    uint32_t tail = period->tail = tree->active.position;
    period->checked = LZD_MIN(from, tree->text.length);
    period->shift = 0;
    uint32_t next = lzd_sampler_next(&tree->sampler, period->checked);
    if (next < tree->text.length) {
        period->shift = next - tail;
        period->checked = next;
    }
}

/* A period outlasts a move of the tail's start, if that is still a sampled position apart. */
static bool is_current(const struct lzd_sst *tree) {
    const struct lzd_period *period = &tree->period;
    uint32_t tail = tree->active.position;
    if (period->tail == tail && period->checked > tail)
        return true;
    return period->shift && period->checked > tail && period->checked - tail > period->shift &&
           lzd_sampler_next(&tree->sampler, tail + period->shift) == tail + period->shift;
}

/* Compare at most `words` more. Returns false at a difference. */
static bool check_on(struct lzd_sst *tree, uint64_t words) {
    struct lzd_period *period = &tree->period;
    uint32_t height = tree->trie->store.height;
    struct lzd_string text = tree->text;
    text.length = (uint32_t)LZD_MIN(text.length, period->checked + words * height);
    uint32_t matched = lzd_string_match(text, period->checked, text,
                                        period->checked - period->shift, tree->trie->shift);
    period->checked += matched;
    period->steps += matched / height + 1;
    return period->checked == text.length;
}

void lzd_sst_seek_period(struct lzd_sst *tree) {
    struct lzd_period *period = &tree->period;
    uint32_t sampled = lzd_sampler_count(&tree->sampler), tail = tree->active.position;
    if (sampled - tree->trie->keys < SHORT_TAIL) {
        period->shift = period->checked = 0;
        return;
    }
    if (!is_current(tree))
        try_from(tree, tail + 1);
    else if (!period->shift)
        try_from(tree, LZD_MIN(period->checked, tree->sampler.last));
    uint64_t allowed = (uint64_t)tree->text.length / tree->trie->store.height + sampled;
    while (period->shift && period->steps < allowed && !check_on(tree, allowed - period->steps)) {
        uint32_t past_match = period->checked - period->shift;
        try_from(tree,
                 1 + (period->tail == tail ? LZD_MAX(tail + period->shift, past_match) : tail));
    }
}
