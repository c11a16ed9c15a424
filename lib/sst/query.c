/*
 * query.c - occurrences of a pattern: the leaves below its locus, and those in the tail
 *
 * The tail can be nearly the whole text, so it is not searched. It begins with a copy of an earlier
 * sampled suffix, `period` letters back, and is cut into words alike:
 *
 *     ........ source ........ active ...................|....|
 *                |<- period ->|<-- the copy, `depth` -->|      the end of the text
 *
 * So within the copy, the occurrences are the echoes of those from `source` on, a period apart.
 * Only positions whose pattern passes the end of the copy are compared directly, and that end is
 * less than a word from the end of the text.
 *
 * A count need not list the leaves. It can compare at the positions of the tail instead, and if the
 * tail repeats itself, at those of its first period alone. It takes whichever way is shorter.
 */
#include "sst/tree.h"
#include "trie/core/tour.h"

struct query {
    const struct lzd_sst *tree;
    struct lzd_string pattern;
    struct lzd_trie_place place;
    bool has_leaves;
    uint32_t tail;           /* the first position that may be in it */
    uint32_t echo_end;       /* Echoes account for the tail up to here. */
    uint32_t source, period; /* set by find_source */
    lzd_position_fn *visit;
    void *context;
    size_t count;
    uint64_t steps;
};

/*
 * In a stretch of the tail that repeats earlier text and ends at `end`: the first position that may
 * differ from its original, in being sampled or in starting an occurrence.
 */
static uint32_t end_of_echoes(const struct query *query, uint32_t end) {
    const struct lzd_sampler *sampler = &query->tree->sampler;
    uint32_t reach = LZD_MAX(query->pattern.length, sampler->lookahead);
    return end - query->tail < reach ? query->tail : LZD_MIN(end - reach, sampler->last) + 1;
}

static void start_query(struct query *query, const struct lzd_sst *tree,
                        const struct lzd_letters *pattern) {
    const struct lzd_trie *trie = tree->trie;
    const struct lzd_active *active = &tree->active;
    query->tree = tree;
    query->pattern = lzd_string_of(pattern, 0, trie->shift);
    lzd_trie_leap(trie, query->pattern, &query->place);
    query->has_leaves = trie->keys && query->place.depth == query->pattern.length;
    query->tail = active->has_leaf ? tree->text.length : active->position;
    query->echo_end = end_of_echoes(query, query->tail + (active->has_leaf ? 0 : active->depth));
    query->steps = query->place.steps;
    query->source = query->tail;
    query->period = 0;
}

/* Without this, no leaf has echoes. */
static void find_source(struct query *query) {
    const struct lzd_trie *trie = query->tree->trie;
    const struct lzd_active *active = &query->tree->active;
    if (query->echo_end == query->tail)
        return;
    struct lzd_trie_place place;
    lzd_trie_follow(trie, lzd_boundary_at(trie, active->boundary)->micro, active->depth,
                    lzd_key_prefix(trie, active->position, active->depth), &place);
    const struct lzd_entry *below = lzd_successor(&trie->store, lzd_seek_below(trie, &place));
    query->source = lzd_witness_of(trie, lzd_kind_of(trie, below), below->target);
    query->period = query->tail - query->source;
}

static uint32_t echoes_of(const struct query *query, uint32_t leaf) {
    return leaf < query->source ? 0 : (query->echo_end - 1 - leaf) / query->period;
}

/* The first occurrence from `from` and before `limit`, by comparing, or else `limit`. */
static uint32_t compare_up_to(struct query *query, uint32_t from, uint32_t limit) {
    const struct lzd_sst *tree = query->tree;
    uint32_t length = query->pattern.length;
    for (; from < limit; from++) {
        from = lzd_sampler_next(&tree->sampler, from);
        if (from >= limit || tree->text.length - from < length)
            break;
        uint32_t matched = lzd_string_match(tree->text, from, query->pattern, 0, tree->trie->shift);
        query->steps += matched / tree->trie->store.height + 1;
        if (matched == length)
            return from;
    }
    return limit;
}

static uint32_t compare_from(struct query *query, uint32_t from) {
    return compare_up_to(query, from, query->tree->text.length);
}

bool lzd_sst_contains(const struct lzd_sst *tree, const struct lzd_letters *pattern) {
    struct query query;
    start_query(&query, tree, pattern);
    return query.has_leaves || compare_from(&query, query.echo_end) < tree->text.length;
}

static bool count_echoes(void *context, uint32_t leaf, uint32_t shared) {
    struct query *query = context;
    (void)shared;
    query->count += echoes_of(query, leaf);
    query->steps++;
    return true;
}

/* Count by comparing in the first `shift` letters of the tail. Returns where that leaves off. */
static uint32_t count_by_period(struct query *query, uint32_t shift) {
    uint32_t end = end_of_echoes(query, query->tree->text.length);
    uint32_t limit = LZD_MIN(query->tail + shift, end);
    for (uint32_t at = query->tail; (at = compare_up_to(query, at, limit)) < limit; at++)
        query->count += (end - 1 - at) / shift + 1;
    return end;
}

/* Add the occurrences in the tail to those at leaves, up to the position that is returned. */
static uint32_t count_echoes_cheaply(struct query *query) {
    const struct lzd_sst *tree = query->tree;
    const struct lzd_period *period = &tree->period;
    uint32_t whole = tree->text.length - query->tail;
    uint32_t shift = period->shift && period->checked == tree->text.length ? period->shift : whole;
    uint64_t positions =
        (lzd_sampler_count(&tree->sampler) - (uint64_t)tree->trie->keys) * shift / whole;
    if ((positions + 1) * (query->pattern.length / tree->trie->store.height + 1) <= query->count)
        return count_by_period(query, shift);
    find_source(query);
    lzd_visit_below(tree->trie, &query->place, count_echoes, query);
    return query->echo_end;
}

size_t lzd_sst_count_steps(const struct lzd_sst *tree, const struct lzd_letters *pattern,
                           uint64_t *steps) {
    struct query query;
    start_query(&query, tree, pattern);
    query.count = query.has_leaves ? lzd_count_below(tree->trie, &query.place, &query.steps) : 0;
    uint32_t from = query.echo_end;
    if (query.has_leaves && query.echo_end > query.tail)
        from = count_echoes_cheaply(&query);
    for (; (from = compare_from(&query, from)) < tree->text.length; from++)
        query.count++;
    *steps += query.steps;
    return query.count;
}

size_t lzd_sst_count(struct lzd_sst *tree, const struct lzd_letters *pattern) {
    return lzd_sst_count_steps(tree, pattern, &(uint64_t){0});
}

static bool report_with_echoes(void *context, uint32_t leaf, uint32_t shared) {
    const struct query *query = context;
    (void)shared;
    for (uint32_t echo = 0, echoes = echoes_of(query, leaf); echo <= echoes; echo++)
        if (!query->visit(query->context, leaf + echo * query->period))
            return false;
    return true;
}

bool lzd_sst_locate(const struct lzd_sst *tree, const struct lzd_letters *pattern,
                    lzd_position_fn *visit, void *context) {
    struct query query;
    start_query(&query, tree, pattern);
    query.visit = visit;
    query.context = context;
    if (query.has_leaves) {
        find_source(&query);
        if (!lzd_visit_below(tree->trie, &query.place, report_with_echoes, &query))
            return false;
    }
    for (uint32_t from = query.echo_end; (from = compare_from(&query, from)) < tree->text.length;
         from++)
        if (!visit(context, from))
            return false;
    return true;
}

void lzd_sst_walk(const struct lzd_sst *tree, lzd_key_fn *visit, void *context) {
    (void)lzd_trie_walk(tree->trie, NULL, visit, context); /* The root is always valid. */
}
