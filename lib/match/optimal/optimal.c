/*
 * optimal.c - the strongest parser: an optimal parse by the coding's prices
 *
 * The text is parsed a span at a time: set the prices, search for the cheapest path, and hand out
 * its matches. Where no coding gives prices they are learned from those matches. Prices are renewed
 * often at first, while there is much to learn. O(1) time for each byte.
 */
#include "match/optimal/optimal.h"

#include "match/optimal/search.h"
#include "match/optimal/statistics.h"

#ifdef LZD_TARGET_AVX2
#include "match/optimal/keys_avx2.h"
#endif

struct effort {
    struct lzd_shape shape;
    unsigned haste; /* A path's credit for a byte, in sixteenths of what bytes have cost of late. */
    unsigned span;  /* A short one touches less memory, and loses a little at each end. */
    unsigned sparseness;          /* The tables have an entry for every 2 to this many bytes, */
    unsigned row_bits, near_bits; /* until an index has so many bits. */
};

static const struct effort efforts[LZD_OPTIMAL_EFFORTS] = {
    [LZD_OPTIMAL_FACTORS] = {{2, 1, 1, {4}, {3}, true}, 14, 512, 2, 17, 13},
    [LZD_OPTIMAL_HASTY] = {{2, 2, 1, {4, 10}, {3}, false}, 12, 512, 2, 17, 13},
    [LZD_OPTIMAL_QUICK] = {{2, 3, 1, {4, 9, 26}, {3}, false}, 5, LZD_SPAN, 1, 22, 15},
    [LZD_OPTIMAL_NORMAL] = {{4, 4, 1, {4, 8, 16, 40}, {3}, false}, 5, LZD_SPAN, 0, 22, 16}};

enum {
    FIRST_PRICES_LAST = 256,
    PRICES_LAST = 4096, /* bytes, at most */
    RATE_MEMORY = 2048, /* bytes */
    FIRST_RATE = 2 * LZD_BIT * LZD_FINE
};

struct paths {
    enum lzd_cpu cpu;
    enum lzd_optimal_effort effort;
    uint32_t rate; /* what a byte has cost of late, in LZD_FINE parts of a price */
    struct lzd_statistics statistics;
    struct lzd_prices learned;
    struct lzd_search search;
    _Alignas(LZD_CACHE_LINE) uint8_t tables[]; /* any trie, the entries, and the map of slots */
};

/* ---- Memory ---- */

struct layout {
    unsigned position_bits, row_bits, near_bits;
    size_t trie_bytes, entry_bytes;
};

/* The rows of a very large block outgrow their effort's size, or they would forget its start. */
static struct layout lay_out(uint32_t size, const struct effort *effort) {
    enum { LEAST_SIZE = 256, MOST_SPARSENESS = 3, MOST_ROW_BITS = 24 };
    struct layout layout = {.position_bits = lzd_top_bit(LZD_MAX(size, LEAST_SIZE) - 1) + 1};
    layout.row_bits = LZD_MIN(layout.position_bits - effort->sparseness, effort->row_bits);
    if (layout.position_bits > layout.row_bits + MOST_SPARSENESS)
        layout.row_bits = LZD_MIN(layout.position_bits - MOST_SPARSENESS, MOST_ROW_BITS);
    layout.near_bits = LZD_MIN(layout.position_bits + 1 - effort->sparseness, effort->near_bits);
    layout.entry_bytes =
        (sizeof(uint32_t) << layout.row_bits) + (sizeof(uint32_t) << layout.near_bits);
    layout.trie_bytes = effort->shape.has_trie ? lzd_places_size(size) : 0;
    return layout;
}

static size_t memory(const struct lzd_parse_job *job) {
    struct layout layout = lay_out(job->size, &efforts[job->effort]);
    return sizeof(struct paths) + layout.trie_bytes + layout.entry_bytes +
           lzd_slot_map_size(job->size);
}

static void begin(void *state, const struct lzd_parse_job *job) {
    struct paths *paths = state;
    struct lzd_finder *finder = &paths->search.finder;
    struct lzd_path_node *first = &paths->search.graph.nodes[0];
    struct layout layout = lay_out(job->size, &efforts[job->effort]);
    uint8_t *entries = paths->tables + layout.trie_bytes;
    if (layout.trie_bytes > 0)
        finder->factors = (struct lzd_factors){.trie = lzd_places_begin(paths->tables, job->size)};
    finder->row_bits = layout.row_bits, finder->near_bits = layout.near_bits;
    finder->tag_mask = (uint32_t)(UINT64_MAX << layout.position_bits);
    finder->probed = finder->entered = 0;
    finder->rows = memset(entries, 0xFF, layout.entry_bytes);
    finder->near = finder->rows + ((size_t)1 << layout.row_bits);
    *first = (struct lzd_path_node){.distance = {1, 1, 1, 1, 1, 1}};
    finder->map = lzd_slots_begin(entries + layout.entry_bytes, &first->path);
    memset(&paths->statistics, 0, sizeof paths->statistics);
    paths->effort = (enum lzd_optimal_effort)job->effort;
    paths->cpu = job->cpu;
    paths->rate = FIRST_RATE;
}

/* ---- Searching ---- */

LZD_INLINE uint32_t search_with(struct paths *paths, struct lzd_key_loops loops, uint32_t stop) {
    if (paths->effort == LZD_OPTIMAL_FACTORS)
        return lzd_search_span(&paths->search, &efforts[LZD_OPTIMAL_FACTORS].shape, loops, stop);
    if (paths->effort == LZD_OPTIMAL_HASTY)
        return lzd_search_span(&paths->search, &efforts[LZD_OPTIMAL_HASTY].shape, loops, stop);
    if (paths->effort == LZD_OPTIMAL_QUICK)
        return lzd_search_span(&paths->search, &efforts[LZD_OPTIMAL_QUICK].shape, loops, stop);
    return lzd_search_span(&paths->search, &efforts[LZD_OPTIMAL_NORMAL].shape, loops, stop);
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static uint32_t search_avx2(struct paths *paths, uint32_t stop) {
    return search_with(paths, LZD_AVX2_KEY_LOOPS, stop);
}
#endif

static uint32_t search_span(struct paths *paths, uint32_t stop) {
#ifdef LZD_TARGET_AVX2
    if (paths->cpu >= LZD_CPU_AVX2)
        return search_avx2(paths, stop);
#endif
    return search_with(paths, LZD_PORTABLE_KEY_LOOPS, stop);
}

/* ---- Handing out a path ---- */

static void count_copy(struct paths *paths, const struct lzd_path_node *origin, uint32_t length,
                       uint32_t distance) {
    for (unsigned rank = 0; rank < LZD_PRICED_RECENT; rank++)
        if (origin->distance[rank] == distance) {
            lzd_count_recent(&paths->statistics, origin->run, rank, length,
                             origin->length[rank] == length);
            return;
        }
    struct lzd_source_name name = lzd_name_source(&paths->search, origin->path, distance);
    enum lzd_naming naming = length == name.one_slot    ? LZD_NAMED_ONE_SLOT
                             : length == name.two_slots ? LZD_NAMED_TWO_SLOTS
                                                        : name.naming;
    lzd_count_named(&paths->statistics, origin->run, naming, name.bucket, length);
}

/* Hand out the path to the node `last`, which becomes node 0. */
static void hand_out(struct paths *paths, uint32_t last, struct lzd_matches *matches) {
    struct lzd_path_node *nodes = paths->search.graph.nodes;
    bool is_learning = paths->search.key_prices.prices == &paths->learned;
    uint16_t ends[LZD_NODES];
    size_t count = 0;
    for (uint32_t node = last; nodes[node].origin != LZD_NO_NODE; node = nodes[node].origin)
        ends[count++] = (uint16_t)node;
    while (count > 0) {
        const struct lzd_path_node *end = &nodes[ends[--count]], *origin = &nodes[end->origin];
        uint32_t at = origin->path.at, length = end->path.at - end->run - at;
        if (is_learning) {
            lzd_count_literals(&paths->statistics, matches->text, matches->anchor,
                               origin->distance[0], matches->at, at);
            count_copy(paths, origin, length, end->distance[0]);
        }
        lzd_matches_add(matches, at, length, end->distance[0]);
        if (efforts[paths->effort].shape.has_trie)
            lzd_factors_add(&paths->search.finder.factors, matches->text, at, at + length,
                            (struct lzd_micro_locus){0});
    }
    if (is_learning)
        lzd_count_literals(&paths->statistics, matches->text, matches->anchor,
                           nodes[last].distance[0], matches->at, nodes[last].path.at);
    matches->at = nodes[last].path.at;
    nodes[0] = nodes[last];
}

static void note_rate(struct paths *paths, uint32_t last) {
    const struct lzd_graph *graph = &paths->search.graph;
    uint64_t cost = LZD_MAX(graph->nodes[last].cost, LZD_FIRST_COST) - LZD_FIRST_COST;
    uint64_t bytes = graph->nodes[last].path.at - graph->start;
    paths->rate =
        (uint32_t)(((uint64_t)paths->rate * RATE_MEMORY + cost * LZD_FINE) / (RATE_MEMORY + bytes));
}

/* Text that the owner has dealt with since the last call counts as one slot. */
static void catch_up(struct lzd_search *search, const struct lzd_matches *matches) {
    struct lzd_path_node *first = &search->graph.nodes[0];
    search->finder.text = matches->text, search->finder.size = matches->size;
    if (matches->at > first->path.at)
        first->path = lzd_slots_add(search->finder.map, first->path, matches->at - first->path.at);
    first->run = matches->at - matches->anchor;
}

static void parse(void *state, struct lzd_matches *matches, uint32_t stop,
                  const struct lzd_prices *prices) {
    struct paths *paths = state;
    const struct effort *effort = &efforts[paths->effort];
    if (matches->at >= stop)
        return;
    catch_up(&paths->search, matches);
    if (!prices)
        lzd_statistics_sample(&paths->statistics, matches->text + matches->at, stop - matches->at);
    while (matches->at < stop) {
        uint32_t lasting = LZD_MIN(matches->at / 2 + FIRST_PRICES_LAST, PRICES_LAST);
        uint32_t end =
            !prices && stop - matches->at > lasting + lasting / 2 ? matches->at + lasting : stop;
        if (!prices)
            lzd_statistics_price(&paths->statistics, matches->at, &paths->learned);
        lzd_key_prices_set(&paths->search.key_prices, prices ? prices : &paths->learned,
                           paths->rate * effort->haste / 16);
        while (matches->at < end) {
            uint32_t last =
                search_span(paths, matches->at + LZD_MIN(end - matches->at, effort->span));
            note_rate(paths, last);
            hand_out(paths, last, matches);
        }
    }
}

const struct lzd_method lzd_optimal_method = {memory, begin, parse};
