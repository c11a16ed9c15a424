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
 */
#include "sst/tree.h"

struct query {
    const struct lzd_sst *tree;
    struct lzd_string pattern;
    struct lzd_place place;
    bool has_leaves;
    uint32_t tail;           /* the first position that may be in it */
    uint32_t echo_end;       /* Echoes account for the tail up to here. */
    uint32_t source, period; /* set by find_source */
    lzd_position_fn *visit;
    void *context;
    size_t count;
};

static void start_query(struct query *query, const struct lzd_sst *tree,
                        const struct lzd_letters *pattern) {
    const struct lzd_trie *trie = tree->trie;
    const struct lzd_active *active = &tree->active;
    query->tree = tree;
    query->pattern = lzd_string_of(pattern, 0, trie->shift);
    lzd_trie_follow(trie, trie->root, 0, query->pattern, &query->place);
    query->has_leaves = trie->keys && query->place.depth == query->pattern.length;
    query->tail = query->echo_end = active->has_leaf ? tree->text.length : active->position;
    uint32_t reach = LZD_MAX(query->pattern.length, tree->sampler.lookahead);
    if (!active->has_leaf && active->depth >= reach)
        query->echo_end += active->depth - reach + 1;
    query->source = query->tail;
    query->period = 0;
}

/* Without this, no leaf has echoes. */
static void find_source(struct query *query) {
    const struct lzd_trie *trie = query->tree->trie;
    const struct lzd_active *active = &query->tree->active;
    if (query->echo_end == query->tail)
        return;
    struct lzd_place place;
    lzd_trie_follow(trie, active->micro, active->depth,
                    lzd_key_prefix(trie, active->position, active->depth), &place);
    struct lzd_gap gap = lzd_seek_below(trie, &place);
    query->source = lzd_witness_of(trie, lzd_successor(&trie->store, &gap));
    query->period = query->tail - query->source;
}

static uint32_t echoes_of(const struct query *query, uint32_t leaf) {
    return leaf < query->source ? 0 : (query->echo_end - 1 - leaf) / query->period;
}

/* The first occurrence that is not before `from`, by comparing, or else the length of the text. */
static uint32_t compare_from(const struct query *query, uint32_t from) {
    const struct lzd_sst *tree = query->tree;
    uint32_t length = query->pattern.length, end = tree->text.length;
    for (; from < end && end - from >= length; from++) {
        from = lzd_sampler_next(&tree->sampler, from);
        if (lzd_string_match(tree->text, from, query->pattern, 0, tree->trie->shift) == length)
            return from;
    }
    return end;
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
    return true;
}

size_t lzd_sst_count(struct lzd_sst *tree, const struct lzd_letters *pattern) {
    struct query query;
    start_query(&query, tree, pattern);
    query.count = query.has_leaves ? lzd_count_below(tree->trie, &query.place) : 0;
    uint32_t from = query.echo_end;
    /* Go through the positions of the tail or through the leaves, whichever are fewer. */
    if (lzd_sampler_count(&tree->sampler) - tree->trie->keys <= query.count) {
        from = query.tail;
    } else if (query.has_leaves && query.echo_end > query.tail) {
        find_source(&query);
        lzd_visit_below(tree->trie, &query.place, count_echoes, &query);
    }
    for (; (from = compare_from(&query, from)) < tree->text.length; from++)
        query.count++;
    return query.count;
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
    lzd_walk_below(tree->trie, &(struct lzd_place){.micro = tree->trie->root}, visit, context);
}
