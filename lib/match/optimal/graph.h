/*
 * graph.h - the paths through one span of text
 *
 * A node is a position that the search has visited, with the state of the cheapest path to it. An
 * edge is a copy that starts at a node; the keys say where it ends. A node knows the one at which
 * its path's last copy began, so the matches can be read off backwards:
 *
 *     nodes     0   1   2           3   4               5
 *     text      a   b   [ c o p y ] x   [ a n o t h e r ]
 *     origin    -   -   -           2   2               4
 *
 * Invariants: nodes are in the order of their positions, and node 0 ends the matches that have been
 * handed out. Every key past the latest node is LZD_NO_KEY or ends a true copy.
 */
#ifndef LZD_MATCH_OPTIMAL_GRAPH_H
#define LZD_MATCH_OPTIMAL_GRAPH_H

#include "match/optimal/key_prices.h"
#include "match/optimal/path.h"

enum {
    LZD_SPAN = 8192, /* bytes */
    LZD_NODES = 2048,
    LZD_NO_NODE = LZD_NODES,
    LZD_LITERAL_EDGE = LZD_EDGES - 1, /* from the latest node; it loses every tie */
    LZD_KEYS_CLEARED_AT_ONCE = 256,

    /* Costs keep clear of both ends of a key, so that no price or credit makes one wrap. */
    LZD_FIRST_COST = 1 << 15,
    LZD_LAST_COST = (1 << (32 - LZD_EDGE_BITS)) - LZD_FIRST_COST
};
_Static_assert(LZD_KEYS_AHEAD *LZD_MOST_CREDIT / LZD_FINE + 8 * LZD_MAX_PRICE < LZD_FIRST_COST, "");

struct lzd_path_node {
    struct lzd_path path;
    uint32_t distance[LZD_PRICED_RECENT]; /* the recent ones, the last copy's first */
    uint16_t length[LZD_PRICED_RECENT];
    uint32_t cost;   /* as if a copy came next */
    uint32_t run;    /* literals since the last copy */
    uint32_t origin; /* LZD_NO_NODE if there has been no copy in this span */
};

struct lzd_path_edge {
    uint32_t distance, origin;
};

struct lzd_graph {
    uint32_t start, edge_count;
    uint32_t cleared; /* So many keys are in use. */
    uint32_t reach;   /* No edge ends past this position. */
    uint32_t keys[LZD_SPAN + LZD_KEYS_AHEAD + LZD_KEYS_CLEARED_AT_ONCE];
    struct lzd_path_node nodes[LZD_NODES];
    struct lzd_path_edge edges[LZD_EDGES];
};

/* Start a span at node 0. */
static inline void lzd_graph_begin(struct lzd_graph *graph) {
    graph->start = graph->reach = graph->nodes[0].path.at;
    graph->edge_count = graph->cleared = 0;
    graph->nodes[0].cost = LZD_FIRST_COST;
    graph->nodes[0].origin = LZD_NO_NODE;
}

/* The keys from position `at` on. They are cleared as they are needed, to suit short texts. */
LZD_INLINE uint32_t *lzd_graph_keys(struct lzd_graph *graph, uint32_t at) {
    while (LZD_UNLIKELY(graph->cleared <= at - graph->start + LZD_KEYS_AHEAD)) {
        memset(graph->keys + graph->cleared, 0xFF, LZD_KEYS_CLEARED_AT_ONCE * sizeof *graph->keys);
        graph->cleared += LZD_KEYS_CLEARED_AT_ONCE;
    }
    return graph->keys + (at - graph->start);
}

/* Returns the edge's key, before any price. */
LZD_INLINE uint32_t lzd_graph_add_edge(struct lzd_graph *graph, uint32_t origin,
                                       uint32_t distance) {
    graph->edges[graph->edge_count] = (struct lzd_path_edge){distance, origin};
    return lzd_key_of_price(graph->nodes[origin].cost) | graph->edge_count++;
}

LZD_INLINE void lzd_follow_literal(struct lzd_slot_word *map, const struct lzd_path_node *from,
                                   struct lzd_path_node *to) {
    *to = *from;
    to->run = from->run + 1;
    to->path = lzd_slots_add(map, from->path, 1);
}

/* Make the node where an edge ends, at position `at`. */
LZD_INLINE void lzd_follow_copy(const struct lzd_graph *graph, struct lzd_slot_word *map,
                                bool move_to_front, struct lzd_path_edge edge, uint32_t at,
                                struct lzd_path_node *restrict to) {
    const struct lzd_path_node *from = &graph->nodes[edge.origin];
    uint32_t length = at - from->path.at;
    memcpy(to->distance + 1, from->distance, sizeof to->distance - sizeof *to->distance);
    memcpy(to->length + 1, from->length, sizeof to->length - sizeof *to->length);
    if (move_to_front) {
        bool is_past = false;
#pragma GCC unroll 5
        for (unsigned rank = 1; rank < LZD_PRICED_RECENT; rank++) {
            is_past |= from->distance[rank - 1] == edge.distance;
            to->distance[rank] = from->distance[rank - !is_past];
            to->length[rank] = from->length[rank - !is_past];
        }
    }
    to->distance[0] = edge.distance;
    to->length[0] = (uint16_t)LZD_MIN(length, UINT16_MAX);
    to->path = lzd_slots_add(map, from->path, length);
    to->origin = edge.origin;
    to->run = 0;
}

#endif
