/*
 * pairs.c - takes pairs unless a trial shows that they would cost too much
 *
 * Both parses code a sample, from many places of the block. But exact LZD warms up slowly: on prose
 * and markup it is behind after 256 KiB and ahead after a few MiB. So its size on the sample is
 * carried forward to the block's end. It catches up the more, the more text is to come and the
 * better that compresses; and the less, the more the other parse owes to recent distances. Binary
 * data catches up too seldom to count on it.
 *
 * Words drawn at random from a small vocabulary are what LZD does best, and an optimal LZ77 parse
 * worst. They show as a very small alphabet, or as noise that shrinks. There every level that has
 * pairs tries them, and escapes too.
 */
#include "policy/pairs.h"

#include "base/logarithm.h"
#include "policy/look.h"
#include "policy/tuning.h"

enum { WHOLE = 1000 };

struct race {
    struct lzd_trial *trial;
    struct lzd_setup in_matches, in_pairs;
    uint32_t parsed;   /* of the block */
    uint32_t texts;    /* among the sample's parts */
    uint32_t odd_ones; /* those with a very small or large alphabet */
    struct lzd_outcome matches, pairs;
};

/* ---- The sample ---- */

/* The bytes from each place; 0 if the block is too short for pairs. */
static uint32_t part_size(uint32_t parsed, bool modelled) {
    if (parsed < PAIRS_LEAST_TEXT)
        return 0;
    return (modelled ? LZD_MIN(parsed / MODELLED_SAMPLE_SHARE, MODELLED_MOST_SAMPLE)
                     : LZD_MIN(parsed / PAIRS_SAMPLE_SHARE, PAIRS_MOST_SAMPLE)) /
           PAIRS_PLACES;
}

/* Add a part from the nth of the bytes to be parsed. */
static void add_part(struct race *race, const uint8_t *text, const struct lzd_decision *decision,
                     uint32_t nth, uint32_t size) {
    const struct lzd_verdict *verdict = decision->verdicts;
    for (; verdict->treatment != LZD_PARSE_IT || nth >= LZD_SEGMENT; verdict++)
        nth -= verdict->treatment == LZD_PARSE_IT ? LZD_SEGMENT : 0;
    /* A filter of records counts from the start of its segment. */
    uint32_t at = (uint32_t)(verdict - decision->verdicts) * LZD_SEGMENT +
                  (verdict->filter.kind == LZD_FILTER_NONE ? nth : 0);
    at = LZD_MIN(at, decision->end - size);
    lzd_trial_add(race->trial, text + at, size);
    lzd_trial_filter(race->trial, verdict->filter, size, at);
    struct lzd_look look = lzd_look_at(text + at, size);
    bool is_text = look.is_text && look.cost >= EMPTY_TEXT;
    race->texts += is_text;
    race->odd_ones += verdict->filter.kind == LZD_FILTER_NONE &&
                      (is_text ? look.cost < SMALL_ALPHABET : look.cost > LARGE_ALPHABET);
}

static void take_sample(struct race *race, const uint8_t *text, const struct lzd_decision *decision,
                        uint32_t part) {
    enum { STEP = 5 }; /* In this order the first few places, too, lie all over the block. */
    uint32_t half_gap = (race->parsed - part) / (2 * PAIRS_PLACES);
    for (uint32_t i = 0; i < PAIRS_PLACES; i++)
        add_part(race, text, decision, half_gap * (2 * (i * STEP % PAIRS_PLACES) + 1), part);
}

static bool are_nearly_all(uint32_t parts) { return parts >= PAIRS_PLACES - PAIRS_PLACES / 8; }

/* ---- The race ---- */

/* By how much pairs may be behind after `end` bytes of the sample. */
static int32_t allowance(const struct race *race, uint32_t end) {
    if (race->in_pairs.modelled || are_nearly_all(race->odd_ones))
        return WARM_TOLERANCE;
    if (!are_nearly_all(race->texts))
        return PAIRS_BINARY_TOLERANCE;
    uint64_t doublings = lzd_log2(race->parsed) - lzd_log2(end);
    uint64_t halvings = lzd_log2(end) - lzd_log2((uint32_t)race->matches.coded.size);
    uint64_t catch_up = PAIRS_CATCH_UP * doublings * halvings / LZD_LOG_ONE / LZD_LOG_ONE;
    return PAIRS_TOLERANCE + (int32_t)LZD_MIN(catch_up, PAIRS_MOST_CATCH_UP) -
           (int32_t)((uint64_t)PAIRS_RECENT_LAG * race->matches.recent_bytes / end);
}

/* Go on to `end` of the sample. Sets how far pairs are within their allowance. */
static bool race_to(struct race *race, uint32_t end, int64_t *margin) {
    *margin = -WHOLE;
    if (!lzd_trial_code_to(race->trial, &race->in_matches, end, &race->matches))
        return false;
    int64_t size = (int64_t)race->matches.coded.size;
    /* Text that hardly repeats never lets pairs catch up. */
    if (size > end - end / (are_nearly_all(race->odd_ones) ? NOISE_SHARE : 2))
        return true;
    if (!lzd_trial_code_to(race->trial, &race->in_pairs, end, &race->pairs))
        return false;
    *margin = allowance(race, end) - ((int64_t)race->pairs.coded.size - size) * WHOLE / size;
    return true;
}

/* False if memory runs out. */
static bool try_escapes(struct race *race, struct lzd_decision *decision) {
    struct lzd_setup other = race->in_matches;
    other.recipe = &lzd_escape_recipe;
    size_t own = lzd_trial_size(race->trial, &race->in_matches);
    size_t with_escapes = lzd_trial_size(race->trial, &other);
    if (with_escapes < own)
        decision->setup = race->in_matches = other;
    return own > 0 && with_escapes > 0;
}

enum lzd_status lzd_try_pairs(struct lzd_trial *trial, const struct lzd_level *level,
                              const uint8_t *text, struct lzd_decision *decision) {
    struct lzd_setup *setup = &decision->setup;
    uint32_t part = part_size(setup->most_size, setup->modelled), size = part * PAIRS_PLACES;
    decision->reason = "it is too short for pairs";
    if (part == 0)
        return LZD_OK;
    if (!lzd_trial_begin(trial, size))
        return LZD_ERR_MEMORY;
    struct race race = {trial, *setup, *setup, .parsed = setup->most_size};
    take_sample(&race, text, decision, part);
    decision->reason = "pairs seldom win on such text";
    if (!are_nearly_all(race.odd_ones)) {
        if (race.parsed < level->pairs_text || (setup->modelled && !are_nearly_all(race.texts)))
            return LZD_OK;
    } else if (setup->recipe != &lzd_escape_recipe && !try_escapes(&race, decision)) {
        return LZD_ERR_MEMORY;
    }
    race.in_pairs.recipe = level->pairs;
    int64_t margin = 0;
    bool may_stop_early = !setup->modelled && !are_nearly_all(race.odd_ones);
    if ((may_stop_early && !race_to(&race, part * PAIRS_FIRST_PLACES, &margin)) ||
        (margin > -PAIRS_HOPELESS && !race_to(&race, size, &margin)))
        return LZD_ERR_MEMORY;
    decision->reason = "pairs did not win on a sample";
    if (margin < 0)
        return LZD_OK;
    decision->reason = "pairs cost little on a sample";
    setup->recipe = level->pairs;
    decision->verdicts = setup->modelled ? NULL : decision->verdicts;
    return LZD_OK;
}
