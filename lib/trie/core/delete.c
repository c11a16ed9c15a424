/*
 * delete.c - deletion, and giving memory back
 *
 * The key's entry is removed. Edges within a micro trie merge by themselves, as they have no
 * records; a micro trie that is left with one entry is dissolved. Edges above that had the key for
 * a witness take another. That costs a search, O(1) dictionary operations and a step for each micro
 * trie on the path.
 *
 * Freed blocks are reused but lie scattered, so once more has been deleted than remains, the trie
 * is copied into a new arena. That also refills sparse buckets and tables, and drops the nodes that
 * deleted keys left in the tree of marks. It is linear, and the deletions pay for it.
 */
#include "trie/marks/marks.h"

/* A copy costs a few allocations even when it is empty, so small losses are left alone. */
enum { TOLERATED_LOSS = 4096 };

struct copy {
    const struct lzd_trie *old;
    struct lzd_trie trie;
    uint32_t micro; /* of the latest key */
};

/* Keys come in order, so each is inserted from where it leaves the one before. */
static bool copy_key(void *context, uint32_t key, uint32_t shared) {
    struct copy *copy = context;
    const struct lzd_record *record = lzd_record_at(copy->old, key);
    struct lzd_string string = lzd_key_string(copy->old, key);
    struct lzd_place place;
    lzd_trie_follow(&copy->trie, lzd_micro_above(&copy->trie, copy->micro, shared), shared, string,
                    &place);
    if (lzd_trie_add(&copy->trie, &place, string, record->borrowed, record->value) != LZD_OK)
        return false;
    if (record->marked)
        lzd_mark_key(&copy->trie, &place);
    copy->micro = place.micro;
    return true;
}

/* Without the memory for a copy, the trie stays as it is until as much is deleted again. */
static void rebuild(struct lzd_trie *trie) {
    struct copy copy = {.old = trie,
                        .trie = {.store = trie->store,
                                 .shift = trie->shift,
                                 .marks = trie->marks,
                                 .deletions = trie->deletions}};
    copy.trie.store.arena = (struct lzd_arena){.allocator = trie->store.arena.allocator};
    trie->lost_weight = 0;
    bool started = lzd_trie_start(&copy.trie) == LZD_OK;
    copy.micro = copy.trie.root;
    if (started &&
        lzd_visit_below(trie, &(struct lzd_place){.micro = trie->root}, copy_key, &copy)) {
        lzd_trie_release(trie);
        *trie = copy.trie;
    } else {
        lzd_trie_release(&copy.trie);
    }
}

/* `micro` has lost `key`. Unless it is the root it has others, and its last entry leads to one. */
static void replace_witness(const struct lzd_trie *trie, uint32_t micro, uint32_t key) {
    if (micro == trie->root)
        return;
    struct lzd_gap end = lzd_seek_prefix(trie, micro, UINT64_MAX, UINT32_MAX, 0);
    uint32_t survivor = lzd_witness_of(trie, lzd_predecessor(&trie->store, &end));
    for (; micro != trie->root; micro = lzd_micro_at(trie, micro)->parent)
        if (lzd_micro_at(trie, micro)->witness == key)
            lzd_micro_at(trie, micro)->witness = survivor;
}

static void free_record(struct lzd_trie *trie, uint32_t key) {
    const struct lzd_record *record = lzd_record_at(trie, key);
    size_t bytes = lzd_record_bytes(trie, record->length, record->borrowed);
    lzd_arena_give(&trie->store.arena, key, bytes);
    trie->weight -= lzd_key_weight(bytes);
    trie->lost_weight += lzd_key_weight(bytes);
}

bool lzd_trie_delete(struct lzd_trie *trie, const struct lzd_letters *key) {
    struct lzd_string string = lzd_string_of(key, 0, trie->shift);
    struct lzd_place place;
    lzd_trie_follow(trie, trie->root, 0, string, &place);
    if (!lzd_is_key(trie, &place, string.length))
        return false;

    struct lzd_entry entry = *place.entry;
    if (trie->marks)
        lzd_marks_remove_key(trie, place.micro, entry);
    else
        lzd_dictionary_remove(&trie->store, &lzd_micro_at(trie, place.micro)->dictionary,
                              entry.word, entry.length);
    lzd_forget_counts(trie, place.micro);
    replace_witness(trie, place.micro, entry.target);
    lzd_micro_dissolve(trie, place.micro);
    free_record(trie, entry.target);
    trie->keys--;
    trie->deletions++;
    if (trie->lost_weight > LZD_MAX(trie->weight, TOLERATED_LOSS))
        rebuild(trie);
    return true;
}
