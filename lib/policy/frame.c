/* frame.c - the options, and the first step: what the blocks of a frame may use */
#include "policy/policy.h"

#include "history/dictionary.h"
#include "policy/tuning.h"

bool lzd_policy_from(const struct lzd_encoder_options *options, struct lzd_policy *policy) {
    int number = options->level ? options->level : LZD_DEFAULT_LEVEL;
    uint64_t window = options->long_window;
    if (number < LZD_MIN_LEVEL || number > LZD_MAX_LEVEL ||
        (unsigned)options->engine > LZD_ENGINE_HASHED ||
        (unsigned)options->parse > LZD_PARSE_FREE ||
        (window != 0 && (window < LZD_MIN_LONG_WINDOW || window > LZD_MAX_LONG_WINDOW)))
        return false;
    const struct lzd_level *level = &lzd_levels[number];
    bool is_auto = options->parse == LZD_PARSE_AUTO;
    *policy = (struct lzd_policy){
        .level = level,
        .parse = is_auto && !level->pairs ? LZD_PARSE_FREE : options->parse,
        /* Only the tuned trie can look ahead. */
        .engine = is_auto && level->has_model ? LZD_ENGINE_TUNED : options->engine,
        .block_size = options->block_size ? options->block_size : level->block_size,
        .window = (uint32_t)(window + -window % LZD_WINDOW_UNIT),
        .dictionary = options->dictionary,
        .live = options->live};
    return policy->block_size >= LZD_MIN_BLOCK_SIZE && policy->block_size <= LZD_MAX_BLOCK_SIZE &&
           (policy->parse != LZD_PARSE_GREEDY || (!policy->dictionary && window == 0)) &&
           (!policy->dictionary || policy->dictionary->is_indexed);
}

uint64_t lzd_policy_memory(const struct lzd_policy *policy) {
    const struct lzd_level *level = policy->level;
    struct lzd_setup setup = {&lzd_exact_recipe, .modelled = level->has_model || policy->live,
                              .most_size = policy->block_size, .engine = policy->engine};
    uint64_t memory = lzd_plan_memory(policy->block_size) + 2 * MODELLED_MOST_SAMPLE;
    if (policy->parse != LZD_PARSE_FREE)
        memory += lzd_chunk_coder_memory(&setup) + lzd_pair_model_memory(SHORT_FLUSH / 2, true);
    setup.recipe = level->recipe;
    if (policy->parse != LZD_PARSE_GREEDY)
        memory += lzd_chunk_coder_memory(&setup);
    memory += lzd_match_model_memory(level->modelled_text, true);
    setup.recipe = level->for_long_with_dictionary, setup.modelled = false;
    return memory + (policy->dictionary ? lzd_chunk_coder_memory(&setup) : 0);
}

static bool wants_model(const struct lzd_policy *policy, size_t size, enum lzd_piece_end end) {
    if (end != LZD_END_OF_TEXT)
        return policy->level->has_model || policy->live ||
               (end == LZD_FLUSHED && size <= SHORT_FLUSH);
    if (policy->level->has_model)
        return size > 0;
    return policy->parse != LZD_PARSE_GREEDY && size > LEAST_MODELLED_TEXT &&
           size <= policy->level->modelled_text;
}

struct lzd_frame_decision lzd_decide_frame(const struct lzd_policy *policy, size_t size,
                                           enum lzd_piece_end end) {
    const struct lzd_dictionary *dictionary = policy->dictionary;
    bool is_one_block = end == LZD_END_OF_TEXT;
    size_t bound = is_one_block ? LZD_MAX(size, LZD_MIN_BLOCK_SIZE) : policy->block_size;
    struct lzd_needs needs = {dictionary ? dictionary->kind : LZD_NO_DICTIONARY,
                              lzd_dictionary_id(dictionary), is_one_block ? 0 : policy->window};
    /* The parser of a short text finds all that there is in a small dictionary. */
    bool parser_finds_all =
        !dictionary || (dictionary->branches.is_trie && is_one_block && size <= SHORT_AND_LIKE);
    return (struct lzd_frame_decision){
        .policy = policy,
        .descriptor = {.block_log = lzd_top_bit(bound - 1) + 1,
                       .modelled = wants_model(policy, size, end),
                       .lacks_pairs = policy->parse == LZD_PARSE_FREE,
                       .needs = needs,
                       .id_high = (uint32_t)(lzd_dictionary_hash(dictionary) >> 32)},
        .is_one_block = is_one_block,
        .wants_far_matches = needs.window > 0 || !parser_finds_all};
}
