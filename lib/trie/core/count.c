/*
 * count.c - the number of keys below a locus
 *
 * Every micro trie, bucket and node of a B-tree has a tally of the keys below it. A change clears
 * the tallies above it, up to the first that is clear already, and a count fills in those that it
 * needs. So a trie that is never counted pays one test a change, and a count after one change adds
 * up at most 32 numbers at each level of the path to it. The keys that start with a part of a word
 * are a range of entries, and only the nodes at its two ends are opened.
 *
 * The recursion goes through a few micro tries only. One that lies deeper is counted first, and
 * then those above it, in turn.
 */
#include "trie/core/place.h"

enum { MOST_LEVELS = 12 };

/* The entries that start with the `length` letters of `least`. No word exceeds `greatest`. */
struct range {
    uint64_t least, greatest;
    uint32_t length;
};

struct counting {
    const struct lzd_trie *trie;
    uint32_t levels;    /* of micro tries that the recursion is in */
    uint32_t postponed; /* If it is not 0, the sums are void, and this micro trie goes first. */
    uint64_t steps;
};

/* Throughout, a NULL range is the whole, whose count is remembered. */
static uint32_t remember(const struct counting *counting, lzd_tally *tally,
                         const struct range *range, uint32_t count) {
    if (!range && !counting->postponed)
        lzd_tally_set(tally, count + 1);
    return count;
}

static bool recall(struct counting *counting, const lzd_tally *tally, const struct range *range,
                   uint32_t *count) {
    uint32_t stored = range ? 0 : lzd_tally_get(tally);
    counting->steps++;
    *count = stored ? stored - 1 : 0;
    return stored;
}

static uint32_t count_micro(struct counting *counting, uint32_t handle, const struct range *range);

static uint32_t count_run(struct counting *counting, struct lzd_run *run,
                          const struct range *range) {
    const struct lzd_trie *trie = counting->trie;
    uint32_t count;
    if (recall(counting, &run->keys, range, &count))
        return count;
    for (uint32_t at = 0; at < run->size && !counting->postponed; at++, counting->steps++) {
        const struct lzd_entry *entry = &run->entries[at];
        if (range &&
            lzd_common_depth(entry, range->least, range->length, trie->shift) < range->length)
            continue;
        enum lzd_kind kind = lzd_kind_of(trie, entry);
        count +=
            kind == LZD_TO_MICRO ? count_micro(counting, entry->target, NULL) : kind == LZD_TO_KEY;
    }
    return remember(counting, &run->keys, range, count);
}

/* The range has its lower end in the node, its upper end, both, or else it is NULL. */
static uint32_t count_node(struct counting *counting, uint32_t handle, uint32_t height,
                           const struct range *range) {
    const struct lzd_store *store = &counting->trie->store;
    struct lzd_node *node = lzd_node_at(store, handle);
    uint32_t count;
    if (recall(counting, &node->keys, range, &count))
        return count;
    uint32_t first = range ? lzd_child_for(node, range->least) : 0;
    uint32_t last = range ? lzd_child_for(node, range->greatest) : node->size - 1;
    for (uint32_t at = first; at <= last && !counting->postponed; at++) {
        bool has_end = range && ((at == first && node->fences[at] <= range->least) || at == last);
        const struct range *part = has_end ? range : NULL;
        count += height ? count_node(counting, node->children[at], height - 1, part)
                        : count_run(counting, lzd_run_at(store, node->children[at]), part);
    }
    return remember(counting, &node->keys, range, count);
}

static uint32_t count_micro(struct counting *counting, uint32_t handle, const struct range *range) {
    const struct lzd_micro *micro = lzd_micro_at(counting->trie, handle);
    struct lzd_run *run = lzd_run_of(micro);
    uint32_t count;
    if (recall(counting, &run->keys, range, &count))
        return count;
    if (counting->levels == MOST_LEVELS) {
        counting->postponed = handle;
        return 0;
    }
    counting->levels++;
    if (lzd_is_large(micro)) {
        const struct lzd_btree *tree = &lzd_large_of(micro)->tree;
        count = count_node(counting, tree->root, tree->height, range);
    } else {
        count = count_run(counting, run, range);
    }
    counting->levels--;
    return remember(counting, &run->keys, range, count);
}

static uint32_t count_from(struct counting *counting, uint32_t top, const struct range *range) {
    for (uint32_t micro = top;;) {
        counting->postponed = 0;
        uint32_t count = count_micro(counting, micro, micro == top ? range : NULL);
        if (!counting->postponed && micro == top)
            return count;
        micro = counting->postponed ? counting->postponed : lzd_parent_of(counting->trie, micro);
    }
}

size_t lzd_count_below(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                       uint64_t *steps) {
    struct counting counting = {.trie = trie};
    uint32_t length = lzd_matched_length(trie, place), count;
    if (lzd_is_on_edge(trie, place)) {
        count = place->kind == LZD_TO_KEY ? 1 : count_from(&counting, place->target, NULL);
    } else {
        uint64_t least = lzd_word_prefix(place->word, length, trie->shift);
        struct range range = {least, least | UINT64_MAX >> (length << trie->shift), length};
        count = count_from(&counting, place->micro, length ? &range : NULL);
    }
    *steps += counting.steps;
    return count;
}

enum lzd_status lzd_trie_count(struct lzd_trie *trie, const struct lzd_locus *locus,
                               size_t *count) {
    struct lzd_trie_place place;
    if (!lzd_place_of(trie, locus, &place))
        return LZD_ERR_USAGE;
    *count = lzd_count_below(trie, &place, &(uint64_t){0});
    return LZD_OK;
}
