/*
 * marks.c - the trie's side of nearest marked ancestors
 *
 * In a trie with marks, every key and every branching has a node in the tree of nma.h, and every
 * branching has an entry. A micro trie's entries are then its nodes in preorder, so the node at or
 * below a locus is one successor search away, and the node above the locus is that one's parent.
 * A marked node's tag is its key.
 *
 * That tree cannot delete or unmark. A deleted key leaves its node behind with the tag 0, and a
 * query that arrives there asks again from above it. Such nodes go when the trie is next rebuilt.
 */
#include "trie/marks.h"

/* The highest node at or below a place. */
struct lower_node {
    uint32_t node;
    bool at_place;
};

/* `entry` is the first at or below the place. */
static struct lower_node node_below(const struct lzd_trie *trie, const struct lzd_place *place,
                                    const struct lzd_entry *entry) {
    uint32_t depth = lzd_micro_at(trie, place->micro)->depth;
    if (entry->kind == LZD_TO_MICRO) {
        depth = lzd_micro_at(trie, entry->target)->depth;
        entry = lzd_seek_prefix(trie, entry->target, 0, 0, 0).run;
    }
    if (entry->kind == LZD_TO_BRANCH)
        return (struct lower_node){entry->target, depth + entry->length == place->depth};
    const struct lzd_record *record = lzd_record_at(trie, entry->target);
    return (struct lower_node){record->node, record->length == place->depth};
}

struct lzd_entry lzd_marks_add_key(struct lzd_trie *trie, const struct lzd_place *place,
                                   const struct lzd_cursor *below, uint32_t key) {
    struct lzd_record *record = lzd_record_at(trie, key);
    struct lzd_entry branch = {0};
    uint32_t node = LZD_NMA_TOP;
    bool is_leaf = !trie->keys || record->length > place->depth;
    if (trie->keys) {
        struct lower_node lower = node_below(trie, place, lzd_successor(&trie->store, below));
        node = lower.at_place ? lower.node : lzd_nma_split_above(&trie->nma, lower.node);
        uint32_t length = place->depth - lzd_micro_at(trie, place->micro)->depth;
        if (is_leaf && !lower.at_place)
            branch = (struct lzd_entry){lzd_word_prefix(place->word, length, trie->shift), node,
                                        (uint16_t)length, LZD_TO_BRANCH, false};
    }
    if (is_leaf)
        node = lzd_nma_add_leaf(&trie->nma, node);
    record->node = node & ((1U << LZD_NMA_NODE_BITS) - 1);
    return branch;
}

/* Whether the node of an entry has two children or more: its first and last descendants part there.
 */
static bool branches(const struct lzd_trie *trie, uint32_t micro, const struct lzd_entry *entry) {
    uint32_t height = lzd_word_letters(trie->shift);
    if (entry->length == height)
        return false;
    struct lzd_cursor gap = lzd_seek_prefix(trie, micro, entry->word, entry->length, 0);
    gap.at++;
    const struct lzd_entry *first = lzd_successor(&trie->store, &gap);
    uint64_t greatest = entry->word | UINT64_MAX >> (entry->length << trie->shift);
    gap = lzd_seek_prefix(trie, micro, greatest, height + 1, 0);
    const struct lzd_entry *last = lzd_predecessor(&trie->store, &gap);
    return last->length > entry->length &&
           lzd_common_depth(first, last->word, last->length, trie->shift) == entry->length;
}

void lzd_marks_remove_key(struct lzd_trie *trie, uint32_t micro, struct lzd_entry entry) {
    struct lzd_dictionary *dictionary = &lzd_micro_at(trie, micro)->dictionary;
    const struct lzd_record *record = lzd_record_at(trie, entry.target);
    if (record->marked)
        lzd_nma_mark(&trie->nma, record->node, 0);
    if (branches(trie, micro, &entry)) {
        entry.kind = LZD_TO_BRANCH;
        entry.marked = false;
        entry.target = record->node;
        lzd_dictionary_replace(&trie->store, dictionary, entry);
        return;
    }
    lzd_dictionary_remove(&trie->store, dictionary, entry.word, entry.length);

    struct lzd_cursor gap = lzd_seek_prefix(trie, micro, entry.word, entry.length, 0);
    uint32_t length = lzd_depth_in_gap(trie, &gap, entry.word, entry.length);
    uint64_t word = lzd_word_prefix(entry.word, length, trie->shift);
    const struct lzd_entry *parent =
        lzd_dictionary_find(&trie->store, dictionary, word, length, &gap);
    if (parent && parent->kind == LZD_TO_BRANCH && !branches(trie, micro, parent))
        lzd_dictionary_remove(&trie->store, dictionary, word, length);
}

bool lzd_mark_key(struct lzd_trie *trie, struct lzd_place *place) {
    struct lzd_cursor gap = lzd_seek_below(trie, place);
    place->entry = lzd_entry_at(&gap, place->word, place->length);
    if (!lzd_is_key(trie, place, place->depth))
        return false;
    struct lzd_record *record = lzd_record_at(trie, place->entry->target);
    record->marked = gap.run[gap.at].marked = true;
    lzd_nma_mark(&trie->nma, record->node, place->entry->target);
    return true;
}

enum lzd_status lzd_trie_mark(struct lzd_trie *trie, const struct lzd_locus *locus) {
    struct lzd_place place;
    return trie->marks && lzd_place_of(trie, locus, &place) && lzd_mark_key(trie, &place)
               ? LZD_OK
               : LZD_ERR_USAGE;
}

/*
 * The answer is often in the few cache lines that were just searched. Ancestors come first in
 * preorder, so the last marked key before the gap that begins the word is the nearest. Else 0.
 */
static uint32_t marked_in_run(const struct lzd_trie *trie, const struct lzd_place *place,
                              const struct lzd_cursor *gap) {
    uint32_t longest = LZD_MIN(place->length, lzd_word_letters(trie->shift) - 1);
    for (uint32_t at = LZD_MIN(gap->at + 1, gap->size); at--;) {
        const struct lzd_entry *entry = &gap->run[at];
        uint64_t prefix = ~(UINT64_MAX >> (entry->length << trie->shift) % LZD_WORD_BITS);
        if (entry->marked & (entry->length <= longest) & ((place->word & prefix) == entry->word))
            return entry->target;
    }
    return 0;
}

/* The key of the nearest marked ancestor, or 0. */
static uint32_t nearest_marked(const struct lzd_trie *trie, const struct lzd_place *place) {
    if (!trie->keys)
        return 0;
    if (lzd_is_key(trie, place, place->depth) && lzd_record_at(trie, place->entry->target)->marked)
        return place->entry->target;
    struct lzd_cursor gap = lzd_seek_below(trie, place);
    const struct lzd_entry *entry = lzd_successor(&trie->store, &gap);
    if (entry->kind == LZD_TO_BRANCH) /* An insertion here is likely to follow. */
        lzd_prefetch(lzd_nma_node(&trie->nma, entry->target));
    else
        lzd_prefetch(lzd_arena_at(&trie->store.arena, entry->target));
    uint32_t key = marked_in_run(trie, place, &gap);
    if (key)
        return key;
    struct lower_node lower = node_below(trie, place, entry);
    uint32_t node = lzd_nma_nearest(&trie->nma, lower.node, lower.at_place);
    while (node != LZD_NMA_TOP && !lzd_nma_node(&trie->nma, node)->tag)
        node = lzd_nma_nearest(&trie->nma, node, false);
    return lzd_nma_node(&trie->nma, node)->tag;
}

enum lzd_status lzd_trie_nearest_marked(const struct lzd_trie *trie, const struct lzd_locus *locus,
                                        struct lzd_key *key) {
    struct lzd_place place;
    *key = (struct lzd_key){0};
    if (!trie->marks || !lzd_place_of(trie, locus, &place))
        return LZD_ERR_USAGE;
    uint32_t found = nearest_marked(trie, &place);
    if (found)
        lzd_describe_key(trie, found, key);
    return LZD_OK;
}
