/*
 * general.c - the greedy parse on the general packed c-trie, as in the paper's proof
 *
 * The trie holds each factor as a marked key, a range of the text whose value is its phrase. A half
 * is a prefix search for the rest of the text, then the nearest marked ancestor of where that ends;
 * if there is none, the half is a byte. A new factor is inserted and marked. With k factors of at
 * most M bytes, that takes O(k (M/8 + f)) expected time, where f is a predecessor search.
 */
#include "parse/engine.h"
#include "parse/greedy.h"

#include <lzd/trie.h>

/* The most that has been measured, on random bytes, with a margin. */
enum { MEMORY_PER_BYTE = 64, LEAST_MEMORY = 4 << 20 };

struct general {
    struct lzd_trie_options options;
    struct lzd_trie *trie; /* NULL until a block's first run */
    struct lzd_locus left; /* where the search for the latest left half ended */
};

static uint32_t longest(void *dictionary, const struct lzd_pairs *pairs, uint32_t half,
                        uint32_t start, enum lzd_side side) {
    struct general *general = dictionary;
    struct lzd_letters rest = {pairs->text, start, pairs->size - start};
    struct lzd_locus right, *end = side == LZD_LEFT ? &general->left : &right;
    struct lzd_key factor;
    bool found = lzd_trie_search(general->trie, NULL, &rest, end) == LZD_OK &&
                 lzd_trie_nearest_marked(general->trie, end, &factor) == LZD_OK && factor.found;
    pairs->phrase[half] = found ? (uint32_t)factor.value : pairs->text[start];
    return found ? (uint32_t)factor.letters.length : 1;
}

/* A factor that repeats an earlier one finds its key there, which keeps the older phrase. */
static enum lzd_status insert(void *dictionary, const struct lzd_pairs *pairs, uint32_t factor,
                              bool left_is_fresh) {
    struct general *general = dictionary;
    struct lzd_letters key = {pairs->text, lzd_factor_start(pairs, factor),
                              lzd_factor_length(pairs, factor)};
    const struct lzd_locus *from =
        left_is_fresh && general->left.depth <= key.length ? &general->left : NULL;
    struct lzd_insertion insertion;
    enum lzd_status status =
        lzd_trie_insert_range(general->trie, from, &key, LZD_FIRST_FACTOR + factor, &insertion);
    return status == LZD_OK ? lzd_trie_mark(general->trie, &insertion.locus) : status;
}

static enum lzd_status run(void *engine, struct lzd_pairs *pairs, uint32_t goal) {
    struct general *general = engine;
    enum lzd_status status =
        general->trie ? LZD_OK : lzd_trie_new(&general->options, &general->trie);
    return status == LZD_OK ? lzd_parse_greedy(pairs, goal, general, longest, insert) : status;
}

static void *create(const struct lzd_allocator *allocator,
                    const struct lzd_parse_options *options) {
    (void)options;
    struct general *general = lzd_allocate(allocator, 1, sizeof *general);
    if (general)
        *general = (struct general){
            .options = {.variant = LZD_TRIE_ORDERED, .marks = true, .allocator = *allocator}};
    return general;
}

static void reset(void *engine, uint32_t expected_size) {
    struct general *general = engine;
    (void)expected_size;
    lzd_trie_free(general->trie);
    general->trie = NULL;
}

static void destroy(void *engine) {
    struct general *general = engine;
    struct lzd_allocator allocator = general->options.allocator;
    lzd_trie_free(general->trie);
    lzd_release(&allocator, general);
}

static uint64_t memory(uint32_t text_size) {
    return LEAST_MEMORY + (uint64_t)text_size * MEMORY_PER_BYTE;
}

const struct lzd_engine_calls lzd_general_engine = {
    .create = create, .destroy = destroy, .reset = reset, .run = run, .memory = memory};
