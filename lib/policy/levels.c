/* levels.c - the tables of parsers, plans and levels */
#include "policy/levels.h"

#include "factorize/escapes.h"
#include "match/dictionary.h"
#include "match/lazy.h"
#include "match/optimal/optimal.h"
#include "match/probe.h"

enum { K = 1 << 10, M = 1 << 20 };

/* ---- Parsers ---- */

#define PARSER(name, method, effort)                                                               \
    { name, &lzd_##method##_method, effort, .has_slots = true, .may_split = true }

const struct lzd_recipe lzd_exact_recipe = {.name = "exact LZD"};
static const struct lzd_recipe lookahead2 = {"LZD with lookahead", .effort = 2};
static const struct lzd_recipe lookahead3 = {"LZD with lookahead", .effort = 3};
const struct lzd_recipe lzd_escape_recipe = PARSER("LZD with escapes", escape, 0);
static const struct lzd_recipe optimal_escapes =
    PARSER("LZD with escapes, optimal", optimal, LZD_OPTIMAL_FACTORS);

/* Slots gain about 4%, and take time both ways. */
static const struct lzd_recipe greedy1 = {"LZ77, greedy", &lzd_probe_method,
                                          .effort = LZD_PROBE_HASTY};
static const struct lzd_recipe greedy2 = PARSER("LZ77, greedy", probe, LZD_PROBE_QUICK);
static const struct lzd_recipe greedy3 = PARSER("LZ77, greedy", probe, LZD_PROBE_TWICE);
static const struct lzd_recipe greedy4 = PARSER("LZ77, greedy", probe, LZD_PROBE_WIDE);
static const struct lzd_recipe lazy = PARSER("LZ77, lazy", lazy, 0);
static const struct lzd_recipe optimal1 = PARSER("LZ77, optimal", optimal, LZD_OPTIMAL_HASTY);
static const struct lzd_recipe optimal2 = PARSER("LZ77, optimal", optimal, LZD_OPTIMAL_QUICK);
static const struct lzd_recipe optimal3 = PARSER("LZ77, optimal", optimal, LZD_OPTIMAL_NORMAL);
const struct lzd_recipe lzd_trial_recipe = {"LZ77, greedy", &lzd_probe_method, LZD_PROBE_TWICE,
                                            .may_split = true};
const struct lzd_recipe lzd_keen_recipe = {"LZ77, lazy", &lzd_lazy_method, .may_split = true};

/* A record goes without slots, as in training: it has too few to name. */
#define WITH_DICTIONARY "LZ77 with the dictionary"
static const struct lzd_recipe record1 = {WITH_DICTIONARY, &lzd_dictionary_method,
                                          .effort = LZD_DICTIONARY_QUICK};
static const struct lzd_recipe record3 = {WITH_DICTIONARY, &lzd_dictionary_method,
                                          .effort = LZD_DICTIONARY_THOROUGH};
static const struct lzd_recipe like1 = PARSER(WITH_DICTIONARY, dictionary, LZD_DICTIONARY_QUICK);
static const struct lzd_recipe like2 = PARSER(WITH_DICTIONARY, dictionary, LZD_DICTIONARY_NORMAL);
static const struct lzd_recipe like3 = PARSER(WITH_DICTIONARY, dictionary, LZD_DICTIONARY_THOROUGH);

/* ---- Plans: each takes a small share of the time that its levels' coding does. ---- */

static const struct lzd_plan_effort
    hasty = {8 * K, 4 * K, 24 * K, K / 2, 64, {64, 0}, LZD_PLAN_HASTY},
    quick = {8 * K, 8 * K, 160 * K, 3 * K, 16, {256, 2 * K}, LZD_PLAN_QUICK},
    careful = {2 * K, 16 * K, 384 * K, 10 * K, 12, {512, 4 * K}, LZD_PLAN_CAREFUL},
    thorough = {K / 2, 64 * K, 768 * K, 160 * K, 8, {512, 8 * K}, LZD_PLAN_THOROUGH},
    for_model = {K / 2, 64 * K, 768 * K, 256 * K, 8, {512, 8 * K}, LZD_PLAN_FOR_MODEL};

/* ---- Levels ---- */

/*
 * A short text is over before a parser's tables have filled, and can afford a better parse. A yet
 * shorter one gains more from a model, as Huffman codes would have to be paid for. The model of
 * pairs warms up slowly, and against an optimal parse plain pairs seldom win.
 */
const struct lzd_level lzd_levels[LZD_MAX_LEVEL + 1] = {
    [1] = {&hasty, &greedy1, .for_record = &record1, &like1, &like1, .block_size = 2 * M},
    [2] = {&hasty, &greedy2, .for_record = &record1, &like1, &like1, .block_size = 2 * M},
    [3] = {&quick, &greedy3, .for_record = &record1, &like1, &like1, .block_size = 4 * M},
    [4] = {&quick, &greedy4, .for_record = &record1, &like3, &like2, .block_size = 4 * M},
    [5] = {&careful, &lazy, &optimal1, .for_record = &record1, &like3, &like2, .block_size = 6 * M,
           .short_text = 192 * K},
    [6] = {&careful, &lzd_escape_recipe, &optimal_escapes, &lzd_exact_recipe,
           .for_record = &record1, &like3, &like2, .block_size = 6 * M, .short_text = 320 * K,
           .modelled_text = 32 * K},
    [7] = {&thorough, &optimal3, .pairs = &lzd_exact_recipe, .for_record = &record3, &like3, &like3,
           .block_size = 16 * M, .pairs_text = UINT32_MAX, .modelled_text = 32 * K},
    [8] = {&for_model, &optimal2, .pairs = &lookahead2, .for_record = &record3, &like3, &like3,
           .block_size = 32 * M, .pairs_text = 2 * M, .has_model = true},
    [9] = {&for_model, &optimal2, .pairs = &lookahead3, .for_record = &record3, &like3, &like3,
           .block_size = 32 * M, .pairs_text = 2 * M, .has_model = true, LZD_MODEL_FULL},
};
