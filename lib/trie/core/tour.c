/*
 * tour.c - visiting keys in order, in constant memory
 *
 * What lies below a locus is a range of entries of its micro trie, and all that hangs from them. A
 * tour keeps no stack: at the end of a micro trie it searches the parent for the exit by which it
 * came. The cost is O(1) for each entry, and one dictionary search for each micro trie.
 */
#include "trie/core/tour.h"

/* Go to the gap before the exit that led here. Returns false if that is out of the tour. */
static bool climb(const struct lzd_trie *trie, struct lzd_tour *tour) {
    uint32_t child = tour->micro;
    if (lzd_micro_at(trie, child)->depth <= tour->floor)
        return false;
    tour->micro = lzd_parent_of(trie, child);
    tour->gap = lzd_seek_exit(trie, tour->micro, child);
    return true;
}

struct lzd_entry *lzd_tour_entry(const struct lzd_trie *trie, struct lzd_tour *tour) {
    struct lzd_entry *entry;
    while (!(entry = lzd_step_forward(&trie->store, &tour->gap))) {
        if (!climb(trie, tour))
            return NULL;
        tour->previous = lzd_step_forward(&trie->store, &tour->gap);
    }
    if (tour->previous) {
        uint32_t shared =
            lzd_micro_at(trie, tour->micro)->depth +
            lzd_common_depth(tour->previous, entry->word, lzd_entry_length(entry), trie->shift);
        if (shared < tour->floor)
            return NULL;
        tour->shared = LZD_MIN(tour->shared, shared);
    }
    tour->previous = entry;
    if (lzd_kind_of(trie, entry) == LZD_TO_MICRO) {
        tour->micro = entry->target;
        tour->gap = lzd_micro_front(&trie->store, lzd_micro_at(trie, tour->micro));
        tour->previous = NULL;
    }
    return entry;
}

const struct lzd_entry *lzd_tour_key(const struct lzd_trie *trie, struct lzd_tour *tour) {
    const struct lzd_entry *entry;
    do
        entry = lzd_tour_entry(trie, tour);
    while (entry && lzd_kind_of(trie, entry) != LZD_TO_KEY);
    return entry;
}

const struct lzd_entry *lzd_tour_key_back(const struct lzd_trie *trie, struct lzd_tour *tour) {
    for (;;) {
        const struct lzd_entry *entry = lzd_step_back(&trie->store, &tour->gap);
        if (!entry) {
            if (!climb(trie, tour))
                return NULL;
        } else if (lzd_kind_of(trie, entry) == LZD_TO_KEY) {
            return entry;
        } else if (lzd_kind_of(trie, entry) == LZD_TO_MICRO) {
            tour->micro = entry->target;
            tour->gap = lzd_micro_back(&trie->store, lzd_micro_at(trie, tour->micro));
        }
    }
}

bool lzd_visit_below(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                     lzd_visit_fn *visit, void *context) {
    struct lzd_tour tour = place ? (struct lzd_tour){.micro = place->micro,
                                                     .gap = lzd_seek_below(trie, place),
                                                     .floor = place->depth}
                                 : lzd_tour_of_all(trie);
    for (const struct lzd_entry *entry; (entry = lzd_tour_key(trie, &tour));
         tour.shared = UINT32_MAX)
        if (!visit(context, entry->target, tour.shared))
            return false;
    return true;
}

struct walk {
    const struct lzd_trie *trie;
    lzd_key_fn *visit;
    void *context;
};

static bool describe_and_visit(void *context, uint32_t key, uint32_t shared) {
    const struct walk *walk = context;
    struct lzd_key description = lzd_describe_key(walk->trie, key);
    return walk->visit(walk->context, &description, shared);
}

enum lzd_status lzd_trie_walk(const struct lzd_trie *trie, const struct lzd_locus *locus,
                              lzd_key_fn *visit, void *context) {
    struct lzd_trie_place place;
    if (!lzd_place_of(trie, locus, &place))
        return LZD_ERR_USAGE;
    lzd_visit_below(trie, &place, describe_and_visit, &(struct walk){trie, visit, context});
    return LZD_OK;
}
