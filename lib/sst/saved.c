/*
 * saved.c - saving a finished suffix tree as its text, sparse suffix array and common prefixes
 *
 * Loading hangs each suffix where it leaves the one before, without comparing what they share, in
 * O(1) dictionary operations. A finished tree needs no suffix links. The checks of the pieces find
 * damage. A file that passes them and lies about what is shared can give wrong answers, but leaves
 * every edge within its witness, so that no query reads outside the text.
 */
#include "sst/tree.h"
#include "trie/core/tour.h"
#include "trie/saved/pieces.h"

enum { BATCH = 64 };

static bool save_leaf(void *context, uint32_t position, uint32_t shared) {
    struct lzd_saver *out = context;
    lzd_save_number(out, position);
    lzd_save_number(out, shared);
    return out->status == LZD_OK;
}

static void save_sampling(struct lzd_saver *out, const struct lzd_sampler *sampler) {
    lzd_save_number(out, sampler->sampling);
    if (sampler->sampling == LZD_SAMPLE_EVERY)
        lzd_save_number(out, sampler->every);
    if (sampler->sampling == LZD_SAMPLE_CODE)
        lzd_save_keys(out, sampler->code);
    if (sampler->sampling == LZD_SAMPLE_WORDS)
        for (uint32_t letter = 0; letter < 1U << (1U << sampler->shift); letter++)
            lzd_save_number(out, sampler->is_delimiter[letter]);
}

enum lzd_status lzd_sst_save(const struct lzd_sst *tree, lzd_save_fn *write, void *context) {
    if (!tree->finished || tree->trie->keys != lzd_sampler_count(&tree->sampler))
        return LZD_ERR_USAGE;
    struct lzd_saver out;
    lzd_save_begin(&out, LZD_SAVED_SUFFIX_TREE, write, context);
    lzd_save_options(&out, tree->trie);
    save_sampling(&out, &tree->sampler);
    lzd_save_number(&out, tree->text.length);
    lzd_save_letters(&out, tree->text, tree->trie->shift);
    lzd_visit_below(tree->trie, NULL, save_leaf, &out);
    return lzd_save_end(&out);
}

static void load_code(struct lzd_loader *in, struct lzd_sampler *sampler,
                      const struct lzd_trie_options *options) {
    if (!lzd_load_note(in, lzd_trie_new(options, &sampler->code)))
        return;
    lzd_load_keys(in, sampler->code);
    lzd_load_require(in, sampler->code->keys &&
                             !lzd_trie_find(sampler->code, &(struct lzd_letters){0}, NULL) &&
                             !lzd_find_clash(sampler->code, &(struct lzd_code_clash){0}));
}

static void load_sampling(struct lzd_loader *in, struct lzd_sampler *sampler,
                          const struct lzd_trie_options *options, unsigned shift) {
    lzd_sampler_start(sampler, (enum lzd_sampling)lzd_load_number(in, LZD_SAMPLE_CODE), shift);
    switch (sampler->sampling) {
    case LZD_SAMPLE_WORDS:
        for (uint32_t letter = 0; letter < 1U << options->letter_bits; letter++)
            sampler->is_delimiter[letter] = lzd_load_number(in, true);
        break;
    case LZD_SAMPLE_EVERY:
        sampler->every = (uint32_t)lzd_load_number(in, LZD_SST_MAX_LENGTH);
        lzd_load_require(in, sampler->every);
        break;
    case LZD_SAMPLE_UTF8:
        lzd_load_require(in, shift == LZD_BYTE_SHIFT);
        break;
    case LZD_SAMPLE_CODE:
        load_code(in, sampler, options);
        break;
    }
}

static void load_text(struct lzd_loader *in, struct lzd_sst *tree) {
    uint32_t length = (uint32_t)lzd_load_number(in, LZD_SST_MAX_LENGTH);
    if (in->status != LZD_OK ||
        !lzd_load_note(in, lzd_sst_reserve(tree, length) ? LZD_OK : LZD_ERR_MEMORY))
        return;
    lzd_load_letters(in, tree->letters.data, 0, length, tree->trie->shift);
    if (in->status != LZD_OK)
        return;
    tree->text.length = length;
    tree->finished = true;
    lzd_sampler_scan(&tree->sampler, tree->text, true);
}

struct leaf {
    uint32_t position, shared;
};

/* `last` is the place of the leaf before, and becomes that of this one. */
static void hang(struct lzd_loader *in, struct lzd_sst *tree, struct leaf leaf,
                 struct lzd_trie_place *last) {
    struct lzd_trie *trie = tree->trie;
    struct lzd_string suffix = lzd_key_string(trie, leaf.position);
    if (!lzd_load_require(in, leaf.shared <= LZD_MIN(last->depth, suffix.length) &&
                                  lzd_sampler_has(&tree->sampler, leaf.position)))
        return;
    lzd_trie_follow(trie, lzd_micro_above(trie, last->micro, leaf.shared), leaf.shared, suffix,
                    last);
    if (lzd_load_require(in, last->depth == leaf.shared && !lzd_is_key(trie, last, suffix.length)))
        lzd_load_note(in, lzd_trie_attach(trie, last, leaf.position));
}

static void fetch_letter(const struct lzd_sst *tree, uint64_t position) {
    size_t within = (size_t)LZD_MIN(position, tree->text.length);
    lzd_prefetch(lzd_substring(tree->text.bytes, within, 0, tree->trie->shift).bytes);
}

/* A batch at a time, so that the cache misses in the text overlap. */
static void load_leaves(struct lzd_loader *in, struct lzd_sst *tree) {
    const struct lzd_string text = tree->text;
    struct lzd_trie_place last = {.micro = tree->trie->root};
    for (uint32_t left = lzd_sampler_count(&tree->sampler); left && in->status == LZD_OK;) {
        struct leaf leaves[BATCH];
        uint32_t count = LZD_MIN(left, BATCH);
        for (uint32_t i = 0; i < count; i++) {
            uint32_t position = (uint32_t)lzd_load_number(in, text.length - 1);
            uint32_t shared = (uint32_t)lzd_load_number(in, text.length - position);
            leaves[i] = (struct leaf){position, shared};
            fetch_letter(tree, (uint64_t)position + shared);
            fetch_letter(tree, (uint64_t)leaves[i ? i - 1 : 0].position + shared);
        }
        for (uint32_t i = 0; i < count && in->status == LZD_OK; i++)
            hang(in, tree, leaves[i], &last);
        left -= count;
    }
    tree->active = (struct lzd_active){.position = tree->sampler.last, .has_leaf = true};
}

enum lzd_status lzd_sst_load(const struct lzd_allocator *allocator, lzd_load_fn *read,
                             void *context, struct lzd_sst **tree) {
    struct lzd_loader in;
    *tree = NULL;
    lzd_load_begin(&in, LZD_SAVED_SUFFIX_TREE, read, context);
    struct lzd_trie_options options = lzd_load_options(&in, allocator);
    if (!lzd_load_require(&in, !options.marks) || !lzd_load_note(&in, lzd_sst_make(&options, tree)))
        return in.status;
    load_sampling(&in, &(*tree)->sampler, &options, (*tree)->trie->shift);
    load_text(&in, *tree);
    load_leaves(&in, *tree);
    if (lzd_load_end(&in) != LZD_OK) {
        lzd_sst_free(*tree);
        *tree = NULL;
    }
    return in.status;
}
