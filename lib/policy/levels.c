/* levels.c - the table of levels */
#include "policy/levels.h"

#include "factorize/escapes.h"
#include "match/lazy.h"
#include "match/probe.h"
#include "match/optimal/optimal.h"

enum { K = 1 << 10, M = 1 << 20 };

#define PROBES(effort, has_slots)                                                                  \
    { &lzd_probe_method, effort, has_slots, has_slots }
#define ONLY(method)                                                                               \
    { &(method), 0, true, true }
#define PATHS(effort)                                                                              \
    { &lzd_optimal_method, effort, true, true }

static const struct level {
    uint32_t block_size;
    enum lzd_plan_effort plan_effort;
    struct lzd_recipe recipe, short_recipe;
    uint32_t short_text;
    uint32_t candidates; /* of the lookahead parse, which takes its prices from the model */
    bool tries_pairs, has_model, has_full_model;
} levels[LZD_MAX_LEVEL + 1] = {
    [1] = {2 * M, LZD_PLAN_HASTY, .recipe = PROBES(LZD_PROBE_HASTY, false)},
    [2] = {2 * M, LZD_PLAN_HASTY, .recipe = PROBES(LZD_PROBE_QUICK, true)},
    [3] = {4 * M, LZD_PLAN_QUICK, .recipe = PROBES(LZD_PROBE_TWICE, true)},
    [4] = {4 * M, LZD_PLAN_QUICK, .recipe = PROBES(LZD_PROBE_WIDE, true)},
    [5] = {6 * M, LZD_PLAN_CAREFUL, ONLY(lzd_lazy_method), PATHS(LZD_OPTIMAL_HASTY),
           .short_text = 192 * K},
    [6] = {6 * M, LZD_PLAN_CAREFUL, ONLY(lzd_escape_method), PATHS(LZD_OPTIMAL_FACTORS), 320 * K,
           .tries_pairs = true},
    [7] = {16 * M, LZD_PLAN_THOROUGH, .recipe = PATHS(LZD_OPTIMAL_NORMAL)},
    [8] = {32 * M, LZD_PLAN_FOR_MODEL, PATHS(LZD_OPTIMAL_QUICK), .candidates = 2, .tries_pairs = true,
           .has_model = true},
    [9] = {32 * M, LZD_PLAN_FOR_MODEL, PATHS(LZD_OPTIMAL_QUICK), .candidates = 3, .tries_pairs = true,
           .has_model = true, .has_full_model = true},
};

static enum lzd_parse choice_of(const struct lzd_encoder_options *options,
                                const struct level *level) {
    if (options->parse != LZD_PARSE_AUTO)
        return options->parse;
    return level->tries_pairs ? LZD_PARSE_AUTO : LZD_PARSE_FREE;
}

bool lzd_block_settings_from(const struct lzd_encoder_options *options,
                             struct lzd_block_settings *settings) {
    int number = options->level ? options->level : LZD_DEFAULT_LEVEL;
    if (number < LZD_MIN_LEVEL || number > LZD_MAX_LEVEL ||
        (unsigned)options->engine > LZD_ENGINE_HASHED || (unsigned)options->parse > LZD_PARSE_FREE)
        return false;
    const struct level *level = &levels[number];
    uint32_t candidates = options->parse == LZD_PARSE_AUTO ? level->candidates : 0;
    *settings = (struct lzd_block_settings){
        .block_size = options->block_size ? options->block_size : level->block_size,
        .choice = choice_of(options, level),
        .plan_effort = level->plan_effort,
        .recipe = level->recipe,
        .short_recipe = level->short_recipe,
        .short_text = level->short_text,
        .always_modelled = level->has_model,
        .strength = level->has_full_model ? LZD_MODEL_FULL : LZD_MODEL_LIGHT,
        .short_flush = 64 * K,
        .live = options->live,
        .parse = {.engine = candidates ? LZD_ENGINE_TUNED : options->engine,
                  .cpu = lzd_cpu_best(),
                  .lookahead = {.candidates = candidates}},
        .lister = {options->on_factor, options->context, options->engine},
    };
    return settings->block_size >= LZD_MIN_BLOCK_SIZE && settings->block_size <= LZD_MAX_BLOCK_SIZE;
}

bool lzd_block_wants_model(const struct lzd_block_settings *settings, size_t size,
                           enum lzd_piece_end end) {
    return settings->always_modelled || (end == LZD_FLUSHED && size <= settings->short_flush);
}
