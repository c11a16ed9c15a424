/*
 * general.c - the greedy parse on the general packed c-trie, as in the paper's proof
 *
 * The trie holds each factor as a marked key, a range of the text whose value is its phrase. A half
 * is a prefix search for the rest of the text, then the nearest marked ancestor of where that ends;
 * if there is none, the half is a byte. A new factor is inserted and marked. Let there be k factors
 * of at most M bytes, and let a predecessor search take f.
 *
 * The hashed engine is the paper's theorem as it stands, in O(k (M/8 + f)) expected time: the
 * hashed variant, Westbrook's structure for every half, and insertion from the root. The general
 * engine takes O(k f M/8) with the ordered variant, and two short cuts that make it the faster.
 */
#include "factorize/general.h"

#include "factorize/engine.h"
#include "factorize/greedy.h"
#include "trie/marks/marks.h"

/* The most that has been measured, on random bytes, with a margin. */
enum { MEMORY_PER_BYTE = 32, LEAST_MEMORY = 4 << 20 };

struct general {
    struct lzd_trie *trie;
    bool takes_short_cuts;
    struct lzd_trie_place left; /* where the search for the latest left half ended */
    struct lzd_general_steps steps;
};

static void follow(struct general *general, uint32_t micro, uint32_t known,
                   struct lzd_string string, struct lzd_trie_place *end) {
    lzd_trie_follow(general->trie, micro, known, string, end);
    general->steps.words += end->steps;
    general->steps.seeks += end->seeks;
}

static uint32_t longest(void *dictionary, const struct lzd_pairs *pairs, uint32_t half,
                        uint32_t start, enum lzd_side side) {
    struct general *general = dictionary;
    const struct lzd_trie *trie = general->trie;
    struct lzd_trie_place right, *end = side == LZD_LEFT ? &general->left : &right;
    follow(general, trie->root, 0, (struct lzd_string){pairs->text + start, 0, pairs->size - start},
           end);
    uint64_t *steps = &general->steps.ancestors;
    uint32_t key = general->takes_short_cuts ? lzd_nearest_marked_quickly(trie, end, steps)
                                             : lzd_nearest_marked(trie, end, steps);
    pairs->phrase[half] = key ? (uint32_t)lzd_record_at(trie, key)->value : pairs->text[start];
    return key ? lzd_key_string(trie, key).length : 1;
}

/* The search for the left half has gone most of the way to the factor's place, or past it. */
static void find_factor(struct general *general, struct lzd_string factor) {
    const struct lzd_trie *trie = general->trie;
    struct lzd_trie_place *left = &general->left;
    uint32_t known = LZD_MIN(left->depth, factor.length);
    if (known == factor.length ||
        lzd_micro_at(trie, left->micro)->depth + left->length > factor.length)
        follow(general, lzd_micro_above(trie, left->micro, known), known, factor, left);
}

/* A factor that repeats an earlier one finds its key there, which keeps the older phrase. */
static enum lzd_status insert(void *dictionary, const struct lzd_pairs *pairs, uint32_t factor,
                              bool left_is_fresh) {
    struct general *general = dictionary;
    struct lzd_trie *trie = general->trie;
    struct lzd_trie_place *place = &general->left;
    struct lzd_string key = {pairs->text + lzd_factor_start(pairs, factor), 0,
                             lzd_factor_length(pairs, factor)};
    if (left_is_fresh && general->takes_short_cuts)
        find_factor(general, key);
    else
        follow(general, trie->root, 0, key, place);
    if (lzd_is_key(trie, place, key.length))
        return LZD_OK;
    enum lzd_status status = lzd_trie_add(trie, place, key, true, LZD_FIRST_FACTOR + factor);
    if (status == LZD_OK)
        lzd_mark_key(trie, place->target);
    return status;
}

static enum lzd_status run(void *engine, struct lzd_pairs *pairs, uint32_t goal) {
    return lzd_parse_greedy(pairs, goal, engine, longest, insert);
}

static void *create(const struct lzd_allocator *allocator,
                    const struct lzd_parse_options *options) {
    /* Most halves end inside the first micro trie, where hashing only adds a cache miss. */
    bool hashed = options->engine == LZD_ENGINE_HASHED;
    struct lzd_trie_options settings = {.variant = hashed ? LZD_TRIE_HASHED : LZD_TRIE_ORDERED,
                                        .marks = true,
                                        .allocator = *allocator};
    struct general *general = lzd_allocate_zeroed(allocator, 1, sizeof *general);
    if (!general || lzd_trie_new(&settings, &general->trie) != LZD_OK) {
        lzd_release(allocator, general);
        return NULL;
    }
    general->takes_short_cuts = !hashed;
    return general;
}

static void reset(void *engine, uint32_t expected_size) {
    struct general *general = engine;
    (void)expected_size;
    lzd_trie_reuse(general->trie);
    general->trie->nma.steps = 0;
    general->steps = (struct lzd_general_steps){0};
}

struct lzd_general_steps lzd_general_steps(const struct lzd_parser *parser) {
    const struct general *general = parser->engine;
    struct lzd_general_steps steps = general->steps;
    steps.ancestors += general->trie->nma.steps;
    return steps;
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
