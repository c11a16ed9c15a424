/* levels.h - what a caller's options mean for the coding of a block */
#ifndef LZD_POLICY_LEVELS_H
#define LZD_POLICY_LEVELS_H

#include "policy/plan.h"
#include "coding/pair_model/model.h"
#include "match/method.h"
#include "factorize/lister.h"
#include "factorize/parser.h"

/* A way to make a free parse, and to write it where there is no model. */
struct lzd_recipe {
    const struct lzd_method *method;
    unsigned effort;
    bool has_slots, may_split; /* as in struct lzd_match_style */
};

struct lzd_block_settings {
    uint32_t block_size;
    enum lzd_parse choice; /* LZD_PARSE_AUTO where a trial decides for each block */
    enum lzd_plan_effort plan_effort;
    struct lzd_recipe recipe, short_recipe;
    uint32_t short_text; /* the longest block that takes the second recipe */
    bool always_modelled;
    enum lzd_strength strength; /* wherever a model is used */
    uint32_t short_flush;       /* A block that is flushed this soon is modelled. */
    bool live;
    struct lzd_parse_options parse; /* for exact pairs */
    struct lzd_lister lister;
};

/* False if an option that concerns blocks is out of range. */
bool lzd_block_settings_from(const struct lzd_encoder_options *options,
                             struct lzd_block_settings *settings);

/*
 * A short text is over before the first recipe's tables have filled, and can afford a better parse.
 * A tiny one would gain only a few bytes by that, and tiny ones come in thousands.
 */
static inline struct lzd_recipe lzd_block_recipe(const struct lzd_block_settings *settings,
                                                 uint32_t size) {
    enum { TINY_TEXT = 2 << 10 };
    return size > TINY_TEXT && size <= settings->short_text && size < settings->block_size
               ? settings->short_recipe
               : settings->recipe;
}

/* What ends a piece of a block. */
enum lzd_piece_end { LZD_BLOCK_IS_FULL, LZD_FLUSHED, LZD_END_OF_TEXT, LZD_END_OF_ONLY_BLOCK };

/* Whether a block whose first piece is like this would use a model. */
bool lzd_block_wants_model(const struct lzd_block_settings *settings, size_t size,
                           enum lzd_piece_end end);

#endif
