/*
 * marks.c - the trie's side of nearest marked ancestors
 *
 * In a trie with marks, every branching has an entry. A micro trie's entries are then its nodes in
 * preorder, so the node at or below a locus is one successor search away, and the node above the
 * locus is that one's parent. Branchings and keys have nodes in the tree of nma.h, and the tag of a
 * marked node is its key. A leaf, which is nobody's ancestor, gets its node only when a longer key
 * hangs from it; until then it names its parent's.
 *
 * That tree cannot delete or unmark. A deleted key leaves its node behind with the tag 0, and a
 * query that arrives there asks again from above it. Such nodes go when the trie is next rebuilt.
 */
#include "trie/marks/marks.h"

/* The highest node at or below a place. */
struct lower_node {
    uint32_t node;
    bool at_place;
    uint32_t leaf; /* If it is a key that has no node, that key; `node` is then its parent's. */
};

/* `below` is from lzd_seek_below, in a trie that is not empty. */
static struct lower_node node_below(const struct lzd_trie *trie, const struct lzd_place *place,
                                    const struct lzd_gap *below) {
    const struct lzd_entry *entry = lzd_successor(&trie->store, below);
    uint32_t depth = lzd_micro_at(trie, place->micro)->depth;
    if (entry->kind == LZD_TO_MICRO) {
        depth = lzd_micro_at(trie, entry->target)->depth;
        entry = lzd_seek_prefix(trie, entry->target, 0, 0, 0).run;
    }
    if (entry->kind == LZD_TO_BRANCH)
        return (struct lower_node){entry->target, depth + entry->length == place->depth, 0};
    const struct lzd_record *record = lzd_record_at(trie, entry->target);
    return (struct lower_node){record->node, record->length == place->depth,
                               record->has_node ? 0 : entry->target};
}

static void set_node(struct lzd_record *record, uint32_t node, bool is_own) {
    record->node = node & ((1U << LZD_NMA_NODE_BITS) - 1);
    record->has_node = is_own;
}

/* The node at a place, which is made if there is none. */
static uint32_t node_at(struct lzd_trie *trie, struct lower_node lower) {
    if (!lower.leaf)
        return lower.at_place ? lower.node : lzd_nma_split_above(&trie->nma, lower.node);
    uint32_t node = lzd_nma_add_leaf(&trie->nma, lower.node);
    struct lzd_record *leaf = lzd_record_at(trie, lower.leaf);
    set_node(leaf, node, lower.at_place);
    if (leaf->has_node && leaf->marked)
        lzd_nma_mark(&trie->nma, node, lower.leaf);
    return node;
}

struct lzd_entry lzd_marks_add_key(struct lzd_trie *trie, const struct lzd_place *place,
                                   const struct lzd_gap *below, uint32_t key) {
    struct lzd_record *record = lzd_record_at(trie, key);
    if (!trie->keys) {
        set_node(record, LZD_NMA_TOP, false);
        return (struct lzd_entry){0};
    }
    struct lower_node lower = node_below(trie, place, below);
    uint32_t node = node_at(trie, lower);
    set_node(record, node, record->length == place->depth);
    if (record->has_node || lower.at_place)
        return (struct lzd_entry){0};
    uint32_t length = place->depth - lzd_micro_at(trie, place->micro)->depth;
    return (struct lzd_entry){lzd_word_prefix(place->word, length, trie->shift), node,
                              (uint16_t)length, LZD_TO_BRANCH, false};
}

/* Whether an entry's node has two children or more: its first and last descendants part there. */
static bool branches(const struct lzd_trie *trie, uint32_t micro, const struct lzd_entry *entry) {
    uint32_t height = lzd_word_letters(trie->shift);
    if (entry->length == height)
        return false;
    struct lzd_gap gap = lzd_seek_prefix(trie, micro, entry->word, entry->length, 0);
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
    if (record->marked && record->has_node)
        lzd_nma_mark(&trie->nma, record->node, 0);
    if (branches(trie, micro, &entry)) {
        entry.kind = LZD_TO_BRANCH;
        entry.marked = false;
        entry.target = record->node;
        lzd_dictionary_replace(&trie->store, dictionary, entry);
        return;
    }
    lzd_dictionary_remove(&trie->store, dictionary, entry.word, entry.length);

    struct lzd_gap gap = lzd_seek_prefix(trie, micro, entry.word, entry.length, 0);
    uint32_t length = lzd_depth_in_gap(trie, &gap, entry.word, entry.length);
    uint64_t word = lzd_word_prefix(entry.word, length, trie->shift);
    const struct lzd_entry *parent =
        lzd_dictionary_find(&trie->store, dictionary, word, length, &gap);
    if (parent && parent->kind == LZD_TO_BRANCH && !branches(trie, micro, parent))
        lzd_dictionary_remove(&trie->store, dictionary, word, length);
}

bool lzd_mark_key(struct lzd_trie *trie, struct lzd_place *place) {
    struct lzd_gap gap = lzd_seek_below(trie, place);
    place->entry = lzd_entry_at(&gap, place->word, place->length);
    if (!lzd_is_key(trie, place, place->depth))
        return false;
    struct lzd_record *record = lzd_record_at(trie, place->entry->target);
    record->marked = gap.run[gap.at].marked = true;
    if (record->has_node)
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
 * preorder, so the last marked key up to the gap that begins the word is the nearest. If there is
 * none, returns the highest such branching, whose node is the likeliest to be cached; or NULL.
 */
static const struct lzd_entry *ancestor_in_run(const struct lzd_trie *trie,
                                               const struct lzd_place *place,
                                               const struct lzd_gap *gap) {
    uint32_t longest = LZD_MIN(place->length, lzd_word_letters(trie->shift) - 1);
    const struct lzd_entry *branch = NULL;
    for (uint32_t at = LZD_MIN(gap->at + 1, gap->size); at--;) {
        const struct lzd_entry *entry = &gap->run[at];
        uint64_t mask = ~(UINT64_MAX >> (entry->length << trie->shift) % LZD_WORD_BITS);
        bool is_above = (entry->length <= longest) & ((place->word & mask) == entry->word);
        if (is_above & entry->marked)
            return entry;
        branch = (is_above & (entry->kind == LZD_TO_BRANCH)) ? entry : branch;
    }
    return branch;
}

/* The key of the nearest marked ancestor, or 0. */
static uint32_t ask_tree(const struct lzd_nma *nma, struct lower_node lower) {
    uint32_t node = lzd_nma_nearest(nma, lower.node, lower.at_place || lower.leaf);
    while (node != LZD_NMA_TOP && !lzd_nma_tag(nma, node))
        node = lzd_nma_nearest(nma, node, false);
    return lzd_nma_tag(nma, node);
}

uint32_t lzd_nearest_marked(const struct lzd_trie *trie, const struct lzd_place *place,
                            uint32_t *length) {
    *length = place->depth;
    if (!trie->keys)
        return 0;
    if (lzd_is_key(trie, place, place->depth) && lzd_record_at(trie, place->entry->target)->marked)
        return place->entry->target;
    struct lzd_gap gap = place->gap.run ? place->gap : lzd_seek_below(trie, place);
    const struct lzd_entry *above = ancestor_in_run(trie, place, &gap);
    if (above && above->marked) {
        *length = lzd_micro_at(trie, place->micro)->depth + above->length;
        return above->target;
    }
    if (!above)
        gap = lzd_seek_below(trie, place);
    uint32_t key = ask_tree(&trie->nma, above ? (struct lower_node){above->target, false, 0}
                                              : node_below(trie, place, &gap));
    *length = key ? lzd_record_at(trie, key)->length : 0;
    return key;
}

enum lzd_status lzd_trie_nearest_marked(const struct lzd_trie *trie, const struct lzd_locus *locus,
                                        struct lzd_key *key) {
    struct lzd_place place;
    *key = (struct lzd_key){0};
    if (!trie->marks || !lzd_place_of(trie, locus, &place))
        return LZD_ERR_USAGE;
    uint32_t length, found = lzd_nearest_marked(trie, &place, &length);
    if (found)
        lzd_describe_key(trie, found, key);
    return LZD_OK;
}
