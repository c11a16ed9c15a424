/*
 * walk.c - visiting and counting the keys below a locus
 *
 * What lies below a locus is a range of entries of its micro trie, and all that hangs from them. A
 * tour goes through these in order, in constant memory: it remembers its place in the lowest few
 * micro tries, and finds that in a higher one by searching for the exit by which it left. The cost
 * is O(1) for each key, and at most one dictionary search for each micro trie.
 */
#include "trie/core/place.h"

enum { REMEMBERED_LEVELS = 16 };

struct tour {
    const struct lzd_trie *trie;
    uint32_t top; /* The tour is of the entries here that start with `length` letters of `word`. */
    uint32_t length;
    uint64_t word;
    uint32_t micro, level;
    struct lzd_gap gap;
    uint32_t remembered; /* how many levels above this one are in the ring */
    struct lzd_gap ring[REMEMBERED_LEVELS];
};

static void start_tour(struct tour *tour, const struct lzd_trie *trie,
                       const struct lzd_place *place) {
    tour->trie = trie;
    tour->top = tour->micro = place->micro;
    tour->length = LZD_MIN(place->depth - lzd_micro_at(trie, place->micro)->depth, place->length);
    tour->word = place->word;
    tour->level = tour->remembered = 0;
    tour->gap = lzd_seek_below(trie, place);
}

/* The next key or exit of the current micro trie, or NULL at its end. */
static const struct lzd_entry *next_entry(struct tour *tour) {
    const struct lzd_entry *entry;
    do
        entry = lzd_cursor_next(&tour->trie->store, &tour->gap);
    while (entry && entry->kind == LZD_TO_BRANCH);
    if (tour->micro == tour->top &&
        lzd_common_depth(entry, tour->word, tour->length, tour->trie->shift) < tour->length)
        return NULL;
    return entry;
}

static void enter(struct tour *tour, uint32_t micro) {
    tour->ring[tour->level++ % REMEMBERED_LEVELS] = tour->gap;
    tour->remembered = LZD_MIN(tour->remembered + 1, REMEMBERED_LEVELS);
    tour->micro = micro;
    tour->gap = lzd_seek_prefix(tour->trie, micro, 0, 0, 0);
}

/* Go back to just after the exit that led here, and return that; or NULL if the tour is over. */
static const struct lzd_entry *leave(struct tour *tour) {
    uint32_t child = tour->micro;
    if (child == tour->top)
        return NULL;
    tour->micro = lzd_micro_at(tour->trie, child)->parent;
    tour->level--;
    if (tour->remembered) {
        tour->remembered--;
        tour->gap = tour->ring[tour->level % REMEMBERED_LEVELS];
    } else {
        struct lzd_entry exit = lzd_exit_to(tour->trie, child);
        tour->gap = lzd_seek_prefix(tour->trie, tour->micro, exit.word, exit.length, 0);
        tour->gap.at++;
    }
    return &tour->gap.run[tour->gap.at - 1];
}

bool lzd_visit_below(const struct lzd_trie *trie, const struct lzd_place *place,
                     lzd_visit_fn *visit, void *context) {
    struct tour tour;
    start_tour(&tour, trie, place);
    const struct lzd_entry *previous = NULL; /* in the current micro trie */
    for (uint32_t shared = 0;;) {
        const struct lzd_entry *entry = next_entry(&tour);
        if (!entry) {
            previous = leave(&tour);
            if (!previous)
                return true;
            continue;
        }
        if (previous)
            shared = lzd_micro_at(trie, tour.micro)->depth +
                     lzd_common_depth(previous, entry->word, entry->length, trie->shift);
        previous = entry->kind == LZD_TO_KEY ? entry : NULL;
        if (entry->kind == LZD_TO_MICRO)
            enter(&tour, entry->target);
        else if (!visit(context, entry->target, shared))
            return false;
    }
}

struct walk {
    const struct lzd_trie *trie;
    lzd_key_fn *visit;
    void *context;
};

static bool describe_and_visit(void *context, uint32_t key, uint32_t shared) {
    const struct walk *walk = context;
    struct lzd_key description;
    lzd_describe_key(walk->trie, key, &description);
    return walk->visit(walk->context, &description, shared);
}

void lzd_walk_below(const struct lzd_trie *trie, const struct lzd_place *place, lzd_key_fn *visit,
                    void *context) {
    lzd_visit_below(trie, place, describe_and_visit, &(struct walk){trie, visit, context});
}

enum lzd_status lzd_trie_walk(const struct lzd_trie *trie, const struct lzd_locus *locus,
                              lzd_key_fn *visit, void *context) {
    struct lzd_place place;
    if (!lzd_place_of(trie, locus, &place))
        return LZD_ERR_USAGE;
    lzd_walk_below(trie, &place, visit, context);
    return LZD_OK;
}

/* 0 for a micro trie that has not been counted. */
static uint32_t keys_below(const struct lzd_trie *trie, const struct lzd_entry *entry) {
    return entry->kind == LZD_TO_KEY ? 1 : lzd_micro_at(trie, entry->target)->keys;
}

size_t lzd_count_below(struct lzd_trie *trie, const struct lzd_place *place) {
    if (lzd_is_on_edge(trie, place) && keys_below(trie, place->entry))
        return keys_below(trie, place->entry);
    struct lzd_micro *top = lzd_micro_at(trie, place->micro);
    bool whole = place->depth == top->depth;
    if (whole && top->keys)
        return top->keys;

    struct tour tour;
    start_tour(&tour, trie, place);
    for (uint32_t count = 0;;) {
        const struct lzd_entry *entry = next_entry(&tour);
        if (!entry && !(entry = leave(&tour))) {
            if (whole)
                top->keys = count;
            return count;
        }
        if (!keys_below(trie, entry))
            enter(&tour, entry->target);
        else if (tour.micro == tour.top)
            count += keys_below(trie, entry);
        else
            lzd_micro_at(trie, tour.micro)->keys += keys_below(trie, entry);
    }
}

enum lzd_status lzd_trie_count(struct lzd_trie *trie, const struct lzd_locus *locus,
                               size_t *count) {
    struct lzd_place place;
    if (!lzd_place_of(trie, locus, &place))
        return LZD_ERR_USAGE;
    *count = lzd_count_below(trie, &place);
    return LZD_OK;
}

/* The nodes below the root of a micro trie, down to its keys but not to other micro tries. */
static size_t count_nodes(const struct lzd_trie *trie, uint32_t micro) {
    struct lzd_gap gap = lzd_seek_prefix(trie, micro, 0, 0, 0);
    uint64_t path = 1; /* a bit for each depth with a node on the way to the latest entry */
    size_t nodes = 0;
    for (const struct lzd_entry *previous = NULL, *entry;
         (entry = lzd_cursor_next(&trie->store, &gap)); previous = entry) {
        uint64_t fork = (uint64_t)1
                        << lzd_common_depth(previous, entry->word, entry->length, trie->shift);
        nodes += !(path & fork);
        nodes += entry->kind != LZD_TO_MICRO && entry->length;
        path = (path & (fork - 1)) | fork;
        if (entry->length < lzd_word_letters(trie->shift))
            path |= (uint64_t)1 << entry->length;
    }
    return nodes;
}

void lzd_trie_measure(const struct lzd_trie *trie, struct lzd_trie_stats *stats) {
    *stats = (struct lzd_trie_stats){
        .keys = trie->keys, .nodes = count_nodes(trie, trie->root), .bytes = lzd_trie_bytes(trie)};
    struct tour tour;
    start_tour(&tour, trie, &(struct lzd_place){.micro = trie->root});
    for (const struct lzd_entry *entry; (entry = next_entry(&tour)) || leave(&tour);) {
        if (entry && entry->kind == LZD_TO_MICRO) {
            stats->boundary_nodes++;
            stats->nodes += 1 + count_nodes(trie, entry->target);
            enter(&tour, entry->target);
        }
    }
}
