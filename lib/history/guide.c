/*
 * guide.c - chooses, for each block, how its history is searched
 *
 *     block                                    far matches   the gaps between them
 *     short, with a small dictionary alone     none         the dictionary's parser
 *     short, or much like the dictionary       yes          the dictionary's parser
 *     any other                                yes          the level's own plan and parser
 *
 * Far matches are found on the owner's thread, in the order of the text, so the window and its
 * tables need no lock and the bytes do not depend on the threads. Workers read only the dictionary.
 */
#include "history/guide.h"

#include "history/dictionary.h"
#include "match/dictionary.h"

enum {
    RECORD_SIZE = 4 << 10,    /* Up to here, the time for each call counts most. */
    MODEL_WARM_UP = 32 << 10, /* Up to here, trained codes beat a model. */
    SHORT_TEXT = 256 << 10,   /* Up to here, the dictionary's parser beats the level's. */
    /* So it does if far matches from the file cover one part of the block in so many. */
    OLD_VERSION_SHARE = 16,
    DICTIONARY_SHARE = 2,
    LAST_QUICK_LEVEL = 3
};

bool lzd_history_settings_from(const struct lzd_encoder_options *options,
                               const struct lzd_block_settings *block,
                               struct lzd_history_settings *settings) {
    const struct lzd_dictionary *dictionary = options->dictionary;
    uint64_t window = options->long_window;
    if (window != 0 && (window < LZD_MIN_LONG_WINDOW || window > LZD_MAX_LONG_WINDOW))
        return false;
    *settings = (struct lzd_history_settings){
        dictionary, (uint32_t)(window + -window % LZD_WINDOW_UNIT), block->block_size,
        options->level ? options->level : LZD_DEFAULT_LEVEL};
    if (!dictionary && window == 0)
        return true;
    return options->parse != LZD_PARSE_GREEDY && (!dictionary || dictionary->is_indexed);
}

bool lzd_guide_init(struct lzd_guide *guide, const struct lzd_allocator *allocator,
                    const struct lzd_history_settings *settings, unsigned workers) {
    *guide = (struct lzd_guide){.settings = *settings, .finder.buffer.allocator = allocator};
    if (!settings->dictionary)
        return true;
    guide->parsers = lzd_allocate_zeroed(allocator, workers, sizeof *guide->parsers);
    guide->workers = guide->parsers ? workers : 0;
    return guide->parsers != NULL;
}

void lzd_guide_release(struct lzd_guide *guide) {
    for (unsigned i = 0; i < guide->workers; i++)
        lzd_dictionary_method.destroy(guide->parsers[i]);
    lzd_release(guide->finder.buffer.allocator, guide->parsers);
    lzd_far_release(&guide->finder);
}

uint64_t lzd_guide_memory(const struct lzd_history_settings *settings) {
    return lzd_far_memory(settings->window, settings->block_size) +
           (settings->dictionary ? lzd_dictionary_method.memory(settings->block_size, 0) : 0);
}

struct lzd_needs lzd_guide_begin_frame(struct lzd_guide *guide, bool is_one_block) {
    const struct lzd_dictionary *dictionary = guide->settings.dictionary;
    guide->needs = (struct lzd_needs){dictionary ? dictionary->kind : LZD_NO_DICTIONARY,
                                      lzd_dictionary_id(dictionary),
                                      is_one_block ? 0 : guide->settings.window};
    guide->is_one_block = is_one_block;
    guide->has_begun = false;
    return guide->needs;
}

bool lzd_guide_has_better_codes(const struct lzd_guide *guide, size_t size) {
    const struct lzd_dictionary *dictionary = guide->settings.dictionary;
    return dictionary && lzd_dictionary_codes(dictionary, dictionary->kind) &&
           size <= MODEL_WARM_UP;
}

/* ---- Blocks ---- */

static bool find_far_matches(struct lzd_guide *guide, struct lzd_guidance *guidance,
                            struct lzd_block *block, uint32_t size) {
    struct lzd_far_finder *finder = &guide->finder;
    if (!guide->has_begun && !lzd_far_begin(finder, guide->needs, guide->settings.dictionary,
                                            guide->settings.block_size))
        return false;
    guide->has_begun = true;
    if (block->done == 0)
        guidance->far.size = 0;
    if ((block->done == 0 && !lzd_far_open_block(finder)) ||
        !lzd_far_find(finder, block->text, size, &guidance->far))
        return false;
    block->inheritance.far = (struct lzd_far_matches){
        guidance->far.buffer.data, guidance->far.size / sizeof(struct lzd_far_match)};
    return true;
}

static bool is_like_dictionary(const struct lzd_guide *guide, struct lzd_far_matches far,
                               uint64_t window_size, uint32_t size) {
    uint32_t covered = 0;
    for (size_t i = 0; i < far.count; i++)
        covered += far.list[i].back > window_size ? far.list[i].length : 0;
    return covered >
           size / (guide->needs.kind == LZD_OLD_VERSION ? OLD_VERSION_SHARE : DICTIONARY_SHARE);
}

/* A record goes without slots, as in training: it has too few to name, and they take time. */
static struct lzd_recipe recipe_for(const struct lzd_guide *guide, uint32_t size) {
    int level = guide->settings.level;
    bool is_record =
        guide->is_one_block && size <= RECORD_SIZE && lzd_guide_has_better_codes(guide, size);
    unsigned effort = LZD_DICTIONARY_THOROUGH;
    if (level <= LAST_QUICK_LEVEL || (level <= LZD_DEFAULT_LEVEL && is_record))
        effort = LZD_DICTIONARY_QUICK;
    else if (level <= LZD_DEFAULT_LEVEL && size > SHORT_TEXT)
        effort = LZD_DICTIONARY_NORMAL;
    return (struct lzd_recipe){.method = &lzd_dictionary_method,
                               .effort = effort,
                               .has_slots = !is_record,
                               .may_split = !is_record};
}

/* A block keeps the parser that its first piece chose. */
static void choose_parser(const struct lzd_guide *guide, struct lzd_guidance *guidance,
                          struct lzd_block *block, uint32_t size) {
    const struct lzd_dictionary *dictionary = guide->settings.dictionary;
    uint64_t window_size = LZD_MIN(block->text_offset, guide->needs.window);
    uint64_t history_size = dictionary->branches.text.size + window_size;
    block->inheritance.codes = lzd_dictionary_codes(dictionary, dictionary->kind);
    if (history_size + guide->settings.block_size > LZD_MAX_DISTANCE)
        return;
    if ((size <= SHORT_TEXT && block->text_offset == 0) ||
        is_like_dictionary(guide, block->inheritance.far, window_size, size)) {
        guidance->history_size = (uint32_t)history_size;
        block->inheritance.recipe = recipe_for(guide, size);
    }
}

bool lzd_guide_piece(struct lzd_guide *guide, struct lzd_guidance *guidance,
                     struct lzd_block *block, uint32_t size) {
    const struct lzd_dictionary *dictionary = guide->settings.dictionary;
    bool wants_far_matches =
        guide->needs.window > 0 || (dictionary && !(dictionary->branches.is_trie &&
                                                    guide->is_one_block && size <= SHORT_TEXT));
    if (wants_far_matches && !find_far_matches(guide, guidance, block, size))
        return false;
    if (dictionary && block->done == 0)
        choose_parser(guide, guidance, block, size);
    return true;
}

bool lzd_guide_lend_parser(const struct lzd_guide *guide, const struct lzd_guidance *guidance,
                           struct lzd_block *block, unsigned worker) {
    if (!block->inheritance.recipe.method)
        return true;
    void **state = &guide->parsers[worker];
    if (!*state)
        *state = lzd_dictionary_method.create(guide->finder.buffer.allocator, LZD_CPU_PORTABLE);
    if (!*state)
        return false;
    lzd_dictionary_parser_aim(*state, &guide->settings.dictionary->branches,
                              guidance->history_size);
    block->inheritance.state = *state;
    return true;
}
