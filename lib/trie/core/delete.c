/*
 * delete.c - deletion, and giving memory back
 *
 * The key's entry is removed. Edges within a micro trie merge by themselves, as they have no
 * records; a micro trie that is left with one entry is dissolved. Edges above that had the key for
 * a witness take another. That costs a search, O(1) dictionary operations and a step for each micro
 * trie on the path.
 *
 * Freed blocks are reused but lie scattered, so once more has been deleted than remains, the trie
 * is copied into a new arena. That also refills sparse buckets and tables. It is linear, and the
 * deletions pay for it.
 */
#include "trie/core/tour.h"
#include "trie/marks/marks.h"

/* A copy costs a few allocations even when it is empty, so small losses are left alone. */
enum { TOLERATED_LOSS = 4096 };

struct copy {
    const struct lzd_trie *old;
    struct lzd_trie trie;
    uint32_t micro;            /* of the latest key */
    uint32_t tracked, becomes; /* a key of the old trie, and its copy */
};

/* Keys come in order, so each is inserted from where it leaves the one before. */
static bool copy_key(void *context, uint32_t key, uint32_t shared) {
    struct copy *copy = context;
    struct lzd_string string = lzd_key_string(copy->old, key);
    struct lzd_trie_place place;
    lzd_trie_follow(&copy->trie, lzd_micro_above(&copy->trie, copy->micro, shared), shared, string,
                    &place);
    if (lzd_trie_add(&copy->trie, &place, string, lzd_is_borrowed(copy->old, key),
                     lzd_record_at(copy->old, key)->value) != LZD_OK)
        return false;
    if (lzd_is_marked(copy->old, key))
        lzd_mark_key(&copy->trie, place.target);
    if (key == copy->tracked)
        copy->becomes = place.target;
    copy->micro = place.micro;
    return true;
}

/* Without the memory for a copy, the trie stays as it is until as much is deleted again. */
static void rebuild(struct lzd_trie *trie, uint32_t *tracked) {
    struct copy copy = {.old = trie,
                        .trie = {.store = trie->store,
                                 .shift = trie->shift,
                                 .record_head = trie->record_head,
                                 .marks = trie->marks,
                                 .deletions = trie->deletions},
                        .tracked = *tracked};
    copy.trie.store.arena = (struct lzd_arena){.allocator = trie->store.arena.allocator};
    trie->lost_weight = 0;
    bool started = lzd_trie_start(&copy.trie) == LZD_OK;
    copy.micro = copy.trie.root;
    if (started && lzd_visit_below(trie, NULL, copy_key, &copy)) {
        lzd_trie_release(trie);
        *trie = copy.trie;
        *tracked = copy.becomes;
    } else {
        lzd_trie_release(&copy.trie);
    }
}

/* `micro` has lost `key`. Unless it is the root it has others, and its last entry leads to one. */
static void replace_witness(const struct lzd_trie *trie, uint32_t micro, uint32_t key) {
    if (micro == trie->root)
        return;
    const struct lzd_store *store = &trie->store;
    const struct lzd_entry *last =
        lzd_predecessor(store, lzd_micro_back(store, lzd_micro_at(trie, micro)));
    uint32_t survivor = lzd_witness_of(trie, lzd_kind_of(trie, last), last->target);
    for (; micro != trie->root; micro = lzd_parent_of(trie, micro))
        if (lzd_micro_at(trie, micro)->witness == key)
            lzd_micro_at(trie, micro)->witness = survivor;
}

/* If `micro` is down to one entry, and is not the root, merge the edges above and below it. */
static void dissolve(struct lzd_trie *trie, uint32_t micro) {
    const struct lzd_micro *gone = lzd_micro_at(trie, micro);
    if (micro == trie->root || lzd_micro_size(gone) != 1)
        return;
    const struct lzd_entry *only = lzd_micro_front(&trie->store, gone).run->entries;
    enum lzd_kind kind = lzd_kind_of(trie, only);
    uint32_t parent = lzd_parent_of(trie, micro);
    if (kind == LZD_TO_MICRO) {
        lzd_micro_at(trie, only->target)->word = gone->word;
        lzd_boundary_of(trie, only->target)->parent = lzd_micro_at(trie, parent)->boundary;
    }
    struct lzd_gap gap = lzd_seek_exit(trie, parent, micro);
    struct lzd_draft exit = lzd_draft_of(gone->word, trie->store.height, kind, only->target);
    (void)lzd_replace_entry(trie, parent, &gap, exit);
    lzd_arena_give(&trie->store.arena, gone->boundary, lzd_boundary_bytes(trie));
    lzd_micro_free(&trie->store, micro);
}

static void free_record(struct lzd_trie *trie, uint32_t key) {
    size_t bytes =
        lzd_record_bytes(trie, lzd_key_string(trie, key).length, lzd_is_borrowed(trie, key));
    lzd_arena_give(&trie->store.arena, key, bytes);
    trie->weight -= lzd_key_weight(bytes);
    trie->lost_weight += lzd_key_weight(bytes);
}

void lzd_trie_remove(struct lzd_trie *trie, struct lzd_trie_place *place, uint32_t *tracked) {
    if (trie->marks)
        lzd_marks_remove_key(trie, place->micro, lzd_gap_of(trie, place));
    else
        lzd_remove_entry(trie, place->micro, lzd_gap_of(trie, place));
    replace_witness(trie, place->micro, place->target);
    dissolve(trie, place->micro);
    free_record(trie, place->target);
    trie->keys--;
    trie->deletions++;
    if (trie->lost_weight > LZD_MAX(trie->weight, TOLERATED_LOSS))
        rebuild(trie, tracked);
    else if (trie->marks)
        lzd_marks_tidy(trie);
}

bool lzd_trie_delete(struct lzd_trie *trie, const struct lzd_letters *key) {
    struct lzd_string string = lzd_string_of(key, 0, trie->shift);
    struct lzd_trie_place place;
    lzd_trie_leap(trie, string, &place);
    if (!lzd_is_key(trie, &place, string.length))
        return false;
    lzd_trie_remove(trie, &place, &(uint32_t){0});
    return true;
}
