/* trie.c - making, emptying and freeing a trie */
#include "trie/core/keys.h"

enum { FIRST_CAPACITY = 2 };

enum lzd_status lzd_trie_start(struct lzd_trie *trie) {
    struct lzd_store *store = &trie->store;
    uint32_t top = lzd_arena_take(&store->arena, sizeof(struct lzd_boundary), LZD_FOR_STRUCTURE);
    trie->root =
        top ? lzd_micro_new(store, (struct lzd_micro){.boundary = top}, FIRST_CAPACITY) : 0;
    if (!trie->root)
        return store->arena.failure;
    *lzd_boundary_at(trie, top) = (struct lzd_boundary){.micro = trie->root};
    return LZD_OK;
}

void lzd_trie_release(struct lzd_trie *trie) {
    lzd_nma_release(&trie->nma, &trie->store.arena.allocator);
    lzd_arena_release(&trie->store.arena);
}

static void empty(struct lzd_trie *trie, bool keep_memory) {
    lzd_arena_clear(&trie->store.arena, keep_memory);
    if (!keep_memory)
        lzd_nma_release(&trie->nma, &trie->store.arena.allocator);
    lzd_nma_clear(&trie->nma);
    trie->keys = trie->lost_keys = 0;
    trie->weight = trie->lost_weight = 0;
    trie->deletions++;
    (void)lzd_trie_start(trie); /* The chunk that stays has room for the root. */
}

void lzd_trie_clear(struct lzd_trie *trie) { empty(trie, false); }

void lzd_trie_reuse(struct lzd_trie *trie) { empty(trie, true); }

size_t lzd_trie_size(const struct lzd_trie *trie) { return trie->keys; }

size_t lzd_trie_bytes(const struct lzd_trie *trie) {
    return sizeof *trie + trie->store.arena.held + trie->store.arena.pages.capacity +
           lzd_nma_bytes(&trie->nma);
}

static bool options_are_valid(const struct lzd_trie_options *options) {
    return (unsigned)options->variant <= LZD_TRIE_ORDERED &&
           (unsigned)options->dictionary <= LZD_TRIE_Y_FAST;
}

enum lzd_status lzd_trie_new(const struct lzd_trie_options *options, struct lzd_trie **trie) {
    const struct lzd_trie_options chosen = options ? *options : (struct lzd_trie_options){0};
    unsigned shift;
    *trie = NULL;
    if (!lzd_shift_of(chosen.letter_bits, &shift) || !options_are_valid(&chosen))
        return LZD_ERR_USAGE;
    struct lzd_allocator allocator = lzd_allocator_or_default(&chosen.allocator);
    struct lzd_trie *made = lzd_allocate(&allocator, 1, sizeof *made);
    if (!made)
        return LZD_ERR_MEMORY;
    size_t head = sizeof(struct lzd_key_record) + (chosen.marks ? sizeof(struct lzd_key_marks) : 0);
    *made = (struct lzd_trie){.store.arena.allocator = allocator,
                              .shift = shift,
                              .record_head = (uint32_t)head,
                              .marks = chosen.marks};
    lzd_store_init(&made->store, chosen.variant, chosen.dictionary, shift);
    enum lzd_status status = lzd_trie_start(made);
    if (status == LZD_OK)
        *trie = made;
    else
        lzd_trie_free(made);
    return status;
}

void lzd_trie_get_options(const struct lzd_trie *trie, struct lzd_trie_options *options) {
    *options = (struct lzd_trie_options){
        .letter_bits = 1U << trie->shift,
        .variant = trie->store.hashed ? LZD_TRIE_HASHED : LZD_TRIE_ORDERED,
        .dictionary = trie->store.y_fast ? LZD_TRIE_Y_FAST : LZD_TRIE_B_TREE,
        .marks = trie->marks,
        .allocator = trie->store.arena.allocator};
}

void lzd_trie_free(struct lzd_trie *trie) {
    if (!trie)
        return;
    struct lzd_allocator allocator = trie->store.arena.allocator;
    lzd_trie_release(trie);
    lzd_release(&allocator, trie);
}
