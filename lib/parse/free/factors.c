/*
 * factors.c - LZD's rule on a hashed packed trie, with halves that may run on or stop short
 *
 * Every two adjacent slots are a factor, and enter the trie. The next half copies from the factor
 * at the text's nearest marked ancestor, for as long as the two agree (compare LZD+, Goetz and
 * Koeppl, arXiv 2505.00970). Two rivals catch what no factor covers: the latest distances, and the
 * latest position of any kind within 64 KiB. Each half is weighed against the one a byte later.
 *
 * The time goes in cache misses and wrong guesses at branches. So a position's candidates are
 * reduced to one number by taking maxima, and nodes are fetched before they are needed. O(1) time
 * for each byte.
 */
#include "parse/free/factors.h"

#include "parse/free/factor_trie.h"
#include "parse/free/literals.h"

struct shape {
    unsigned node_bits, recent_count;
    bool has_near;
    struct lzd_depths depths;
};

static const struct shape shapes[LZD_FACTOR_EFFORTS] = {
    [LZD_FACTORS_QUICK] = {18, 2, false, {3, 4, {6, 10, 16, 28}}},
    [LZD_FACTORS_FULL] = {19, 3, true, {4, 8, {6, 8, 12, 16, 24, 32, 48, 64}}},
};

enum {
    YOUNG_BITS = 16,
    NEAR_BITS = 14,
    NEAR_KEY = 4,
    NEAR_TAIL = 32, /* Of a copy, only so many last positions enter the near table. */
    LEAST_COPY = 3,
    PATIENCE = 7, /* The step grows by 1 for every 2^PATIENCE literals. */
    FAR_FROM_END = LZD_DEEPEST_NODE + 2,

    /* In bits: what a byte covered is worth, and what a half costs beside its raw bits. */
    BYTE_WORTH = 4,
    RECENT_COST = 5,
    FACTOR_COST = 4,
    NEAR_COST = 8,
    LEAST_SAVING = 4,

    DEAR_LITERAL = 6 * LZD_PRICE_ONE /* From this price on, the near table has keys of 3 bytes. */
};

static const uint32_t ODD = 0x9E3779B1;

struct factors {
    const struct lzd_allocator *allocator;
    enum lzd_cpu cpu;
    enum lzd_factor_effort effort;
    struct lzd_buffer memory;
    struct lzd_factor_trie trie;
    uint16_t *near; /* positions modulo 2^16 */
    unsigned near_shift;
    uint32_t near_factor;   /* A key is 4 bytes times this, which may shift the last out. */
    uint32_t latest_slot;   /* its position */
    uint32_t literal_price; /* in bits times LZD_PRICE_ONE */
};

static void *create(const struct lzd_allocator *allocator, enum lzd_cpu cpu) {
    struct factors *factors = lzd_allocate(allocator, 1, sizeof *factors);
    if (factors)
        *factors = (struct factors){.allocator = allocator, .cpu = cpu};
    return factors;
}

static void destroy(void *state) {
    struct factors *factors = state;
    if (!factors)
        return;
    lzd_buffer_release(factors->allocator, &factors->memory);
    lzd_release(factors->allocator, factors);
}

struct sizes {
    unsigned node_bits, young_bits, near_bits;
};

static struct sizes sizes_for(uint32_t size, unsigned effort) {
    return (struct sizes){lzd_index_bits(size, 1, shapes[effort].node_bits),
                          lzd_index_bits(size, 1, YOUNG_BITS), lzd_index_bits(size, 0, NEAR_BITS)};
}

static size_t tables_size(uint32_t size, unsigned effort) {
    struct sizes sizes = sizes_for(size, effort);
    return (sizeof(uint32_t) << sizes.node_bits) + (sizeof(uint32_t) << sizes.young_bits) +
           LZD_CACHE_LINE + (sizeof(uint16_t) << sizes.near_bits);
}

static uint64_t memory(uint32_t size, unsigned effort) {
    return sizeof(struct factors) + tables_size(size, effort) + LZD_CACHE_LINE;
}

static bool begin(void *state, uint32_t size, unsigned effort) {
    struct factors *factors = state;
    size_t bytes = tables_size(size, effort);
    if (!lzd_buffer_reserve(factors->allocator, &factors->memory, bytes, 0, 0))
        return false;
    struct sizes sizes = sizes_for(size, effort);
    uint32_t *nodes = memset(factors->memory.data, 0, bytes),
             *young = nodes + (1 << sizes.node_bits);
    uint32_t *spare = young + (1 << sizes.young_bits);
    factors->effort = (enum lzd_factor_effort)effort;
    factors->trie = (struct lzd_factor_trie){
        {nodes, 32 - sizes.node_bits}, {young, 32 - sizes.young_bits}, (size_t)(spare - nodes)};
    factors->near = (uint16_t *)(spare + LZD_CACHE_LINE / sizeof *spare);
    factors->near_shift = 32 - sizes.near_bits;
    factors->latest_slot = 0;
    factors->literal_price = LZD_USUAL_LITERAL_PRICE;
    return true;
}

/* ---- Searching ---- */

/* All that the parse of a stretch works with. The last three are constants. */
struct parse {
    struct factors factors;
    struct lzd_halves halves;
    const struct shape *shape;
    lzd_glance_fn *glance;
    bool is_near_end; /* The end of the text may be less than FAR_FROM_END away. */
};

/* An offer is a copy as one number, larger the better it is: gain, length and distance. 0 is none.
 */
enum { LENGTH_SHIFT = 32, GAIN_SHIFT = 40, GAIN_BIAS = 64 };

LZD_INLINE uint64_t better(const struct parse *parse, uint64_t best, uint32_t at, uint32_t distance,
                           uint32_t cost) {
    const uint8_t *text = parse->halves.text + at;
    uint32_t length = parse->glance(text, text - distance);
    if (parse->is_near_end)
        length = LZD_MIN(length, parse->halves.size - at);
    uint64_t offer = (uint64_t)(BYTE_WORTH * length + GAIN_BIAS - cost) << GAIN_SHIFT |
                     (uint64_t)length << LENGTH_SHIFT | distance;
    offer &=
        -(uint64_t)(length * parse->factors.literal_price > (cost + LEAST_SAVING) * LZD_PRICE_ONE);
    return LZD_MAX(best, offer);
}

LZD_INLINE uint16_t *near_entry(const struct parse *parse, uint32_t at) {
    uint32_t hash = lzd_load32(parse->halves.text + at) * parse->factors.near_factor;
    return &parse->factors.near[hash >> parse->factors.near_shift];
}

LZD_INLINE uint32_t find_factor(const struct parse *parse, uint32_t at) {
    uint32_t left = parse->is_near_end ? parse->halves.size - at : LZD_DEEPEST_NODE;
    return lzd_nearest_marked(&parse->factors.trie, &parse->shape->depths, parse->halves.text, at,
                              left);
}

/* A table's answer that is no distance is replaced by one that is, and is weighed all the same. */
LZD_INLINE uint64_t best_offer(const struct parse *parse, uint32_t at, uint32_t factor) {
    const uint32_t *recent = parse->halves.recent;
    const uint8_t *text = parse->halves.text + at;
    factor = lzd_choose(factor - 1 < at, factor, recent[0]);
    uint64_t best = better(parse, 0, at, factor, lzd_top_bit(factor) + FACTOR_COST);
#pragma GCC unroll 3
    for (uint32_t i = 0; i < parse->shape->recent_count; i++)
        if ((lzd_load32(text) ^ lzd_load32(text - recent[i])) % (1 << 8 * LEAST_COPY) == 0)
            best = better(parse, best, at, recent[i], RECENT_COST + i);
    if (!parse->shape->has_near)
        return best;
    uint32_t near = (uint16_t)(at - *near_entry(parse, at));
    near = lzd_choose(near - 1 < at, near, recent[0]);
    return better(parse, best, at, near, lzd_top_bit(near) + NEAR_COST);
}

/* ---- Taking a literal or a copy ---- */

/* A slot covers text[at .. end), and ends a factor. */
LZD_INLINE void add_slot(struct parse *parse, uint32_t at, uint32_t end, bool is_literal) {
    struct factors *factors = &parse->factors;
    const struct lzd_depths *depths = &parse->shape->depths;
    uint32_t start = factors->latest_slot;
    lzd_insert_slot(&factors->trie, parse->halves.text, at);
    if (!is_literal || end - start >= depths->depth[0])
        lzd_insert_factor(&factors->trie, depths, parse->halves.text, start, end - start);
    factors->latest_slot = at;
}

LZD_INLINE void take_literal(struct parse *parse, uint32_t at) {
    add_slot(parse, at, at + 1, true);
    if (parse->shape->has_near)
        *near_entry(parse, at) = (uint16_t)at;
}

LZD_INLINE void note_distance(uint32_t recent[LZD_RECENT], uint32_t distance) {
    recent[2] = lzd_choose((distance == recent[0]) | (distance == recent[1]), recent[2], recent[1]);
    recent[1] = lzd_choose(distance == recent[0], recent[1], recent[0]);
    recent[0] = distance;
}

/* Returns where the copy ends. */
LZD_INLINE uint32_t take_copy(struct parse *parse, uint32_t at, uint64_t offer) {
    struct lzd_halves *halves = &parse->halves;
    const uint8_t *text = halves->text;
    uint32_t distance = (uint32_t)offer, end = at + (uint8_t)(offer >> LENGTH_SHIFT);
    if (LZD_UNLIKELY(end - at == LZD_GLANCE))
        end += (uint32_t)lzd_measure(parse->glance, text + end, text + end - distance,
                                     halves->size - end);
    lzd_fetch_nodes(&parse->factors.trie, &parse->shape->depths, text + end);
    lzd_fetch_nodes(&parse->factors.trie, &parse->shape->depths, text + end + 1);

    uint32_t start = at - (uint32_t)lzd_measure_back(text, at, distance, at - halves->anchor);
    lzd_halves_add(halves, start, end - start, distance);
    note_distance(halves->recent, distance);
    add_slot(parse, start, end, false);
    uint32_t keys_end = LZD_MIN(end, halves->size - (NEAR_KEY - 1));
    for (at = end - LZD_MIN(end - at, NEAR_TAIL); parse->shape->has_near && at < keys_end; at++)
        *near_entry(parse, at) = (uint16_t)at;
    return end;
}

/* ---- A stretch ---- */

/* Parse from `at` until it reaches `end`, and return where it then stands. */
LZD_INLINE uint32_t parse_to(struct parse *parse, uint32_t at, uint32_t end) {
    while (at < end) {
        lzd_fetch_nodes(&parse->factors.trie, &parse->shape->depths, parse->halves.text + at + 2);
        uint32_t factor = find_factor(parse, at), next_factor = find_factor(parse, at + 1);
        uint64_t offer = best_offer(parse, at, factor),
                 next = best_offer(parse, at + 1, next_factor);
        if ((offer | next) == 0) {
            take_literal(parse, at);
            take_literal(parse, at + 1);
            at += 2 + (uint32_t)lzd_skip_after(at - parse->halves.anchor, PATIENCE);
            continue;
        }
        while (next >> GAIN_SHIFT > (offer >> GAIN_SHIFT) + 1) {
            take_literal(parse, at++);
            offer = next;
            if ((uint8_t)(offer >> LENGTH_SHIFT) == LZD_GLANCE || at >= end)
                break;
            next = best_offer(parse, at + 1, find_factor(parse, at + 1));
        }
        at = LZD_LIKELY((uint8_t)(offer >> LENGTH_SHIFT) >= LZD_MIN_LENGTH)
                 ? take_copy(parse, at, offer)
                 : at + 1;
    }
    return at;
}

LZD_INLINE void parse_with(struct factors *factors, const struct shape *shape,
                           lzd_glance_fn *glance, bool is_near_end, struct lzd_halves *halves,
                           uint32_t stop) {
    struct parse parse = {*factors, *halves, shape, glance, is_near_end};
    uint32_t margin = is_near_end ? NEAR_KEY : FAR_FROM_END;
    uint32_t end = LZD_MIN(stop, halves->size - LZD_MIN(halves->size, margin));
    uint32_t at = parse_to(&parse, LZD_MAX(halves->at, 1), end);
    *halves = parse.halves;
    halves->at = LZD_MAX(halves->anchor, LZD_MIN(at, stop));
    factors->latest_slot = parse.factors.latest_slot;
}

LZD_INLINE void parse_by_effort(struct factors *factors, lzd_glance_fn *glance,
                                struct lzd_halves *halves, uint32_t stop) {
    if (factors->effort == LZD_FACTORS_QUICK)
        parse_with(factors, &shapes[LZD_FACTORS_QUICK], glance, false, halves, stop);
    else
        parse_with(factors, &shapes[LZD_FACTORS_FULL], glance, false, halves, stop);
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static void parse_avx2(struct factors *factors, struct lzd_halves *halves,
                                       uint32_t stop) {
    parse_by_effort(factors, lzd_glance_avx2, halves, stop);
}
#endif

static void parse(void *state, struct lzd_halves *halves, uint32_t stop,
                  const struct lzd_prices *prices) {
    struct factors *factors = state;
    (void)prices;
    factors->literal_price = lzd_literal_price(halves, stop, factors->literal_price);
    factors->near_factor = factors->literal_price >= DEAR_LITERAL ? ODD << 8 : ODD;
#ifdef LZD_TARGET_AVX2
    if (factors->cpu >= LZD_CPU_AVX2)
        parse_avx2(factors, halves, stop);
    else
#endif
        parse_by_effort(factors, lzd_glance, halves, stop);
    if (halves->at < stop)
        parse_with(factors, &shapes[LZD_FACTORS_FULL], lzd_glance, true, halves, stop);
    halves->at = LZD_MAX(halves->at, stop);
}

const struct lzd_method lzd_factor_method = {create, destroy, begin, parse, memory};
