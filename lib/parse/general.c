/*
 * general.c - the greedy parse on the general packed c-trie, as in the paper's proof
 *
 * The trie holds each factor as a marked key, a range of the text whose value is its phrase. A half
 * is a prefix search for the rest of the text, then the nearest marked ancestor of where that ends;
 * if there is none, the half is a byte. A new factor is inserted and marked. With k factors of at
 * most M bytes, that takes O(k f M/8) time, where f is a predecessor search.
 */
#include "parse/engine.h"
#include "parse/greedy.h"
#include "trie/marks/marks.h"

/* The most that has been measured, on random bytes, with a margin. */
enum { MEMORY_PER_BYTE = 32, LEAST_MEMORY = 4 << 20 };

struct general {
    struct lzd_trie *trie;
    enum lzd_status cleared; /* how that went at the start of the block */
    struct lzd_place left;   /* where the search for the latest left half ended */
};

/* It leaves the key, or 0 for a byte, in place of the phrase. */
static uint32_t longest(void *dictionary, const struct lzd_pairs *pairs, uint32_t half,
                        uint32_t start, enum lzd_side side) {
    struct general *general = dictionary;
    const struct lzd_trie *trie = general->trie;
    struct lzd_string rest = {pairs->text + start, 0, pairs->size - start};
    struct lzd_place right, *end = side == LZD_LEFT ? &general->left : &right;
    lzd_trie_follow(trie, trie->root, 0, rest, end);
    uint32_t length, key = pairs->phrase[half] = lzd_nearest_marked(trie, end, &length);
    return key ? length : 1;
}

/* The search for the left half has gone most of the way to the factor's place, or past it. */
static void find_factor(const struct lzd_trie *trie, struct lzd_string factor,
                        struct lzd_place *left) {
    uint32_t known = LZD_MIN(left->depth, factor.length);
    if (known == factor.length ||
        lzd_micro_at(trie, left->micro)->depth + left->length > factor.length)
        lzd_trie_follow(trie, lzd_micro_above(trie, left->micro, known), known, factor, left);
}

/* A factor that repeats an earlier one finds its key there, which keeps the older phrase. */
static enum lzd_status insert(void *dictionary, const struct lzd_pairs *pairs, uint32_t factor,
                              bool left_is_fresh) {
    struct general *general = dictionary;
    struct lzd_trie *trie = general->trie;
    struct lzd_place *place = &general->left;
    struct lzd_string key = {pairs->text + lzd_factor_start(pairs, factor), 0,
                             lzd_factor_length(pairs, factor)};
    if (left_is_fresh)
        find_factor(trie, key, place);
    else
        lzd_trie_follow(trie, trie->root, 0, key, place);
    if (lzd_is_key(trie, place, key.length))
        return LZD_OK;
    enum lzd_status status = lzd_trie_add(trie, place, key, true, LZD_FIRST_FACTOR + factor);
    if (status == LZD_OK)
        lzd_mark_key(trie, place);
    return status;
}

static enum lzd_status run(void *engine, struct lzd_pairs *pairs, uint32_t goal) {
    struct general *general = engine;
    uint32_t first = pairs->halves;
    if (general->cleared != LZD_OK)
        return general->cleared;
    enum lzd_status status = lzd_parse_greedy(pairs, goal, general, longest, insert);
    /* Here the cache misses for the values overlap; in the parse each would be waited for. */
    for (uint32_t half = first; half < pairs->halves; half++) {
        uint32_t key = pairs->phrase[half];
        pairs->phrase[half] = key ? (uint32_t)lzd_record_at(general->trie, key)->value
                                  : pairs->text[pairs->offset[half]];
    }
    return status;
}

static void *create(const struct lzd_allocator *allocator,
                    const struct lzd_parse_options *options) {
    (void)options;
    /* Most halves end inside the first micro trie, where hashing would only add a miss. */
    struct lzd_trie_options settings = {
        .variant = LZD_TRIE_ORDERED, .marks = true, .allocator = *allocator};
    struct general *general = lzd_allocate_zeroed(allocator, 1, sizeof *general);
    if (general && lzd_trie_new(&settings, &general->trie) == LZD_OK)
        return general;
    lzd_release(allocator, general);
    return NULL;
}

static void reset(void *engine, uint32_t expected_size) {
    struct general *general = engine;
    (void)expected_size;
    general->cleared = lzd_trie_reuse(general->trie);
}

static void destroy(void *engine) {
    struct general *general = engine;
    struct lzd_allocator allocator = general->trie->store.arena.allocator;
    lzd_trie_free(general->trie);
    lzd_release(&allocator, general);
}

static uint64_t memory(uint32_t text_size) {
    return LEAST_MEMORY + (uint64_t)text_size * MEMORY_PER_BYTE;
}

const struct lzd_engine_calls lzd_general_engine = {
    .create = create, .destroy = destroy, .reset = reset, .run = run, .memory = memory};
