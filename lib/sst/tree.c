/* tree.c - making a suffix tree, and taking in its text */
#include "sst/tree.h"

static const struct lzd_allocator *allocator_of(const struct lzd_sst *tree) {
    return &tree->trie->store.arena.allocator;
}

/* Room for a text of `length` letters. If the text has to move, it gets room for `wanted`. */
static bool reserve_text(struct lzd_sst *tree, uint32_t length, uint64_t wanted) {
    unsigned shift = tree->trie->shift;
    if (lzd_packed_size(length, shift) + LZD_WORD <= tree->letters.capacity)
        return lzd_sampler_reserve(&tree->sampler, allocator_of(tree), length);
    uint32_t room = (uint32_t)LZD_MIN(LZD_MAX(length, wanted), LZD_SST_MAX_LENGTH);
    if (!lzd_sampler_reserve(&tree->sampler, allocator_of(tree), room) ||
        !lzd_buffer_reserve(allocator_of(tree), &tree->letters,
                            lzd_packed_size(room, shift) + LZD_WORD, 0,
                            lzd_packed_size(tree->text.length, shift)))
        return false;
    tree->text.bytes = tree->letters.data;
    return true;
}

static enum lzd_status start(struct lzd_sst *tree, const struct lzd_sst_options *options,
                             struct lzd_code_clash *clash) {
    tree->trie->text = &tree->text;
    tree->active.micro = tree->trie->root;
    enum lzd_status status = lzd_sampler_init(&tree->sampler, options, tree->trie->shift, clash);
    if (status != LZD_OK)
        return status;
    if (options->expected_length > LZD_SST_MAX_LENGTH)
        return LZD_ERR_TOO_LARGE;
    return reserve_text(tree, 0, options->expected_length) ? LZD_OK : LZD_ERR_MEMORY;
}

enum lzd_status lzd_sst_new(const struct lzd_sst_options *options, struct lzd_sst **tree,
                            struct lzd_code_clash *clash) {
    const struct lzd_sst_options chosen = options ? *options : (struct lzd_sst_options){0};
    struct lzd_trie_options for_trie = {.letter_bits = chosen.letter_bits,
                                        .variant = chosen.variant,
                                        .dictionary = chosen.dictionary,
                                        .allocator = chosen.allocator};
    memcpy(for_trie.reserved, chosen.reserved, sizeof for_trie.reserved);
    *tree = NULL;
    struct lzd_trie *trie;
    enum lzd_status status = lzd_trie_new(&for_trie, &trie);
    if (status != LZD_OK)
        return status;
    struct lzd_sst *made = lzd_allocate_zeroed(&trie->store.arena.allocator, 1, sizeof *made);
    if (!made) {
        lzd_trie_free(trie);
        return LZD_ERR_MEMORY;
    }
    made->trie = trie;
    status = start(made, &chosen, clash ? clash : &(struct lzd_code_clash){0});
    if (status == LZD_OK)
        *tree = made;
    else
        lzd_sst_free(made);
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

enum lzd_status lzd_sst_append(struct lzd_sst *tree, const struct lzd_letters *piece) {
    uint32_t length = tree->text.length;
    if (tree->finished)
        return LZD_ERR_USAGE;
    if (piece->length > LZD_SST_MAX_LENGTH - length)
        return LZD_ERR_TOO_LARGE;
    struct lzd_string letters = lzd_string_of(piece, length, tree->trie->shift);
    if (!reserve_text(tree, length + letters.length, (uint64_t)length + length / 2))
        return LZD_ERR_MEMORY;
    lzd_string_write(tree->letters.data, length, letters, tree->trie->shift);
    tree->text.length += letters.length;
    lzd_sampler_scan(&tree->sampler, tree->text, false);
    return lzd_sst_build(tree);
}

enum lzd_status lzd_sst_finish(struct lzd_sst *tree) {
    tree->finished = true;
    lzd_sampler_scan(&tree->sampler, tree->text, true);
    return lzd_sst_build(tree);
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
                                    .steps = tree->steps};
}
