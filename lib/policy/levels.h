/* levels.h - what each level may do, and how much time its plan may take */
#ifndef LZD_POLICY_LEVELS_H
#define LZD_POLICY_LEVELS_H

#include "block/decision.h"
#include "policy/guess.h"

struct lzd_plan_effort {
    uint32_t shortest; /* A shorter segment gets no trial. */
    uint32_t sample;
    uint32_t first_credit, credit; /* bytes of trials: for a piece, and for each segment */
    uint32_t longest_rest;         /* segments between trials, on data that does not change */
    struct lzd_reach reach;
    enum {
        LZD_PLAN_HASTY,
        LZD_PLAN_QUICK,    /* guesses at lines in any text, and remembers a filter that lost */
        LZD_PLAN_CAREFUL,  /* also checks filters with the level's parser, and for far repeats */
        LZD_PLAN_THOROUGH, /* also stores noise, which a quick parser hurries through by itself */
        LZD_PLAN_FOR_MODEL /* also parses all else */
    } care;
};

struct lzd_level {
    const struct lzd_plan_effort *plan;
    const struct lzd_recipe *recipe;
    const struct lzd_recipe *for_short; /* for a block of up to `short_text` bytes */
    const struct lzd_recipe *pairs;     /* tried from `pairs_text` bytes on, and as pairs.c says */
    const struct lzd_recipe *for_record, *for_short_with_dictionary, *for_long_with_dictionary;
    uint32_t block_size, short_text, pairs_text;
    uint32_t modelled_text;     /* A whole text of up to so many bytes has a model; */
    bool has_model;             /* with this, any has. */
    enum lzd_strength strength; /* wherever a model is used */
};

extern const struct lzd_level lzd_levels[LZD_MAX_LEVEL + 1];

/* The paper's parse, exact and with escapes. */
extern const struct lzd_recipe lzd_exact_recipe, lzd_escape_recipe;

/* The quick parser of trials; and one that also finds the shortest matches. */
extern const struct lzd_recipe lzd_trial_recipe, lzd_keen_recipe;

#endif
