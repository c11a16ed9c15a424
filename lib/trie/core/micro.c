/* micro.c - making and unmaking tries and their micro tries */
#include "trie/core/micro.h"

struct lzd_gap lzd_seek_prefix(const struct lzd_trie *trie, uint32_t micro, uint64_t word,
                               uint32_t length, uint32_t hint) {
    return lzd_dictionary_seek(&trie->store, &lzd_micro_at(trie, micro)->dictionary,
                               lzd_word_prefix(word, length, trie->shift), length, hint);
}

uint32_t lzd_micro_above(const struct lzd_trie *trie, uint32_t micro, uint32_t depth) {
    while (lzd_micro_at(trie, micro)->depth > depth)
        micro = lzd_micro_at(trie, micro)->parent;
    return micro;
}

uint32_t lzd_micro_new(struct lzd_trie *trie, uint32_t parent, uint32_t depth, uint32_t witness) {
    uint32_t handle = lzd_arena_take(&trie->store.arena, LZD_MICRO_BYTES);
    if (handle) {
        struct lzd_micro *micro = lzd_micro_at(trie, handle);
        *micro = (struct lzd_micro){.depth = depth, .parent = parent, .witness = witness};
        lzd_dictionary_init(&micro->dictionary);
    }
    return handle;
}

struct lzd_entry lzd_exit_to(const struct lzd_trie *trie, uint32_t micro) {
    const struct lzd_micro *child = lzd_micro_at(trie, micro);
    return lzd_entry_for(trie, lzd_key_string(trie, child->witness),
                         lzd_micro_at(trie, child->parent)->depth, LZD_TO_MICRO, micro);
}

void lzd_micro_dissolve(struct lzd_trie *trie, uint32_t micro) {
    struct lzd_micro *gone = lzd_micro_at(trie, micro);
    if (!gone->parent || gone->dictionary.size != 1)
        return;
    const struct lzd_entry *only = lzd_seek_prefix(trie, micro, 0, 0, 0).run;
    struct lzd_entry exit = lzd_exit_to(trie, micro);
    exit.kind = only->kind;
    exit.target = only->target;
    if (exit.kind == LZD_TO_MICRO)
        lzd_micro_at(trie, exit.target)->parent = gone->parent;
    lzd_dictionary_replace(&trie->store, &lzd_micro_at(trie, gone->parent)->dictionary, exit);
    lzd_dictionary_release(&trie->store, &gone->dictionary);
    lzd_arena_give(&trie->store.arena, micro, LZD_MICRO_BYTES);
}

void lzd_describe_key(const struct lzd_trie *trie, uint32_t key, struct lzd_key *description) {
    struct lzd_string string = lzd_key_string(trie, key);
    description->found = true;
    description->marked = !trie->text && lzd_record_at(trie, key)->marked;
    description->value = trie->text ? key : lzd_record_at(trie, key)->value;
    description->letters = (struct lzd_letters){string.bytes, string.skip, string.length};
}

enum lzd_status lzd_trie_start(struct lzd_trie *trie) {
    trie->root = lzd_micro_new(trie, 0, 0, 0);
    return trie->root ? LZD_OK : trie->store.arena.failure;
}

void lzd_trie_release(struct lzd_trie *trie) {
    lzd_nma_release(&trie->nma, &trie->store.arena.allocator);
    lzd_arena_release(&trie->store.arena);
}

enum lzd_status lzd_trie_reuse(struct lzd_trie *trie) {
    lzd_arena_clear(&trie->store.arena);
    lzd_nma_clear(&trie->nma);
    trie->keys = 0;
    trie->weight = trie->lost_weight = 0;
    trie->deletions++;
    return lzd_trie_start(trie);
}

size_t lzd_trie_bytes(const struct lzd_trie *trie) {
    return sizeof *trie + trie->store.arena.held + trie->store.arena.chunks.capacity +
           lzd_nma_bytes(&trie->nma);
}

static bool options_are_valid(const struct lzd_trie_options *options) {
    for (size_t i = 0; i < LZD_COUNT(options->reserved); i++)
        if (options->reserved[i])
            return false;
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
    *made = (struct lzd_trie){
        .store.arena.allocator = allocator, .shift = shift, .marks = chosen.marks};
    lzd_store_init(&made->store, chosen.variant, chosen.dictionary, shift);
    enum lzd_status status = lzd_trie_start(made);
    if (status == LZD_OK)
        *trie = made;
    else
        lzd_trie_free(made);
    return status;
}

void lzd_trie_free(struct lzd_trie *trie) {
    if (!trie)
        return;
    struct lzd_allocator allocator = trie->store.arena.allocator;
    lzd_trie_release(trie);
    lzd_release(&allocator, trie);
}
