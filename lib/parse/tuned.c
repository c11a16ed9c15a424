/*
 * tuned.c - the tuned trie as an engine: parse a batch on trust, then check it
 *
 * Checking a match costs three cache misses in a row. Put off until a batch is parsed, the misses
 * of all its matches overlap. A false claim, about one in 500 blocks, takes the parse back to
 * where it was made. The table is planned from the density of the text before it, and rebuilt
 * larger when it fills. Neither changes the parse.
 */
#include "parse/engine.h"
#include "parse/greedy.h"
#include "trie/tuned/trie.h"

enum {
    BATCH = 512,
    FIRST_BYTES_PER_ENTRY = 10, /* a guess, for the first block */
    LEAST_BYTES_PER_ENTRY = 4,  /* in text worth parsing */
    SPARE_ENTRIES = 2 * BATCH
};

struct engine {
    struct lzd_tuned trie;
    const struct lzd_allocator *allocator;
    const struct lzd_parse_options *options;
    uint32_t left_level; /* where the latest left half's descent stopped */
    uint32_t expected_size, covered;
    bool is_stale; /* The trie still holds the block before. */
};

/* ---- The dictionary of the greedy parse ---- */

LZD_INLINE uint32_t longest(struct engine *engine, const struct lzd_pairs *pairs, uint32_t half,
                            uint32_t start, enum lzd_side side, lzd_lanes_fn *compare) {
    struct lzd_tuned *trie = &engine->trie;
    struct lzd_claim query = {.start = start, .length = pairs->size - start, .label = half};
    uint32_t claims = trie->claim_count;
    uint32_t level = lzd_tuned_claim(trie, query, side, 1, compare);
    if (side == LZD_LEFT)
        engine->left_level = level;
    if (trie->claim_count != claims)
        return trie->claims[claims].length;
    uint32_t pair = query.length >= 2 ? *lzd_tuned_pair(trie, pairs->text + start) : 0;
    pairs->phrase[half] = pair ? LZD_FIRST_FACTOR - 1 + pair : pairs->text[start];
    return pair ? 2 : 1;
}

LZD_INLINE enum lzd_status insert(struct engine *engine, uint32_t factor, bool left_is_fresh,
                                  lzd_lanes_fn *compare) {
    lzd_tuned_insert(&engine->trie, factor, left_is_fresh ? engine->left_level : 0, compare);
    return LZD_OK;
}

/* The greedy parse, compiled for one kind of processor with its bucket compare inlined. */
#define DEFINE_BATCH(cpu, target)                                                                  \
    target static inline uint32_t longest_##cpu(void *engine, const struct lzd_pairs *pairs,       \
                                                uint32_t half, uint32_t start,                     \
                                                enum lzd_side side) {                              \
        return longest(engine, pairs, half, start, side, lzd_lanes_##cpu);                         \
    }                                                                                              \
    target static inline enum lzd_status insert_##cpu(void *engine, const struct lzd_pairs *pairs, \
                                                      uint32_t factor, bool left_is_fresh) {       \
        (void)pairs;                                                                               \
        return insert(engine, factor, left_is_fresh, lzd_lanes_##cpu);                             \
    }                                                                                              \
    target __attribute__((flatten)) static void batch_##cpu(                                       \
        struct engine *engine, struct lzd_pairs *pairs, uint32_t goal) {                           \
        lzd_parse_greedy(pairs, goal, engine, longest_##cpu, insert_##cpu);                        \
    }

DEFINE_BATCH(portable, )
#if defined(__x86_64__)
DEFINE_BATCH(avx2, LZD_TARGET_AVX2)
DEFINE_BATCH(avx512, LZD_TARGET_AVX512)
#elif defined(__aarch64__)
DEFINE_BATCH(neon, )
#endif

static void (*const parse_batch[LZD_CPU_COUNT])(struct engine *, struct lzd_pairs *, uint32_t) = {
    [LZD_CPU_PORTABLE] = batch_portable,
#if defined(__x86_64__)
    [LZD_CPU_AVX2] = batch_avx2,
    [LZD_CPU_AVX512] = batch_avx512,
#elif defined(__aarch64__)
    [LZD_CPU_NEON] = batch_neon,
#endif
};

/* ---- Planning the table, and checking ---- */

/* The entries that the whole text will take, if it is as dense as the text last parsed. */
static uint32_t planned_entries(const struct engine *engine, uint32_t size) {
    uint64_t entries = engine->covered ? (uint64_t)engine->trie.entries * size / engine->covered
                                       : size / FIRST_BYTES_PER_ENTRY;
    return (uint32_t)LZD_MIN(entries, size / LEAST_BYTES_PER_ENTRY);
}

static bool make_room(struct engine *engine, const struct lzd_pairs *pairs) {
    struct lzd_tuned *trie = &engine->trie;
    if (!engine->is_stale && trie->entries + SPARE_ENTRIES <= trie->capacity)
        return true;
    uint32_t entries = planned_entries(engine, LZD_MAX(engine->expected_size, pairs->size));
    if (!engine->is_stale)
        entries = LZD_MAX(entries, trie->entries / 2 * 3);
    engine->is_stale = false;
    return lzd_tuned_rebuild(trie, engine->allocator, entries + SPARE_ENTRIES, pairs->halves / 2);
}

/* Turn the claims into phrases. At a false one, take the parse back and start a new table. */
static bool settle(struct engine *engine, struct lzd_pairs *pairs) {
    struct lzd_tuned *trie = &engine->trie;
    uint32_t sound = lzd_tuned_check(trie), claims = trie->claim_count;
    trie->claim_count = 0;
    for (uint32_t i = 0; i < sound; i++)
        pairs->phrase[trie->claims[i].label] = LZD_FIRST_FACTOR + trie->claims[i].place;
    if (sound == claims)
        return true;
    pairs->halves = trie->claims[sound].label;
    return lzd_tuned_rebuild(trie, engine->allocator, trie->entries + SPARE_ENTRIES,
                             pairs->halves / 2);
}

static enum lzd_status run(void *state, struct lzd_pairs *pairs, uint32_t goal) {
    struct engine *engine = state;
    engine->trie.text = pairs->text;
    engine->trie.offset = pairs->offset;
    if (!lzd_tuned_reserve(&engine->trie, engine->allocator,
                           LZD_MAX(engine->expected_size, pairs->size)))
        return LZD_ERR_MEMORY;
    while (pairs->halves < goal && pairs->offset[pairs->halves] < pairs->size) {
        if (!make_room(engine, pairs))
            return LZD_ERR_MEMORY;
        parse_batch[engine->options->cpu](engine, pairs, LZD_MIN(goal, pairs->halves + BATCH));
        if (!settle(engine, pairs))
            return LZD_ERR_MEMORY;
        engine->covered = pairs->offset[pairs->halves];
    }
    return LZD_OK;
}

static void *create(const struct lzd_allocator *allocator,
                    const struct lzd_parse_options *options) {
    struct engine *engine = lzd_allocate_zeroed(allocator, 1, sizeof *engine);
    if (!engine)
        return NULL;
    lzd_tuned_init(&engine->trie);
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
    return sizeof(struct engine) + lzd_tuned_memory(text_size / LEAST_BYTES_PER_ENTRY, text_size);
}

const struct lzd_engine_calls lzd_tuned_engine = {create, destroy, reset, run, memory};
