/*
 * dictionary.c - whether a block takes the dictionary's parser, in place of a plan and the level's
 *
 * That parser finds short repeats of the dictionary, but is the weaker one and has no filters. It
 * is taken unasked for a record in which a few probes meet the dictionary, for a long block that
 * far matches cover, and for a short start of a flushed one. Any other short text is coded both
 * ways.
 */
#include "policy/dictionary.h"

#include "history/dictionary.h"
#include "policy/tuning.h"

static uint64_t window_size(const struct lzd_frame_decision *frame, const struct lzd_block *block) {
    return LZD_MIN(block->text_offset, frame->descriptor.needs.window);
}

static bool is_short_start(const struct lzd_block *block) {
    return block->text_offset == 0 && block->decision.end <= SHORT_AND_LIKE;
}

static bool is_covered(const struct lzd_frame_decision *frame, const struct lzd_block *block) {
    uint32_t covered = 0;
    for (size_t i = 0; i < block->far.count; i++)
        if (block->far.list[i].back > window_size(frame, block))
            covered += block->far.list[i].length;
    bool is_patch = frame->policy->dictionary->kind == LZD_OLD_VERSION;
    return covered >
           block->decision.end / (is_patch ? LIKE_OLD_VERSION_SHARE : LIKE_DICTIONARY_SHARE);
}

/* A sampled index lacks most places, so it is probed more often. */
static bool is_like_record(const struct lzd_branches *index, const uint8_t *text, uint32_t size) {
    if (size > RECORD_SIZE || (size > TINY_TEXT && size > index->text.size / RECORD_SHARE))
        return false;
    unsigned hits = 0, key = index->is_trie ? LZD_LONG_ROOT : LZD_LONG_SAMPLE;
    uint32_t step = size / (index->is_trie ? RECORD_PROBES : SAMPLED_PROBES) + 1;
    for (uint32_t at = 0; at + key <= size && hits < RECORD_HITS; at += step)
        hits += lzd_branch_get(index, lzd_hash_prefix(text + at, key)) != LZD_NO_POSITION;
    return hits == RECORD_HITS;
}

/* False if the history is too long for its distances. */
static bool set_parser(const struct lzd_frame_decision *frame, const struct lzd_block *block,
                       struct lzd_setup *setup) {
    const struct lzd_level *level = frame->policy->level;
    const struct lzd_branches *index = &frame->policy->dictionary->branches;
    uint64_t history_size = index->text.size + window_size(frame, block);
    uint32_t size = block->decision.end;
    if (history_size + frame->policy->block_size > LZD_MAX_DISTANCE)
        return false;
    bool has_codes_for_all = frame->is_one_block && setup->codes;
    setup->dictionary = index;
    setup->history_size = (uint32_t)history_size;
    setup->modelled &= !has_codes_for_all || size > MODEL_WARM_UP;
    setup->recipe = has_codes_for_all && size <= RECORD_SIZE ? level->for_record
                    : size <= SHORT_AND_LIKE                 ? level->for_short_with_dictionary
                                                             : level->for_long_with_dictionary;
    return true;
}

void lzd_choose_dictionary(const struct lzd_frame_decision *frame, struct lzd_block *block,
                           bool is_whole) {
    const struct lzd_dictionary *dictionary = frame->policy->dictionary;
    struct lzd_decision *decision = &block->decision;
    decision->setup.codes = lzd_dictionary_codes(dictionary, dictionary->kind);
    bool is_like = !is_short_start(block) ? is_covered(frame, block)
                                          : !is_whole || is_like_record(&dictionary->branches,
                                                                        block->text, decision->end);
    if (is_like && set_parser(frame, block, &decision->setup))
        decision->reason =
            is_short_start(block) && !is_whole ? "it is short" : "it is much like the dictionary";
}

/* What a block comes to as it has been decided, but for far matches. 0 if memory runs out. */
static size_t planned_size(struct lzd_trial *trial, const struct lzd_block *block) {
    const struct lzd_decision *decision = &block->decision;
    for (uint32_t at = 0; at < decision->end; at += LZD_SEGMENT) {
        uint32_t size = LZD_MIN(decision->end - at, LZD_SEGMENT);
        struct lzd_filter filter = lzd_verdict_at(decision, at).filter;
        lzd_trial_add(trial, block->text + at, size);
        if (filter.kind != LZD_FILTER_NONE)
            lzd_trial_filter(trial, filter, size, at);
    }
    struct lzd_setup setup = decision->setup;
    size_t size = lzd_trial_size(trial, &setup);
    if (!setup.modelled || decision->end > LZD_SEGMENT)
        return size;
    setup.modelled = false; /* The review will try this too. */
    size_t other = lzd_trial_size(trial, &setup);
    return LZD_MIN(size, other);
}

bool lzd_try_dictionary(const struct lzd_frame_decision *frame, struct lzd_trial *trial,
                        struct lzd_block *block) {
    struct lzd_decision *decision = &block->decision;
    struct lzd_setup setup = decision->setup;
    setup.most_size = decision->end;
    if (!is_short_start(block) || !set_parser(frame, block, &setup))
        return true;
    size_t without = lzd_trial_begin(trial, decision->end) ? planned_size(trial, block) : 0;
    if (without == 0 || !lzd_trial_begin(trial, decision->end))
        return false;
    lzd_trial_add(trial, block->text, decision->end);
    size_t with = lzd_trial_size(trial, &setup);
    if (with < without)
        *decision = (struct lzd_decision){setup, "it won a trial", .end = decision->end};
    return with > 0;
}
