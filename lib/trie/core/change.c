/*
 * change.c - what follows from a change to one micro trie
 *
 * Clearing a tally costs at most a dictionary search, which the count that set it has paid for.
 * A micro trie that moves costs one search in its parent.
 */
#include "trie/core/place.h"

/* The keys below a run of `micro` change. `word` belongs in that run. */
LZD_INLINE void forget_counts(const struct lzd_trie *trie, uint32_t micro, struct lzd_run *run,
                              uint64_t word) {
    while (lzd_tally_get(&run->keys)) {
        const struct lzd_micro *changed = lzd_micro_at(trie, micro);
        lzd_tally_set(&run->keys, 0);
        if (lzd_is_large(changed)) {
            lzd_btree_forget(&trie->store, &lzd_large_of(changed)->tree, word);
            lzd_tally_set(&lzd_run_of(changed)->keys, 0);
        }
        uint32_t parent = lzd_parent_of(trie, micro);
        if (!parent)
            return;
        run = lzd_seek_exit(trie, parent, micro).run;
        word = changed->word;
        micro = parent;
    }
}

static void follow_move(struct lzd_trie *trie, uint32_t micro) {
    lzd_boundary_of(trie, micro)->micro = micro;
    uint32_t parent = lzd_parent_of(trie, micro);
    if (!parent) {
        trie->root = micro;
        return;
    }
    struct lzd_gap gap = lzd_seek_exit(trie, parent, micro);
    struct lzd_draft exit = lzd_entry_get(&gap.run->entries[gap.at]);
    exit.target = micro;
    (void)lzd_micro_replace(&trie->store, parent, &gap, exit); /* An exit is no branching. */
}

bool lzd_add_entry(struct lzd_trie *trie, uint32_t *micro, struct lzd_gap *gap,
                   struct lzd_draft entry) {
    uint32_t old = *micro;
    forget_counts(trie, old, gap->run, entry.word);
    bool added = lzd_micro_insert(&trie->store, micro, gap, entry);
    if (*micro != old)
        follow_move(trie, *micro);
    return added;
}

bool lzd_replace_entry(struct lzd_trie *trie, uint32_t micro, const struct lzd_gap *gap,
                       struct lzd_draft entry) {
    forget_counts(trie, micro, gap->run, entry.word);
    return lzd_micro_replace(&trie->store, micro, gap, entry);
}

void lzd_remove_entry(struct lzd_trie *trie, uint32_t micro, const struct lzd_gap *gap) {
    forget_counts(trie, micro, gap->run, gap->run->entries[gap->at].word);
    lzd_micro_remove(&trie->store, micro, gap);
}
