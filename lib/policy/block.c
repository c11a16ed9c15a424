/*
 * block.c - the second step: how a block is to be coded. The first line that fits decides.
 *
 *     block                                     verdicts     parser
 *     any, where pairs were asked for           none         exact LZD
 *     like the dictionary (dictionary.c)        none         the dictionary's
 *     whole, where pairs win a trial (pairs.c)  the plan's   the level's pairs
 *     short                                     the plan's   the level's for short text
 *     any other                                 the plan's   the level's
 */
#include "policy/policy.h"

#include "filter/lines.h"
#include "policy/dictionary.h"
#include "policy/pairs.h"
#include "policy/tuning.h"

/* ---- With the level's own parsers ---- */

static void fit_parser(const struct lzd_policy *policy, uint32_t size, struct lzd_setup *setup) {
    const struct lzd_level *level = policy->level;
    bool is_short = size > TINY_TEXT && size <= level->short_text && size < policy->block_size &&
                    !setup->modelled;
    setup->recipe = is_short ? level->for_short : level->recipe;
    setup->most_size = size;
}

static uint32_t parsed_size(const struct lzd_decision *decision) {
    uint32_t size = 0;
    for (uint32_t at = 0; at < decision->end; at += LZD_SEGMENT)
        if (lzd_verdict_at(decision, at).treatment == LZD_PARSE_IT)
            size += LZD_MIN(decision->end - at, LZD_SEGMENT);
    return size;
}

/* The model of pairs takes a block just as it is, but for a few segments of lines. */
static bool is_nearly_as_it_is(const struct lzd_decision *decision) {
    size_t count = lzd_segments(decision->end), odd = 0;
    for (size_t i = 0; i < count; i++)
        if (lzd_is_for_lines(decision->verdicts[i].filter.kind))
            odd++;
        else if (!lzd_is_parsed_as_it_is(decision->verdicts[i]))
            return false;
    return odd <= count / ODD_LINES_SHARE;
}

/* Why pairs are not even tried, or NULL. */
static const char *bar_to_pairs(const struct lzd_policy *policy, const struct lzd_block *block,
                                bool is_whole) {
    const struct lzd_decision *decision = &block->decision;
    if (policy->parse == LZD_PARSE_FREE)
        return policy->level->pairs ? "pairs were ruled out" : "the level has no other";
    if (!is_whole)
        return "it is flushed";
    if (lzd_far_cover(block->far, 0, decision->end) > decision->end / PAIRS_FAR_SHARE)
        return "pairs cannot use its far matches";
    if (policy->level->has_model && !is_nearly_as_it_is(decision))
        return "filters or noise would mislead the model of pairs";
    return NULL;
}

static enum lzd_status choose_parser(const struct lzd_policy *policy, struct lzd_trial *trial,
                                     struct lzd_block *block, bool is_whole) {
    struct lzd_decision *decision = &block->decision;
    fit_parser(policy, is_whole ? parsed_size(decision) : policy->block_size, &decision->setup);
    decision->reason = bar_to_pairs(policy, block, is_whole);
    return decision->reason ? LZD_OK : lzd_try_pairs(trial, policy->level, block->text, decision);
}

/* ---- The decision ---- */

static void begin_decision(const struct lzd_frame_decision *frame, struct lzd_block *block,
                           bool is_last) {
    const struct lzd_policy *policy = frame->policy;
    struct lzd_decision *decision = &block->decision;
    bool wants_model = policy->level->has_model || frame->is_one_block ||
                       (!is_last && decision->end <= SHORT_FLUSH);
    decision->setup = (struct lzd_setup){.modelled = wants_model && frame->descriptor.modelled,
                                         .strength = policy->level->strength,
                                         .most_size = is_last ? decision->end : policy->block_size,
                                         .engine = policy->engine};
    if (policy->parse == LZD_PARSE_GREEDY) {
        decision->setup.recipe = &lzd_exact_recipe;
        decision->setup.most_size = decision->end;
        decision->reason = "it was asked for";
    } else if (policy->dictionary) {
        lzd_choose_dictionary(frame, block, is_last);
    }
}

enum lzd_status lzd_decide_block(const struct lzd_frame_decision *frame, struct lzd_plan *plan,
                                 struct lzd_block *block, uint32_t size, bool is_last) {
    const struct lzd_policy *policy = frame->policy;
    struct lzd_decision *decision = &block->decision;
    bool is_first = block->done == 0, is_whole = is_first && is_last;
    decision->start = block->done, decision->end = size, decision->verdicts = NULL;
    if (is_first)
        begin_decision(frame, block, is_last);
    if (policy->parse == LZD_PARSE_GREEDY || decision->setup.dictionary || size == block->done)
        return LZD_OK;
    if (is_whole)
        fit_parser(policy, size, &decision->setup);
    struct lzd_piece piece = {block->text + block->done,
                              size - block->done,
                              block->done,
                              policy->level->plan,
                              block->far,
                              .is_whole = is_whole,
                              .setup = is_whole ? &decision->setup : NULL};
    if (!(decision->verdicts = lzd_plan_make(plan, piece)))
        return LZD_ERR_MEMORY;
    enum lzd_status status =
        is_first ? choose_parser(policy, &plan->trial, block, is_whole) : LZD_OK;
    if (status == LZD_OK && is_whole && policy->dictionary &&
        !lzd_try_dictionary(frame, &plan->trial, block))
        return LZD_ERR_MEMORY;
    return status;
}
