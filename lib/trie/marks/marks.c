/*
 * marks.c - the trie's side of nearest marked ancestors
 *
 * In a trie with marks, every branching has an entry. A micro trie's entries are then its nodes in
 * preorder, so the node at or below a locus is one successor search away, and the node above the
 * locus is that one's parent. Branchings and keys have nodes in the tree of nma.h, and the tag of a
 * marked node is its key. A leaf, which is nobody's ancestor, gets its node only when a longer key
 * hangs from it; until then it names its parent's.
 *
 * That tree cannot delete, so a deleted key leaves its nodes behind. Once more keys have gone than
 * remain, the tree is made anew in one tour, which those deletions pay for.
 */
#include "trie/marks/marks.h"

#include "trie/core/tour.h"

enum { TOLERATED_LOST_KEYS = 64 };

/* The highest node at or below a place. */
struct lower_node {
    uint32_t node;
    bool at_place;
    uint32_t leaf; /* If it is a key that has no node, that key; `node` is then its parent's. */
};

/* `below` is from lzd_seek_below, in a trie that is not empty. */
static struct lower_node node_below(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                                    const struct lzd_gap *below) {
    const struct lzd_entry *entry = lzd_successor(&trie->store, *below);
    const struct lzd_micro *micro = lzd_micro_at(trie, place->micro);
    if (lzd_kind_of(trie, entry) == LZD_TO_MICRO) {
        micro = lzd_micro_at(trie, entry->target);
        entry = lzd_micro_front(&trie->store, micro).run->entries;
    }
    if (lzd_kind_of(trie, entry) == LZD_TO_BRANCH)
        return (struct lower_node){entry->target,
                                   micro->depth + lzd_entry_length(entry) == place->depth, 0};
    const struct lzd_key_marks *marks = lzd_marks_of(trie, entry->target);
    return (struct lower_node){marks->node,
                               lzd_key_string(trie, entry->target).length == place->depth,
                               marks->has_node ? 0 : entry->target};
}

/* `node` is the key's own, or its parent's. */
static void set_node(struct lzd_trie *trie, uint32_t key, uint32_t node, bool is_own) {
    struct lzd_key_marks *marks = lzd_marks_of(trie, key);
    marks->node = node & ((1U << LZD_NMA_NODE_BITS) - 1);
    marks->has_node = is_own;
    if (is_own && marks->marked)
        lzd_nma_mark(&trie->nma, node, key);
}

/* The node at a place, which is made if there is none. */
static uint32_t node_at(struct lzd_trie *trie, struct lower_node lower) {
    if (!lower.leaf)
        return lower.at_place ? lower.node : lzd_nma_split_above(&trie->nma, lower.node);
    uint32_t node = lzd_nma_add_leaf(&trie->nma, lower.node);
    set_node(trie, lower.leaf, node, lower.at_place);
    return node;
}

bool lzd_marks_add_key(struct lzd_trie *trie, const struct lzd_trie_place *place,
                       const struct lzd_gap *below, uint32_t key, struct lzd_draft *branch) {
    if (!trie->keys) {
        set_node(trie, key, LZD_NMA_TOP, false);
        return false;
    }
    struct lower_node lower = node_below(trie, place, below);
    uint32_t node = node_at(trie, lower), length = lzd_matched_length(trie, place);
    bool ends_here = lzd_key_string(trie, key).length == place->depth;
    set_node(trie, key, node, ends_here);
    *branch = lzd_draft_of(lzd_word_prefix(place->word, length, trie->shift), length, LZD_TO_BRANCH,
                           node);
    return !ends_here && !lower.at_place;
}

/* ---- Marking ---- */

void lzd_mark_key(struct lzd_trie *trie, uint32_t key) {
    struct lzd_key_marks *marks = lzd_marks_of(trie, key);
    marks->marked = true;
    if (marks->has_node)
        lzd_nma_mark(&trie->nma, marks->node, key);
}

static void unmark_key(struct lzd_trie *trie, uint32_t key) {
    struct lzd_key_marks *marks = lzd_marks_of(trie, key);
    if (marks->marked && marks->has_node)
        lzd_nma_unmark(&trie->nma, marks->node);
    marks->marked = false;
}

static enum lzd_status change_mark(struct lzd_trie *trie, const struct lzd_locus *locus,
                                   void (*change)(struct lzd_trie *, uint32_t)) {
    uint32_t key;
    if (!trie->marks || !lzd_key_at_place(trie, locus, &key) || !key)
        return LZD_ERR_USAGE;
    change(trie, key);
    return LZD_OK;
}

enum lzd_status lzd_trie_mark(struct lzd_trie *trie, const struct lzd_locus *locus) {
    return change_mark(trie, locus, lzd_mark_key);
}

enum lzd_status lzd_trie_unmark(struct lzd_trie *trie, const struct lzd_locus *locus) {
    return change_mark(trie, locus, unmark_key);
}

/* ---- Deleting ---- */

/* Whether the node after a gap has several children: its first and last descendants part there. */
static bool branches(const struct lzd_trie *trie, uint32_t micro, struct lzd_gap gap) {
    const struct lzd_entry *entry = lzd_step_forward(&trie->store, &gap);
    uint32_t height = trie->store.height, length = lzd_entry_length(entry);
    if (length == height)
        return false;
    const struct lzd_entry *first = lzd_successor(&trie->store, gap);
    uint64_t greatest = entry->word | UINT64_MAX >> (length << trie->shift);
    const struct lzd_entry *last =
        lzd_predecessor(&trie->store, lzd_seek_prefix(trie, micro, greatest, height + 1));
    return lzd_entry_length(last) > length &&
           lzd_common_depth(first, last->word, lzd_entry_length(last), trie->shift) == length;
}

void lzd_marks_remove_key(struct lzd_trie *trie, uint32_t micro, const struct lzd_gap *gap) {
    struct lzd_draft entry = lzd_entry_get(&gap->run->entries[gap->at]);
    uint32_t length = lzd_draft_length(entry);
    unmark_key(trie, entry.target);
    trie->lost_keys++;
    if (branches(trie, micro, *gap)) {
        uint32_t node = lzd_marks_of(trie, entry.target)->node;
        (void)lzd_replace_entry(trie, micro, gap,
                                lzd_draft_of(entry.word, length, LZD_TO_BRANCH, node));
        return;
    }
    lzd_remove_entry(trie, micro, gap);

    struct lzd_gap above = lzd_seek_prefix(trie, micro, entry.word, length);
    length = lzd_depth_in_gap(trie, &above, entry.word, length);
    above = lzd_seek_prefix(trie, micro, entry.word, length);
    const struct lzd_entry *parent =
        lzd_entry_at(&above, lzd_word_prefix(entry.word, length, trie->shift), length);
    if (parent && lzd_kind_of(trie, parent) == LZD_TO_BRANCH && !branches(trie, micro, above))
        lzd_remove_entry(trie, micro, &above);
}

struct ancestor {
    uint32_t node, depth;
};

/* Give every branching, and every key that had one, a node in the empty tree. */
static void plant(struct lzd_trie *trie, struct ancestor *path) {
    struct ancestor *top = path;
    *top = (struct ancestor){LZD_NMA_TOP, 0};
    struct lzd_tour tour = lzd_tour_of_all(trie);
    for (struct lzd_entry *entry; (entry = lzd_tour_entry(trie, &tour)); tour.shared = UINT32_MAX) {
        while (top->depth > tour.shared)
            top--;
        enum lzd_kind kind = lzd_kind_of(trie, entry);
        if (kind == LZD_TO_MICRO)
            continue;
        bool has_node = kind == LZD_TO_BRANCH || lzd_marks_of(trie, entry->target)->has_node;
        uint32_t node = has_node ? lzd_nma_add_leaf(&trie->nma, top->node) : top->node;
        uint32_t depth = lzd_micro_at(trie, tour.micro)->depth + lzd_entry_length(entry);
        if (has_node)
            *++top = (struct ancestor){node, depth};
        if (kind == LZD_TO_BRANCH)
            entry->target = node;
        else
            set_node(trie, entry->target, node, has_node);
    }
}

/* Without the memory for a new tree, the old one stays until as many keys are deleted again. */
void lzd_marks_tidy(struct lzd_trie *trie) {
    if (trie->lost_keys <= LZD_MAX(trie->keys, TOLERATED_LOST_KEYS))
        return;
    trie->lost_keys = 0;
    const struct lzd_allocator *allocator = &trie->store.arena.allocator;
    uint32_t most = (uint32_t)LZD_MIN(2 * trie->keys, trie->nma.node_count - 1);
    struct lzd_nma fresh = {0};
    struct ancestor *path = lzd_allocate(allocator, (size_t)most + 1, sizeof *path);
    if (path && lzd_nma_reserve(&fresh, allocator, most) == LZD_OK) {
        lzd_nma_release(&trie->nma, allocator);
        trie->nma = fresh;
        plant(trie, path);
    } else {
        lzd_nma_release(&fresh, allocator);
    }
    lzd_release(allocator, path);
}

/* ---- Queries ---- */

uint32_t lzd_nearest_marked(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                            uint64_t *steps) {
    if (!trie->keys)
        return 0;
    struct lzd_gap gap = lzd_seek_below(trie, place);
    struct lower_node lower = node_below(trie, place, &gap);
    if (lower.leaf && lower.at_place && lzd_is_marked(trie, lower.leaf))
        return lower.leaf;
    return lzd_nma_nearest_tag(&trie->nma, lower.node, lower.at_place || lower.leaf, steps);
}

/* Ancestors come first in preorder, so the last marked key up to the gap that begins the word. */
uint32_t lzd_nearest_marked_quickly(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                                    uint64_t *steps) {
    if (lzd_is_key(trie, place, place->depth) && lzd_is_marked(trie, place->target))
        return place->target;
    const struct lzd_run *run = place->gap.run;
    uint32_t longest = LZD_MIN(place->length, trie->store.height - 1);
    const struct lzd_entry *branch = NULL; /* the highest, whose node is the likeliest cached */
    for (uint32_t at = run ? LZD_MIN(place->gap.at + 1, run->size) : 0; at--;) {
        const struct lzd_entry *entry = &run->entries[at];
        uint32_t length = lzd_entry_length(entry);
        uint64_t mask = ~(UINT64_MAX >> (length << trie->shift) % LZD_WORD_BITS);
        if ((length > longest) | ((place->word & mask) != entry->word))
            continue;
        if (lzd_kind_of(trie, entry) == LZD_TO_BRANCH)
            branch = entry;
        else if (lzd_is_marked(trie, entry->target))
            return entry->target;
    }
    return branch ? lzd_nma_nearest_tag(&trie->nma, branch->target, false, steps)
                  : lzd_nearest_marked(trie, place, steps);
}

enum lzd_status lzd_trie_nearest_marked(const struct lzd_trie *trie, const struct lzd_locus *locus,
                                        struct lzd_key *key) {
    struct lzd_trie_place place;
    *key = (struct lzd_key){0};
    if (!trie->marks || !lzd_place_of(trie, locus, &place))
        return LZD_ERR_USAGE;
    uint32_t found = lzd_nearest_marked(trie, &place, &(uint64_t){0});
    if (found)
        *key = lzd_describe_key(trie, found);
    return LZD_OK;
}
