/*
 * tuned.c - the tuned trie as an engine: parse a batch on trust, then check it
 *
 * Checking a match costs three cache misses in a row. Put off until a batch is parsed, the misses
 * of all its matches overlap. A false claim, about one in 500 blocks, takes the parse back to
 * where it was made. The table is planned from the density of the text before it, and rebuilt
 * larger when it fills. Neither changes the parse.
 */
#include "factorize/engine.h"
#include "factorize/greedy.h"
#include "factorize/guess.h"
#include "factorize/lookahead.h"

enum {
    BATCH = 512,
    FIRST_BYTES_PER_ENTRY = 14, /* guesses, for the first block */
    FIRST_BYTES_PER_NODE = 10,
    DENSEST = 2,      /* No plan is for more than so many times the first guess. */
    SPARE = 2 * BATCH /* entries or nodes */
};

struct engine {
    struct lzd_tuned trie;
    const struct lzd_allocator *allocator;
    const struct lzd_parse_options *options;
    uint32_t expected_size, covered;
    bool is_stale; /* The trie still holds the block before. */
};

/* ---- The greedy parse ---- */

static uint32_t longest(void *dictionary, const struct lzd_pairs *pairs, uint32_t half,
                        uint32_t start, enum lzd_side side) {
    (void)side;
    struct lzd_tuned *trie = dictionary;
    struct lzd_claim query = {.start = start, .length = pairs->size - start, .label = half};
    if (lzd_tuned_claim(trie, query, 1))
        return trie->claims[trie->claim_count - 1].length;
    pairs->phrase[half] = pairs->text[start];
    return 1;
}

static enum lzd_status insert(void *dictionary, const struct lzd_pairs *pairs, uint32_t factor,
                              bool left_is_fresh) {
    (void)pairs;
    (void)left_is_fresh;
    lzd_tuned_insert(dictionary, factor);
    return LZD_OK;
}

static bool is_short_of(const struct lzd_pairs *pairs, uint32_t goal) {
    return pairs->halves < goal && pairs->offset[pairs->halves] < pairs->size;
}

/* Guess as far as that goes, finish the factor at which it stopped, and guess on. */
static void parse_greedily(struct engine *engine, struct lzd_pairs *pairs, uint32_t goal) {
    while (is_short_of(pairs, goal)) {
        if (pairs->halves % 2 == 0)
            lzd_parse_by_guessing(&engine->trie, engine->options->cpu, pairs, goal);
        lzd_parse_greedy(pairs, LZD_MIN(goal, (pairs->halves | 1) + 1), &engine->trie, longest,
                         insert);
    }
}

/* ---- Planning the table, and checking ---- */

/* What the whole text will take, if it is as dense as the text last parsed. */
static uint32_t plan(const struct engine *engine, uint32_t size, uint32_t taken,
                     uint32_t first_bytes_per_item) {
    uint64_t items =
        engine->covered ? (uint64_t)taken * size / engine->covered : size / first_bytes_per_item;
    items = LZD_MIN(items, size / first_bytes_per_item * DENSEST);
    uint32_t least = taken + taken / (engine->covered < engine->expected_size ? 8 : 2);
    return (uint32_t)(engine->is_stale ? items : LZD_MAX(items, least)) + SPARE;
}

static bool rebuild(struct engine *engine, const struct lzd_pairs *pairs) {
    struct lzd_tuned_load load = engine->trie.load;
    uint32_t size = LZD_MAX(engine->expected_size, engine->is_stale ? 0 : pairs->size);
    struct lzd_tuned_load planned = {plan(engine, size, load.entries, FIRST_BYTES_PER_ENTRY),
                                     plan(engine, size, load.nodes, FIRST_BYTES_PER_NODE)};
    engine->is_stale = false;
    return lzd_tuned_rebuild(&engine->trie, engine->allocator, planned, pairs->halves / 2);
}

static bool has_room_for_batch(const struct engine *engine) {
    const struct lzd_tuned *trie = &engine->trie;
    return !engine->is_stale && trie->load.entries + SPARE <= trie->capacity.entries &&
           trie->load.nodes <= trie->capacity.nodes;
}

/* Check the claims, which the greedy parse has left to name its phrases. At a false one, take the
 * parse back and return false. */
static bool settle(struct lzd_tuned *trie, struct lzd_pairs *pairs, bool names_phrases) {
    uint32_t sound = lzd_tuned_check(trie), claims = trie->claim_count;
    trie->claim_count = 0;
    for (uint32_t i = 0; i < sound && names_phrases; i++)
        pairs->phrase[trie->claims[i].label] = LZD_FIRST_FACTOR + trie->claims[i].place;
    if (sound < claims)
        pairs->halves = trie->claims[sound].label;
    return sound == claims;
}

static enum lzd_status run(void *state, struct lzd_pairs *pairs, uint32_t goal) {
    struct engine *engine = state;
    engine->trie.text = pairs->text;
    engine->trie.offset = pairs->offset;
    if (!lzd_tuned_reserve(&engine->trie, engine->allocator,
                           LZD_MAX(engine->expected_size, pairs->size)))
        return LZD_ERR_MEMORY;
    struct lzd_lookahead lookahead = engine->options->lookahead;
    bool is_greedy = lookahead.candidates <= 1;
    for (bool is_sound = true; is_short_of(pairs, goal);) {
        if ((!is_sound || !has_room_for_batch(engine)) && !rebuild(engine, pairs))
            return LZD_ERR_MEMORY;
        if (is_greedy)
            parse_greedily(engine, pairs, LZD_MIN(goal, (pairs->halves + BATCH) / 2 * 2));
        else
            lzd_parse_with_lookahead(
                &engine->trie, &lookahead, pairs,
                LZD_MIN(goal, pairs->halves + LZD_MAX_CLAIMS / LZD_LOOKAHEAD_CLAIMS));
        engine->covered = pairs->offset[pairs->halves];
        is_sound = settle(&engine->trie, pairs, is_greedy);
    }
    return LZD_OK;
}

static void *create(const struct lzd_allocator *allocator,
                    const struct lzd_parse_options *options) {
    struct engine *engine = lzd_allocate_zeroed(allocator, 1, sizeof *engine);
    if (!engine)
        return NULL;
    lzd_tuned_init(&engine->trie, options->cpu);
    engine->trie.table.signature_mask >>= options->signature_cut;
    engine->allocator = allocator;
    engine->options = options;
    return engine;
}

static void destroy(void *state) {
    struct engine *engine = state;
    lzd_tuned_release(&engine->trie, engine->allocator);
    lzd_release(engine->allocator, engine);
}

static void reset(void *state, uint32_t expected_size) {
    struct engine *engine = state;
    engine->expected_size = expected_size;
    engine->is_stale = true;
}

static uint64_t memory(uint32_t text_size) {
    uint32_t most = text_size / FIRST_BYTES_PER_NODE * DENSEST;
    return sizeof(struct engine) + lzd_tuned_memory((struct lzd_tuned_load){most, most}, text_size);
}

const struct lzd_engine_calls lzd_tuned_engine = {create, destroy, reset, run, memory};
