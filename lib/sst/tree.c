/* tree.c - making a suffix tree, and taking in its text */
#include "sst/tree.h"

static const struct lzd_allocator *allocator_of(const struct lzd_sst *tree) {
    return &tree->trie->store.arena.allocator;
}

/* Room for `length` letters, which is new memory. */
static bool make_room(struct lzd_sst *tree, uint32_t length, struct lzd_buffer *letters) {
    size_t size = lzd_packed_size(length, tree->trie->shift) + LZD_WORD;
    return lzd_sampler_reserve(&tree->sampler, allocator_of(tree), length) &&
           lzd_buffer_reserve(allocator_of(tree), letters, size, size, 0);
}

bool lzd_sst_reserve(struct lzd_sst *tree, uint32_t length) {
    bool made = make_room(tree, length, &tree->letters);
    tree->text.bytes = tree->letters.data;
    return made;
}

/* The piece may lie in the text, so the old text is freed only after both are copied. */
static bool extend_text(struct lzd_sst *tree, struct lzd_string piece) {
    unsigned shift = tree->trie->shift;
    uint32_t had = tree->text.length, length = had + piece.length;
    struct lzd_buffer old = {0};
    if (lzd_packed_size(length, shift) + LZD_WORD > tree->letters.capacity) {
        uint64_t wanted = LZD_MAX(length, (uint64_t)had + had / 2);
        struct lzd_buffer grown = {0};
        if (!make_room(tree, (uint32_t)LZD_MIN(wanted, LZD_SST_MAX_LENGTH), &grown))
            return false;
        memcpy(grown.data, tree->letters.data, lzd_packed_size(had, shift));
        old = tree->letters;
        tree->letters = grown;
    } else if (!lzd_sampler_reserve(&tree->sampler, allocator_of(tree), length)) {
        return false;
    }
    lzd_string_write(tree->letters.data, had, piece, shift);
    lzd_buffer_release(allocator_of(tree), &old);
    tree->text = (struct lzd_string){tree->letters.data, 0, length};
    return true;
}

enum lzd_status lzd_sst_make(const struct lzd_trie_options *options, struct lzd_sst **tree) {
    struct lzd_trie *trie;
    enum lzd_status status = lzd_trie_new(options, &trie);
    if (status != LZD_OK)
        return status;
    struct lzd_sst *made = lzd_allocate_zeroed(&trie->store.arena.allocator, 1, sizeof *made);
    if (!made) {
        lzd_trie_free(trie);
        return LZD_ERR_MEMORY;
    }
    made->trie = trie;
    made->active.boundary = lzd_micro_at(trie, trie->root)->boundary;
    trie->text = &made->text;
    *tree = made;
    return LZD_OK;
}

static enum lzd_status start(struct lzd_sst *tree, const struct lzd_sst_options *options,
                             struct lzd_code_clash *clash) {
    enum lzd_status status = lzd_sampler_init(&tree->sampler, options, tree->trie->shift, clash);
    if (status != LZD_OK)
        return status;
    if (options->expected_length > LZD_SST_MAX_LENGTH)
        return LZD_ERR_TOO_LARGE;
    return lzd_sst_reserve(tree, (uint32_t)options->expected_length) ? LZD_OK : LZD_ERR_MEMORY;
}

enum lzd_status lzd_sst_new(const struct lzd_sst_options *options, struct lzd_sst **tree,
                            struct lzd_code_clash *clash) {
    const struct lzd_sst_options chosen = options ? *options : (struct lzd_sst_options){0};
    struct lzd_trie_options for_trie = lzd_options_for_trie(&chosen);
    *tree = NULL;
    enum lzd_status status = lzd_sst_make(&for_trie, tree);
    if (status == LZD_OK)
        status = start(*tree, &chosen, clash ? clash : &(struct lzd_code_clash){0});
    if (status != LZD_OK) {
        lzd_sst_free(*tree);
        *tree = NULL;
    }
    return status;
}

void lzd_sst_free(struct lzd_sst *tree) {
    if (!tree)
        return;
    struct lzd_allocator allocator = *allocator_of(tree);
    lzd_sampler_release(&tree->sampler, &allocator);
    lzd_buffer_release(&allocator, &tree->letters);
    lzd_trie_free(tree->trie);
    lzd_release(&allocator, tree);
}

static enum lzd_status catch_up(struct lzd_sst *tree) {
    lzd_sampler_scan(&tree->sampler, tree->text, tree->finished);
    enum lzd_status status = lzd_sst_build(tree);
    lzd_sst_seek_period(tree);
    return status;
}

enum lzd_status lzd_sst_append(struct lzd_sst *tree, const struct lzd_letters *piece) {
    uint32_t length = tree->text.length;
    if (tree->finished)
        return LZD_ERR_USAGE;
    if (piece->length > LZD_SST_MAX_LENGTH - length)
        return LZD_ERR_TOO_LARGE;
    return extend_text(tree, lzd_string_of(piece, length, tree->trie->shift)) ? catch_up(tree)
                                                                              : LZD_ERR_MEMORY;
}

enum lzd_status lzd_sst_finish(struct lzd_sst *tree) {
    tree->finished = true;
    return catch_up(tree);
}

void lzd_sst_get_options(const struct lzd_sst *tree, struct lzd_sst_options *options) {
    struct lzd_trie_options of_trie;
    lzd_trie_get_options(tree->trie, &of_trie);
    *options = (struct lzd_sst_options){.sampling = tree->sampler.sampling,
                                        .letter_bits = of_trie.letter_bits,
                                        .every = tree->sampler.every,
                                        .variant = of_trie.variant,
                                        .dictionary = of_trie.dictionary,
                                        .allocator = of_trie.allocator};
}

struct lzd_letters lzd_sst_text(const struct lzd_sst *tree) {
    return (struct lzd_letters){tree->text.bytes, 0, tree->text.length};
}

void lzd_sst_measure(const struct lzd_sst *tree, struct lzd_sst_stats *stats) {
    *stats = (struct lzd_sst_stats){.sampled = lzd_sampler_count(&tree->sampler),
                                    .leaves = tree->trie->keys,
                                    .bytes = sizeof *tree + tree->letters.capacity +
                                             lzd_sampler_bytes(&tree->sampler) +
                                             lzd_trie_bytes(tree->trie),
                                    .steps = tree->steps + tree->period.steps};
}
