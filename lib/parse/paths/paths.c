/* paths.c - the cheapest path through the candidates */
#include "parse/paths/paths.h"

#include "parse/paths/finder.h"
#include "parse/paths/tally.h"

enum { SPAN = 2048, EDGE_BITS = 13, EDGES = 1 << EDGE_BITS, REACH = 256, NEVER = (1 << 19) - 4096 };

struct node {
    uint32_t distance[LZD_PRICED_RECENT];
    uint16_t length[LZD_PRICED_RECENT];
    uint16_t slots;
};
struct way {
    uint32_t cost;
    uint16_t origin, slots;
};
struct edge {
    uint32_t distance;
    uint16_t origin, start;
};

struct paths {
    const struct lzd_allocator *allocator;
    struct lzd_buffer memory;
    struct lzd_finder finder;
    struct lzd_slot_map map;
    struct lzd_tally tally;
    struct lzd_prices learned;
    const struct lzd_prices *prices;
    struct lzd_batch batch;
    struct lzd_halves *halves;
    struct node settled;
    uint32_t base, first_run, edge_count, settled_slots;
    uint32_t keys[SPAN + 2 * REACH];
    struct node nodes[SPAN + 1];
    struct way runs[SPAN + 1];
    struct edge edges[EDGES];
    uint32_t length_keys[2][REACH + 16];
};

static void *create(const struct lzd_allocator *allocator, enum lzd_cpu cpu) {
    (void)cpu;
    struct paths *p = lzd_allocate(allocator, 1, sizeof *p);
    if (p)
        p->allocator = allocator, p->memory = (struct lzd_buffer){0};
    return p;
}

static void destroy(void *state) {
    struct paths *p = state;
    if (!p)
        return;
    lzd_buffer_release(p->allocator, &p->memory);
    lzd_release(p->allocator, p);
}

static uint64_t memory(uint32_t size, unsigned effort) {
    (void)effort;
    return sizeof(struct paths) + (uint64_t)size * 4;
}

static bool begin(void *state, uint32_t size, unsigned effort) {
    (void)effort;
    struct paths *p = state;
    unsigned bits = lzd_top_bit((LZD_MAX(size, 256) - 1)) + 1;
    struct lzd_finder *f = &p->finder;
    *f = (struct lzd_finder){.node_bits = LZD_MIN(bits + TUNE(NB, 1), 22),
                             .near_bits = LZD_MIN(bits, TUNE(NEARB, 16)),
                             .position_mask = (uint32_t)(((uint64_t)1 << bits) - 1),
                             .depths = {4, 6, 8, 12, 16, 24, 32},
                             .near_depths = {3, 6}};
#ifdef LIST
    LIST(D, f->depths), LIST(N, f->near_depths);
#endif
    size_t tables = ((size_t)4 << f->node_bits) + ((size_t)12 << f->near_bits);
    if (!lzd_buffer_reserve(p->allocator, &p->memory,
                            tables + lzd_slot_words(size) * sizeof(struct lzd_slot_word), 0, 0))
        return false;
    f->nodes = memset(p->memory.data, 255, tables);
    f->near = f->nodes + ((size_t)1 << f->node_bits);
    lzd_slots_begin(&p->map, (void *)((uint8_t *)p->memory.data + tables));
    memset(&p->tally, 0, sizeof p->tally);
    p->settled = (struct node){.distance = {1, 1, 1, 1, 1, 1}};
    return true;
}

LZD_INLINE uint32_t common(const uint8_t *a, const uint8_t *b, uint32_t most) {
    for (uint32_t n = 0; n < most; n += 8) {
        uint64_t x = lzd_load64(a + n) ^ lzd_load64(b + n);
        if (x)
            return LZD_MIN(most, n + lzd_low_bit(x) / 8);
    }
    return most;
}

LZD_INLINE void follow(const struct paths *p, struct node *to, const struct node *from,
                       uint32_t distance, uint32_t length) {
    struct node n = *from;
    unsigned last = LZD_PRICED_RECENT - 1;
    if (p->prices->move_to_front)
        for (unsigned k = last; k-- > 0;)
            last = n.distance[k] == distance ? k : last;
    *to = n;
    for (unsigned k = 0; k < last; k++)
        to->distance[k + 1] = n.distance[k], to->length[k + 1] = n.length[k];
    to->distance[0] = distance, to->length[0] = (uint16_t)length;
}

static void settle_literals(struct paths *p, uint32_t to) {
    while (p->map.end < to) {
        p->tally.literals[p->halves->text[p->map.end]]++;
        lzd_slots_add(&p->map, 1);
    }
    p->halves->at = p->map.end;
}

static void settle_half(struct paths *p, uint32_t at, uint32_t end, uint32_t distance) {
    at = LZD_MAX(at, p->map.end);
    if (at + LZD_MIN_LENGTH > end)
        return;
    settle_literals(p, at);
    uint32_t length = end - at, run = at - p->halves->anchor, from = at - distance;
    uint64_t starts = lzd_slots_from(&p->map, from);
    uint32_t gap = p->map.count - lzd_slots_before(&p->map, from);
    unsigned source = lzd_named_source(LZD_NAMED_DISTANCE, lzd_top_bit(distance + 63));
    bool stated = true;
    if (starts & 1 && gap <= p->prices->max_gap) {
        unsigned span = length < 57 && starts >> length & 1
                            ? (unsigned)__builtin_popcountll(starts << (64 - length))
                            : 0;
        span = span > 2 ? 0 : span;
        source = lzd_named_source(span, lzd_top_bit(gap + 3)), stated = !span;
    }
    for (unsigned k = 6; k-- > 0;)
        if (p->settled.distance[k] == distance)
            stated = p->settled.length[k] != length, source = lzd_recent_source(k, !stated);
    p->tally.tokens[lzd_run_class(run)][source]++;
    p->tally.runs[LZD_MIN(run, LZD_PRICED_RUNS - 1)] += run > 1;
    p->tally.lengths[LZD_MIN(length, 255)] += stated;
    follow(p, &p->settled, &p->settled, distance, length);
    lzd_slots_add(&p->map, length);
    lzd_halves_add(p->halves, at, length, distance);
}

/* Settle the halves on the path to `node` that end by `limit`. */
static void settle(struct paths *p, uint32_t node, uint32_t limit) {
    uint16_t ends[SPAN / 2 + 1];
    uint32_t n = 0;
    for (; p->base + node > p->map.end; node = p->edges[p->keys[node] % EDGES].origin)
        ends[n++] = (uint16_t)node;
    while (n-- > 0) {
        const struct edge *e = &p->edges[p->keys[ends[n]] % EDGES];
        if (ends[n] > limit) {
            limit = LZD_MIN(limit, e->start);
            break;
        }
        settle_half(p, p->base + e->start, p->base + ends[n], e->distance);
        p->settled_slots = p->nodes[ends[n]].slots;
    }
    if (p->base + limit > p->map.end)
        p->settled_slots += p->base + limit - p->map.end;
    settle_literals(p, p->base + limit);
}

LZD_INLINE uint32_t run_of(const struct paths *p, uint32_t origin, uint32_t i) {
    return i - origin + (origin ? 0 : p->first_run);
}

LZD_INLINE void relax(uint32_t *restrict keys, const uint32_t *restrict prices, uint32_t key,
                      uint32_t first, uint32_t length) {
    for (uint32_t l = first; l <= length; l += 8)
        for (uint32_t k = 0; k < 8; k++) {
            uint32_t c = (key + (prices + l)[k]) | -(uint32_t)((int32_t)k > (int32_t)(length - l));
            (keys + l)[k] = LZD_MIN((keys + l)[k], c);
        }
}

LZD_INLINE uint32_t new_edge(struct paths *p, uint32_t origin, uint32_t start, uint32_t distance) {
    p->edges[p->edge_count] = (struct edge){distance, (uint16_t)origin, (uint16_t)start};
    return p->edge_count++;
}

LZD_INLINE void lower(uint32_t *key, uint32_t cost, uint32_t edge) {
    *key = LZD_MIN(*key, cost << EDGE_BITS | edge);
}

LZD_INLINE void offer(struct paths *p, uint32_t i, struct way w, uint32_t from, uint32_t length,
                      uint32_t least) {
    uint32_t distance = p->base + i - from;
    const struct node *n = &p->nodes[w.origin];
    if (TUNE(NOREP, 1))
        for (unsigned k = 0; k < p->prices->recent_count; k++)
            if (n->distance[k] == distance)
                return;
    const uint16_t(*source)[LZD_PRICED_BUCKETS] =
        p->prices->source[lzd_run_class(run_of(p, w.origin, i))];
    uint32_t edge = new_edge(p, w.origin, i, distance),
             price = source[LZD_NAMED_DISTANCE][lzd_top_bit(distance + 63)];
    uint64_t starts = 0;
    uint32_t gap = 0;
    if (from <= p->map.end) {
        starts = lzd_slots_from(&p->map, from);
        gap = p->map.count - lzd_slots_before(&p->map, from) +
              (uint32_t)LZD_MAX((int)w.slots - (int)p->settled_slots, 0);
    } else if (TUNE(GUESS, 1)) {
        uint32_t j = from - p->base;
        bool match = p->keys[j] >> EDGE_BITS <= p->runs[j].cost;
        uint32_t node = w.origin, end = i;
        (void)match;
        starts = 1;
        for (;;) {
            for (; end > node && end > j; end--)
                starts = starts << 1 | 1, gap++;
            if (end == j)
                break;
            const struct edge *e = &p->edges[p->keys[node] % EDGES];
            if (e->start < j) {
                starts = 0;
                break;
            }
            starts = starts << LZD_MIN(node - e->start, 63) | 1, gap++;
            end = e->start, node = e->origin;
        }
    }
    if (starts & 1 && gap <= p->prices->max_gap) {
        unsigned bucket = lzd_top_bit(gap + 3);
        price = source[LZD_NAMED_SLOT][bucket];
        for (unsigned span = 1; span <= 2; span++) {
            starts &= starts - 1;
            uint32_t l = starts ? lzd_low_bit(starts) : 64;
            if (l >= 2 && l <= length && l < 57)
                lower(&p->keys[i + l], w.cost + source[span][bucket], edge);
        }
    }
    relax(p->keys + i, p->length_keys[0], (w.cost + price) << EDGE_BITS | edge, least, length);
}

LZD_INLINE struct way best_way(const struct paths *p, uint32_t i) {
    uint32_t cost = p->keys[i] >> EDGE_BITS;
    return cost < NEVER && cost <= p->runs[i].cost + TUNE(FAVOR, 16)
               ? (struct way){cost, (uint16_t)i, p->nodes[i].slots}
               : p->runs[i];
}

struct longest {
    uint32_t length, distance, origin, start;
};

LZD_INLINE void try_recent(struct paths *p, uint32_t i, struct way w, uint32_t most,
                           struct longest *longest) {
    const uint8_t *s = p->halves->text + p->base + i;
    const struct node *n = &p->nodes[w.origin];
    uint32_t run = run_of(p, w.origin, i);
    for (unsigned k = 0; k < p->prices->recent_count; k++) {
        uint32_t d = n->distance[k];
        if (d > p->base + i || (uint16_t)(lzd_load32(s) ^ lzd_load32(s - d)))
            continue;
        bool seen = false;
        for (unsigned j = 0; j < k; j++)
            seen |= n->distance[j] == d;
        if (seen)
            continue;
        uint32_t length = common(s, s - d, most), edge = new_edge(p, w.origin, i, d);
        const uint16_t *price = p->prices->recent[lzd_run_class(run)][k];
        if (n->length[k] >= 2 && n->length[k] <= length)
            lower(&p->keys[i + n->length[k]], w.cost + price[1], edge);
        relax(p->keys + i, p->length_keys[1], (w.cost + price[0]) << EDGE_BITS | edge, 2, length);
        if (length > longest->length)
            *longest = (struct longest){length, d, w.origin, i};
    }
}

static void parse_span(struct paths *p, uint32_t stop) {
    struct lzd_halves *h = p->halves;
    const struct lzd_prices *prices = p->prices;
    uint32_t base = p->base = h->at, size = LZD_MIN(stop - base, LZD_MIN(SPAN, 128 + base / 2)),
             i = 0, batch_start = 0, batch_end = 0, next_settle = 0;
    const uint8_t *text = h->text + base;
    for (uint32_t l = 0; l < REACH + 16; l++) {
        p->length_keys[0][l] = (uint32_t)prices->length[LZD_MIN(l, 255)] << EDGE_BITS;
        p->length_keys[1][l] = (uint32_t)prices->recent_length[LZD_MIN(l, 255)] << EDGE_BITS;
    }
    memset(p->keys, 255, sizeof p->keys);
    p->first_run = h->at - h->anchor, p->edge_count = 0, p->settled_slots = 0;
    p->keys[0] = 0, p->nodes[0] = p->settled, p->nodes[0].slots = 0;
    p->runs[0] = (struct way){NEVER, 0, 0};
    for (;; i++) {
        uint32_t cost = p->keys[i] >> EDGE_BITS;
        if (i && cost < NEVER) {
            const struct edge *e = &p->edges[p->keys[i] % EDGES];
            follow(p, &p->nodes[i], &p->nodes[e->origin], e->distance, i - e->start);
            p->nodes[i].slots = (uint16_t)(p->nodes[e->origin].slots + e->start - e->origin + 1);
        }
        struct way best = best_way(p, i), run = p->runs[i];
        if (i == size || p->edge_count > EDGES - 128 || best.cost > NEVER - 8192)
            break;
        if (i >= next_settle) {
            if (i > TUNE(LAG, 48))
                settle(p, best.origin, i - TUNE(LAG, 48));
            next_settle = i + TUNE(EVERY, 32);
        }
        if (i >= batch_end) {
            batch_start = i, batch_end = LZD_MIN(size, i + TUNE(BATCH, 128));
            lzd_finder_find(&p->finder, &p->map, h->text, h->size, base + i, batch_end - i,
                            &p->batch);
        }
        uint32_t most = LZD_MIN(h->size - base - i, REACH);
        struct longest longest = {0};
        uint32_t ahead = p->keys[i + 1] >> EDGE_BITS;
        bool skip = ahead + TUNE(PRUNE, 9999) <= best.cost + 64;
        if (most >= 2 && !skip) {
            if (cost < NEVER && (best.origin == i || TUNE(BOTH, 1)))
                try_recent(p, i, (struct way){cost, (uint16_t)i, 0}, most, &longest);
            if (i && (best.origin != i || TUNE(BOTH, 1)))
                try_recent(p, i, run, most, &longest);
            for (unsigned k = 0; k < p->batch.count[i - batch_start]; k++) {
                uint32_t from = p->batch.sources[i - batch_start][k],
                         length = common(text + i, h->text + from, most), back = 0;
                if (length < 3)
                    continue;
                offer(p, i, best, from, length, 2);
                while (back < TUNE(BACK, 8) && back < i && back < from &&
                       text[i - back - 1] == h->text[from - back - 1])
                    back++;
                if (back)
                    offer(p, i - back, best_way(p, i - back), from - back,
                          LZD_MIN(length + back, REACH), back + 1);
                if (length > longest.length)
                    longest = (struct longest){length, base + i - from, best.origin, i};
            }
            if (longest.length >= TUNE(NICE, 256)) {
                settle(p, longest.origin, i);
                settle_half(p, base + i,
                            base + i +
                                common(text + i, text + i - longest.distance, h->size - base - i),
                            longest.distance);
                return;
            }
        }
        uint32_t r = run_of(p, run.origin, i), r0 = run_of(p, i, i);
        run.cost += (uint32_t)(prices->run[LZD_MIN(r + 1, 31)] - prices->run[LZD_MIN(r, 31)]);
        if (cost < NEVER && cost + TUNE(FRESH, 0) <= run.cost)
            run = (struct way){cost + prices->run[LZD_MIN(r0 + 1, 31)], (uint16_t)i,
                               p->nodes[i].slots};
        run.cost += prices->literal_after && base + i
                        ? prices->literal_after[text[(int)i - 1]][text[i]]
                        : prices->literal[text[i]];
        run.slots++;
        p->runs[i + 1] = run;
    }
    struct way best = best_way(p, i);
    if (best.origin != i) {
        settle(p, best.origin, i);
        return;
    }
    const struct edge *e = &p->edges[p->keys[i] % EDGES];
    settle(p, e->origin, e->start);
    settle_half(p, base + e->start,
                base + i + common(text + i, text + i - e->distance, h->size - base - i),
                e->distance);
    settle_literals(p, base + i);
}

static void parse(void *state, struct lzd_halves *halves, uint32_t stop,
                  const struct lzd_prices *prices) {
    struct paths *p = state;
    p->halves = halves, p->prices = prices ? prices : &p->learned;
    if (halves->at > p->map.end)
        lzd_slots_add(&p->map, halves->at - p->map.end);
    if (halves->at < stop)
        lzd_tally_sample(&p->tally, halves->text + halves->at, stop - halves->at);
    while (halves->at < stop) {
        if (!prices)
            lzd_tally_price(&p->tally, halves->at, &p->learned);
        parse_span(p, stop);
    }
}

const struct lzd_method lzd_path_method = {create, destroy, begin, parse, memory};
