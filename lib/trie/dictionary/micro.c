/*
 * micro.c - a sorted set of entries that changes shape as it grows
 *
 *     up to 32        one run, in the micro trie's own block; nearly all micro tries stay here
 *     more            buckets under a B-tree (btree.h), and in the hashed variant a table (table.h)
 *
 * A run has room for at most three entries more than it has held, and is copied when it is full.
 * Entries of one word differ only in trailing zero letters, and always share a bucket, so that the
 * B-tree deals in plain 64-bit integers. A bucket can hold more entries than one word can have, so
 * a full one can be split. An operation costs one of the B-tree, and moves at most one bucket.
 *
 * The caller has cleared the tallies above a gap before anything is added or removed there.
 */
#include "trie/dictionary/micro.h"

#include "base/seed.h"
#include "trie/letters.h"

enum {
    LARGE_BYTES = sizeof(struct lzd_micro) + sizeof(struct lzd_run) + sizeof(struct lzd_large),
    SHORT_RUN = 8, /* Above this a micro trie grows in long steps, as its parent has to follow. */
    SHORT_STEP = 2,
    LONG_STEP = 4
};

void lzd_store_init(struct lzd_store *store, enum lzd_trie_variant variant,
                    enum lzd_trie_dictionary dictionary, unsigned shift) {
    store->hashed = variant == LZD_TRIE_HASHED;
    store->y_fast = dictionary == LZD_TRIE_Y_FAST;
    store->height = lzd_word_letters(shift);
    store->bucket_capacity = LZD_MAX(store->height + 2, LZD_LONGEST_RUN);
    if (store->hashed || store->y_fast)
        store->seed = lzd_seed_draw();
}

/* ---- Searching ---- */

void lzd_micro_place_gap(const struct lzd_store *store, const struct lzd_micro *micro,
                         uint64_t word, uint32_t length, struct lzd_gap *gap) {
    if (lzd_is_large(micro)) {
        *gap = lzd_bucket_for(store, lzd_large_of(micro), word);
        lzd_prefetch_run(gap->run);
    } else {
        *gap = (struct lzd_gap){.run = lzd_run_of(micro)};
    }
    if (!gap->run->size)
        return;
    const struct lzd_entry *entries = gap->run->entries;
    uint32_t at = 0;
    for (uint32_t left = gap->run->size; left > 1; left -= left / 2)
        at += left / 2 & -(uint32_t)(entries[at + left / 2 - 1].word < word);
    gap->at = at + (entries[at].word < word);
    lzd_skip_shorter(gap, word, length);
}

static struct lzd_gap start_of_bucket(const struct lzd_store *store, uint32_t shelf,
                                      uint32_t slot) {
    uint32_t bucket = lzd_node_at(store, shelf)->children[slot];
    return (struct lzd_gap){lzd_run_at(store, bucket), 0, shelf, slot};
}

struct lzd_gap lzd_micro_front(const struct lzd_store *store, const struct lzd_micro *micro) {
    return lzd_is_large(micro) ? start_of_bucket(store, lzd_large_of(micro)->tree.first, 0)
                               : (struct lzd_gap){.run = lzd_run_of(micro)};
}

struct lzd_gap lzd_micro_back(const struct lzd_store *store, const struct lzd_micro *micro) {
    struct lzd_gap gap = {.run = lzd_run_of(micro)};
    if (lzd_is_large(micro))
        gap = lzd_bucket_for(store, lzd_large_of(micro), UINT64_MAX);
    gap.at = gap.run->size;
    return gap;
}

bool lzd_next_bucket(const struct lzd_store *store, struct lzd_gap *gap) {
    const struct lzd_node *shelf = lzd_node_at(store, gap->shelf);
    if (gap->slot + 1 < shelf->size)
        *gap = start_of_bucket(store, gap->shelf, gap->slot + 1);
    else if (shelf->next)
        *gap = start_of_bucket(store, shelf->next, 0);
    else
        return false;
    return true;
}

bool lzd_previous_bucket(const struct lzd_store *store, struct lzd_gap *gap) {
    uint32_t previous = lzd_node_at(store, gap->shelf)->previous;
    if (gap->slot)
        *gap = start_of_bucket(store, gap->shelf, gap->slot - 1);
    else if (previous)
        *gap = start_of_bucket(store, previous, lzd_node_at(store, previous)->size - 1);
    else
        return false;
    gap->at = gap->run->size;
    return true;
}

/* ---- Growing ---- */

/* The least multiple of `step`, a power of two, that is more than `size`; or the most there is. */
static uint32_t capacity_above(const struct lzd_store *store, uint32_t size, uint32_t step) {
    return LZD_MIN((size + step) & -step, store->bucket_capacity);
}

static void fill_run(struct lzd_run *run, const struct lzd_entry *entries, uint32_t size,
                     uint32_t capacity) {
    lzd_tally_set(&run->keys, 0);
    run->size = (uint8_t)size;
    run->capacity = (uint8_t)capacity;
    if (size)
        memcpy(run->entries, entries, size * sizeof *entries);
}

static size_t small_bytes(uint32_t capacity) {
    return sizeof(struct lzd_micro) + lzd_run_bytes(capacity);
}

uint32_t lzd_micro_new(struct lzd_store *store, struct lzd_micro header, uint32_t capacity) {
    size_t bytes = capacity ? small_bytes(capacity) : LARGE_BYTES;
    uint32_t handle = lzd_arena_take(&store->arena, bytes, LZD_FOR_STRUCTURE);
    if (handle) {
        *lzd_micro_in(store, handle) = header;
        fill_run(lzd_run_of(lzd_micro_in(store, handle)), NULL, 0, capacity);
    }
    return handle;
}

/* A bucket with a copy of these entries, and if it can be with room for more; or 0. */
static uint32_t new_bucket(struct lzd_store *store, const struct lzd_entry *entries,
                           uint32_t size) {
    uint32_t capacity = capacity_above(store, size, SHORT_STEP);
    uint32_t handle = lzd_arena_take(&store->arena, lzd_run_bytes(capacity), LZD_FOR_STRUCTURE);
    if (handle)
        fill_run(lzd_run_at(store, handle), entries, size, capacity);
    return handle;
}

static void free_bucket(struct lzd_store *store, uint32_t bucket) {
    if (bucket)
        lzd_arena_give(&store->arena, bucket, lzd_run_bytes(lzd_run_at(store, bucket)->capacity));
}

static bool grow_small(struct lzd_store *store, uint32_t *micro, struct lzd_gap *gap) {
    uint32_t size = gap->run->size;
    uint32_t capacity = capacity_above(store, size, size < SHORT_RUN ? SHORT_STEP : LONG_STEP);
    uint32_t grown = lzd_micro_new(store, *lzd_micro_in(store, *micro), capacity);
    if (!grown)
        return false;
    struct lzd_run *run = lzd_run_of(lzd_micro_in(store, grown));
    fill_run(run, gap->run->entries, size, capacity);
    lzd_micro_free(store, *micro);
    *micro = grown;
    gap->run = run;
    return true;
}

static bool make_large(struct lzd_store *store, uint32_t *micro, struct lzd_gap *gap) {
    struct lzd_large large = {.size = gap->run->size};
    uint32_t grown = lzd_micro_new(store, *lzd_micro_in(store, *micro), 0);
    if (!grown)
        return false;
    uint32_t bucket = new_bucket(store, gap->run->entries, large.size);
    if (!bucket || !lzd_btree_start(store, &large.tree, bucket)) {
        free_bucket(store, bucket);
        lzd_arena_give(&store->arena, grown, LARGE_BYTES);
        return false;
    }
    *lzd_large_of(lzd_micro_in(store, grown)) = large;
    lzd_micro_free(store, *micro);
    *micro = grown;
    *gap = (struct lzd_gap){lzd_run_at(store, bucket), gap->at, large.tree.first, 0};
    return true;
}

static bool grow_bucket(struct lzd_store *store, struct lzd_gap *gap) {
    uint32_t grown = new_bucket(store, gap->run->entries, gap->run->size);
    if (!grown)
        return false;
    uint32_t *listed = &lzd_node_at(store, gap->shelf)->children[gap->slot];
    free_bucket(store, *listed);
    *listed = grown;
    gap->run = lzd_run_at(store, grown);
    return true;
}

/* The place nearest to the middle of a full bucket at which the word changes. */
static uint32_t split_point(const struct lzd_run *bucket) {
    for (uint32_t below = bucket->size / 2U, above = below;; below--, above++) {
        if (bucket->entries[below - 1].word != bucket->entries[below].word)
            return below;
        if (bucket->entries[above - 1].word != bucket->entries[above].word)
            return above;
    }
}

/* Split the gap's bucket, and follow `word` into its half. */
static bool split_bucket(struct lzd_store *store, struct lzd_large *large, struct lzd_gap *gap,
                         uint64_t word) {
    const struct lzd_entry *entries = gap->run->entries;
    uint32_t kept = split_point(gap->run), at = gap->at;
    uint64_t fence = entries[kept].word;
    uint32_t left = new_bucket(store, entries, kept);
    uint32_t right = left ? new_bucket(store, entries + kept, gap->run->size - kept) : 0;
    if (!right || !lzd_btree_add(store, &large->tree, fence, right)) {
        free_bucket(store, left);
        free_bucket(store, right);
        return false;
    }
    *gap = lzd_bucket_for(store, large, fence - 1);
    uint32_t *listed = &lzd_node_at(store, gap->shelf)->children[gap->slot];
    free_bucket(store, *listed);
    *listed = left;
    gap->run = lzd_run_at(store, left);
    if (word >= fence && lzd_next_bucket(store, gap))
        at -= kept;
    gap->at = at;
    return true;
}

static bool make_room_in_table(struct lzd_store *store, struct lzd_large *large) {
    return !store->hashed || large->table.room ||
           lzd_table_rebuild(store, &large->table, &large->tree, large->size);
}

/* Make room in a large micro trie, and enter everything but the entry of the bucket. */
static bool admit(struct lzd_store *store, struct lzd_large *large, struct lzd_gap *gap,
                  struct lzd_draft entry) {
    if (!make_room_in_table(store, large))
        return false;
    if (gap->run->size == gap->run->capacity &&
        !(gap->run->size < store->bucket_capacity ? grow_bucket(store, gap)
                                                  : split_bucket(store, large, gap, entry.word)))
        return false;
    if (store->hashed)
        lzd_table_add(store, &large->table, entry);
    large->size++;
    return true;
}

bool lzd_micro_insert(struct lzd_store *store, uint32_t *micro, struct lzd_gap *gap,
                      struct lzd_draft entry) {
    if (!gap->shelf && gap->run->size == gap->run->capacity &&
        !(gap->run->size < LZD_LONGEST_RUN ? grow_small : make_large)(store, micro, gap))
        return false;
    if (gap->shelf && !admit(store, lzd_large_of(lzd_micro_in(store, *micro)), gap, entry))
        return false;
    struct lzd_entry *room = gap->run->entries + gap->at;
    memmove(room + 1, room, (gap->run->size++ - gap->at) * sizeof *room);
    lzd_entry_set(room, entry);
    return true;
}

/* ---- Other changes ---- */

bool lzd_micro_replace(struct lzd_store *store, uint32_t micro, const struct lzd_gap *gap,
                       struct lzd_draft entry) {
    struct lzd_entry *old = gap->run->entries + gap->at;
    struct lzd_large *large = gap->shelf ? lzd_large_of(lzd_micro_in(store, micro)) : NULL;
    if (large && large->table.block) {
        if (lzd_draft_kind(store, entry) == LZD_TO_BRANCH)
            lzd_table_remove(store, &large->table, lzd_entry_get(old));
        else if (lzd_entry_kind(store, old) != LZD_TO_BRANCH)
            lzd_table_replace(store, &large->table, lzd_entry_get(old), entry);
        else if (make_room_in_table(store, large))
            lzd_table_add(store, &large->table, entry);
        else
            return false;
    }
    lzd_entry_set(old, entry);
    return true;
}

void lzd_micro_remove(struct lzd_store *store, uint32_t micro, const struct lzd_gap *gap) {
    struct lzd_entry *place = gap->run->entries + gap->at;
    struct lzd_draft entry = lzd_entry_get(place);
    memmove(place, place + 1, (--gap->run->size - gap->at) * sizeof *place);
    if (!gap->shelf)
        return;
    struct lzd_large *large = lzd_large_of(lzd_micro_in(store, micro));
    if (large->table.block)
        lzd_table_remove(store, &large->table, entry);
    if (--large->size && !gap->run->size) {
        free_bucket(store, lzd_node_at(store, gap->shelf)->children[gap->slot]);
        lzd_btree_remove(store, &large->tree, gap->shelf, gap->slot);
    }
}

void lzd_micro_free(struct lzd_store *store, uint32_t micro) {
    const struct lzd_micro *gone = lzd_micro_in(store, micro);
    if (!lzd_is_large(gone)) {
        lzd_arena_give(&store->arena, micro, small_bytes(lzd_run_of(gone)->capacity));
        return;
    }
    struct lzd_large *large = lzd_large_of(gone);
    lzd_table_release(store, &large->table);
    lzd_prefixes_release(store, &large->tree.prefixes);
    free_bucket(store, lzd_node_at(store, large->tree.first)->children[0]);
    lzd_arena_give(&store->arena, large->tree.first, sizeof(struct lzd_node));
    lzd_arena_give(&store->arena, micro, LARGE_BYTES);
}
