/*
 * search.h - the cheapest path through a span of text
 *
 * A position is worth a visit only if no later one can be reached for less. So, as in Dijkstra's
 * algorithm, the search goes on to the cheapest position ahead, and never looks at those between:
 * about two thirds of all. With a credit for each byte covered it passes over yet more.
 *
 *     position   0    1    2    3    4    5    6    7    8    9
 *     cost       0    7    13   25   24   24   19   23   23   24
 *     visited    *    *    *                   *         *    *
 *
 * A visit offers a literal, and a copy of every length from each recent distance and each of the
 * finder's sources. A copy from a new source hardly ever costs less than the literal. The next
 * position is therefore chosen before those are judged, and its sources are fetched meanwhile.
 *
 * Each position is visited at most once, for O(1) work, but for measuring a long copy, which is
 * then taken. Everything here is inlined, once for each shape of finder and kind of processor.
 */
#ifndef LZD_MATCH_OPTIMAL_SEARCH_H
#define LZD_MATCH_OPTIMAL_SEARCH_H

#include "match/optimal/finder.h"
#include "match/optimal/graph.h"

struct lzd_search {
    struct lzd_finder finder;
    struct lzd_key_prices key_prices;
    struct lzd_graph graph;
};

struct lzd_visit {
    uint32_t node, at;
    uint32_t *keys;             /* from `at` on */
    uint32_t longest, distance; /* of the copies offered so far */
};

LZD_INLINE uint32_t lzd_measure_from(const struct lzd_search *search, struct lzd_key_loops loops,
                                     uint32_t at, uint32_t distance) {
    const uint8_t *text = search->finder.text + at;
    return (uint32_t)lzd_measure(loops.compare, text, text - distance, search->finder.size - at);
}

LZD_INLINE void lzd_note_length(struct lzd_visit *visit, uint32_t length, uint32_t distance) {
    visit->distance = lzd_choose(length > visit->longest, distance, visit->distance);
    visit->longest = LZD_MAX(length, visit->longest);
}

/* ---- What a visit offers ---- */

LZD_INLINE int lzd_price_of_literal(const struct lzd_prices *prices, const uint8_t *text,
                                    const struct lzd_path_node *node) {
    uint32_t at = node->path.at;
    if (prices->has_differences && node->run == 0 && at > 0)
        return prices->difference[(uint8_t)(text[at] - text[at - node->distance[0]])];
    if (prices->literal_after && at > 0)
        return prices->literal_after[text[at - 1]][text[at]];
    return prices->literal[text[at]];
}

/* Returns the key for the next position. */
LZD_INLINE uint32_t lzd_offer_literal(const struct lzd_search *search,
                                      const struct lzd_visit *visit) {
    const struct lzd_key_prices *key_prices = &search->key_prices;
    const struct lzd_path_node *node = &search->graph.nodes[visit->node];
    uint32_t run = LZD_MIN(node->run, LZD_PRICED_RUNS - 1);
    int price = lzd_price_of_literal(key_prices->prices, search->finder.text, node) +
                key_prices->go_on[run] - key_prices->stop[run];
    return lzd_key_of_price(node->cost + (uint32_t)price) | LZD_LITERAL_EDGE;
}

/* A bit for each rank at whose distance the next two bytes agree. */
LZD_INLINE unsigned lzd_recent_hits(const struct lzd_search *search,
                                    const struct lzd_path_node *node) {
    const uint8_t *text = search->finder.text + node->path.at;
    unsigned hits = 0;
    if (node->path.at == 0 || search->finder.size - node->path.at < LZD_MIN_LENGTH)
        return 0;
#pragma GCC unroll 6
    for (unsigned rank = LZD_PRICED_RECENT; rank > 0; rank--)
        hits = 2 * hits + !memcmp(text, text - node->distance[rank - 1], LZD_MIN_LENGTH);
    return hits & ((1U << search->key_prices.prices->recent_count) - 1);
}

LZD_INLINE void lzd_offer_recent(struct lzd_search *search, struct lzd_key_loops loops,
                                 struct lzd_visit *visit) {
    const struct lzd_path_node *node = &search->graph.nodes[visit->node];
    for (unsigned hits = lzd_recent_hits(search, node); hits;) {
        unsigned rank = lzd_low_bit(hits);
        uint32_t distance = node->distance[rank], same = node->length[rank];
#pragma GCC unroll 6
        for (unsigned other = 0; other < LZD_PRICED_RECENT; other++)
            hits &= ~((unsigned)(node->distance[other] == distance) << other);
        uint32_t length = lzd_measure_from(search, loops, visit->at, distance);
        lzd_note_length(visit, length, distance);
        length = LZD_MIN(length, LZD_LONG_COPY);
        const uint16_t *price = search->key_prices.prices->recent[lzd_run_class(node->run)][rank];
        uint32_t key = lzd_graph_add_edge(&search->graph, visit->node, distance);
        loops.lower(visit->keys, search->key_prices.recent_length_keys,
                    (struct lzd_priced_copy){key + lzd_key_of_price(price[0]), length},
                    LZD_MIN_LENGTH);
        lzd_lower_key(&visit->keys[same <= length ? same : 0], key + lzd_key_of_price(price[1]));
    }
}

/* How a source is named, if not as a recent one. */
struct lzd_source_name {
    enum lzd_naming naming; /* for a stated length */
    unsigned bucket;
    uint32_t one_slot, two_slots; /* the lengths that it can imply, or 0 */
};

/* Whether a source starts a slot is hard to predict, so this has no branch. */
LZD_INLINE struct lzd_source_name lzd_name_source(const struct lzd_search *search,
                                                  struct lzd_path path, uint32_t distance) {
    enum { TOO_LONG = LZD_SLOT_WORD - 1 };
    uint64_t starts = lzd_slots_from(search->finder.map, path.at - distance);
    uint32_t gap = path.count - lzd_slots_find(search->finder.map, path.at - distance) / 2;
    uint32_t is_slot = -((uint32_t)starts & (gap <= search->key_prices.prices->max_gap));
    uint32_t one = lzd_slots_length(starts, 1), two = lzd_slots_length(starts, 2);
    uint32_t number = ((gap + LZD_PRICED_GAP_BIAS) & is_slot) |
                      ((distance + LZD_PRICED_DISTANCE_BIAS) & ~is_slot);
    return (struct lzd_source_name){
        .naming = (enum lzd_naming)(LZD_NAMED_DISTANCE & ~is_slot),
        .bucket = lzd_top_bit(number | 1),
        .one_slot = one & is_slot & -(uint32_t)(one >= LZD_MIN_LENGTH && one < TOO_LONG),
        .two_slots = two & is_slot & -(uint32_t)(two < TOO_LONG)};
}

/* A long copy is not cut in its middle, where the next would not get far past its end. */
LZD_INLINE void lzd_offer_sources(struct lzd_search *search, struct lzd_key_loops loops,
                                  struct lzd_visit *visit, const struct lzd_sources *sources) {
    enum { TAIL = 15 };
    const struct lzd_path_node node = search->graph.nodes[visit->node];
    const uint16_t(*prices)[LZD_PRICED_BUCKETS] =
        search->key_prices.prices->source[lzd_run_class(node.run)];
    const uint32_t *length_keys = search->key_prices.length_keys, count = sources->count;
    struct lzd_priced_copy copies[LZD_MAX_SOURCES];
    for (uint32_t i = 0; i < count; i++) {
        uint32_t distance = visit->at - sources->from[i];
        uint32_t length = lzd_measure_from(search, loops, visit->at, distance);
        uint32_t key = lzd_graph_add_edge(&search->graph, visit->node, distance);
        struct lzd_source_name name = lzd_name_source(search, node.path, distance);
        lzd_note_length(visit, length, distance);
        lzd_lower_key(&visit->keys[name.one_slot & -(uint32_t)(name.one_slot <= length)],
                      key + lzd_key_of_price(prices[LZD_NAMED_ONE_SLOT][name.bucket]));
        lzd_lower_key(&visit->keys[name.two_slots & -(uint32_t)(name.two_slots <= length)],
                      key + lzd_key_of_price(prices[LZD_NAMED_TWO_SLOTS][name.bucket]));
        copies[i] = (struct lzd_priced_copy){
            key + lzd_key_of_price(prices[name.naming][name.bucket]), length};
        if (length > LZD_SHORT_COPY && length < LZD_LONG_COPY)
            loops.lower(visit->keys, length_keys, copies[i], length - TAIL);
    }
    loops.lower_short(visit->keys, length_keys, copies, count);
}

/* The earliest node from which the longest copy also holds. It is the cheapest of them. */
LZD_INLINE uint32_t lzd_earliest_origin(const struct lzd_search *search,
                                        const struct lzd_visit *visit) {
    uint32_t origin = visit->node;
    uint32_t start = visit->at - (uint32_t)lzd_measure_back(search->finder.text, visit->at,
                                                            visit->distance, LZD_MOST_BACK);
    while (origin > 0 && search->graph.nodes[origin - 1].path.at >= start)
        origin--;
    return origin;
}

/* The finder knows only the starts of slots, so a copy is often found a little late. */
LZD_INLINE void lzd_offer_earlier_start(struct lzd_search *search, struct lzd_key_loops loops,
                                        const struct lzd_visit *visit) {
    uint32_t origin = lzd_earliest_origin(search, visit);
    if (origin == visit->node)
        return;
    const struct lzd_path_node *node = &search->graph.nodes[origin];
    struct lzd_source_name name = lzd_name_source(search, node->path, visit->distance);
    uint32_t back = visit->at - node->path.at;
    uint32_t key =
        lzd_graph_add_edge(&search->graph, origin, visit->distance) +
        lzd_key_of_price(
            search->key_prices.prices->source[lzd_run_class(node->run)][name.naming][name.bucket]);
    loops.lower(visit->keys - back, search->key_prices.length_keys,
                (struct lzd_priced_copy){key, back + visit->longest}, back + 1);
}

/* ---- From visit to visit ---- */

LZD_INLINE void lzd_extend_reach(struct lzd_graph *graph, const struct lzd_visit *visit) {
    graph->reach = LZD_MAX(graph->reach, visit->at + LZD_MIN(visit->longest, LZD_LONG_COPY));
}

/* How far ahead the cheapest position lies. Of two that cost the same, it is the further. */
LZD_INLINE uint32_t lzd_steps_to_cheapest(const struct lzd_search *search,
                                          struct lzd_key_loops loops, const struct lzd_visit *visit,
                                          uint32_t literal_key) {
    const uint32_t *credits = search->key_prices.credits;
    if (search->graph.reach <= visit->at + 1)
        return 1;
    uint32_t rank = loops.least_rank(visit->keys + 1, credits + 1, search->graph.reach - visit->at);
    return lzd_steps_of_rank(LZD_MIN(rank, lzd_rank(literal_key, credits[1])));
}

LZD_INLINE bool lzd_graph_is_full(const struct lzd_graph *graph, uint32_t node, uint32_t cost) {
    enum { EDGES_OF_A_VISIT = LZD_PRICED_RECENT + LZD_MAX_SOURCES + 1 };
    return node == LZD_NODES - 1 || graph->edge_count >= LZD_LITERAL_EDGE - EDGES_OF_A_VISIT ||
           cost > LZD_LAST_COST;
}

/* Make the node that `key` leads to. The span's last copy runs on as far as it can. */
LZD_INLINE void lzd_arrive(struct lzd_search *search, struct lzd_key_loops loops, uint32_t node,
                           uint32_t at, uint32_t key, bool is_last) {
    struct lzd_path_node *to = &search->graph.nodes[node];
    if (key % LZD_EDGES == LZD_LITERAL_EDGE) {
        lzd_follow_literal(search->finder.map, to - 1, to);
    } else {
        struct lzd_path_edge edge = search->graph.edges[key % LZD_EDGES];
        if (LZD_UNLIKELY(is_last))
            at += lzd_measure_from(search, loops, at, edge.distance);
        lzd_follow_copy(&search->graph, search->finder.map,
                        search->key_prices.prices->move_to_front, edge, at, to);
    }
    int stop = search->key_prices.stop[LZD_MIN(to->run, LZD_PRICED_RUNS - 1)];
    to->cost = (key >> LZD_EDGE_BITS) + (uint32_t)stop;
}

/* End the span with the visit's longest copy. */
LZD_INLINE void lzd_take_longest(struct lzd_search *search, struct lzd_key_loops loops,
                                 const struct lzd_visit *visit) {
    enum { LIKELY_PRICE = 24 * LZD_BIT };
    uint32_t key =
        lzd_graph_add_edge(&search->graph, lzd_earliest_origin(search, visit), visit->distance);
    lzd_arrive(search, loops, visit->node + 1, visit->at + visit->longest,
               key + lzd_key_of_price(LIKELY_PRICE), false);
}

/*
 * Search from node 0 until a path reaches `stop`, which is at most LZD_SPAN further, or until the
 * graph is full or a copy is long. Returns the node where the chosen path ends, which is never 0.
 */
LZD_INLINE uint32_t lzd_search_span(struct lzd_search *restrict search,
                                    const struct lzd_shape *shape, struct lzd_key_loops loops,
                                    uint32_t stop) {
    struct lzd_finder *finder = &search->finder;
    struct lzd_graph *graph = &search->graph;
    struct lzd_sources lists[2];
    bool is_listed = false;
    lzd_graph_begin(graph);
    for (uint32_t node = 0, at = graph->start;;) {
        struct lzd_visit visit = {.node = node, .at = at, .keys = lzd_graph_keys(graph, at)};
        lzd_finder_advance(finder, shape, at);
        if (LZD_UNLIKELY(!is_listed))
            lzd_finder_list(finder, shape, at, &lists[node % 2]);

        uint32_t key = lzd_offer_literal(search, &visit);
        lzd_offer_recent(search, loops, &visit);
        lzd_extend_reach(graph, &visit);
        uint32_t steps = lzd_steps_to_cheapest(search, loops, &visit, key);
        is_listed = at + steps < finder->probed;
        if (LZD_LIKELY(is_listed))
            lzd_finder_list(finder, shape, at + steps, &lists[(node + 1) % 2]);

        uint32_t longest_recent = visit.longest;
        if (lists[node % 2].count > 0)
            lzd_offer_sources(search, loops, &visit, &lists[node % 2]);
        if (LZD_UNLIKELY(visit.longest >= LZD_LONG_COPY)) {
            lzd_take_longest(search, loops, &visit);
            return node + 1;
        }
        if (visit.longest > longest_recent)
            lzd_offer_earlier_start(search, loops, &visit);
        lzd_extend_reach(graph, &visit);

        key = LZD_MIN(visit.keys[steps], steps == 1 ? key : LZD_NO_KEY);
        node++, at += steps;
        bool is_last = at >= stop || lzd_graph_is_full(graph, node, key >> LZD_EDGE_BITS);
        lzd_arrive(search, loops, node, at, key, is_last);
        if (is_last)
            return node;
    }
}

#endif
