/*
 * choice.c - takes exact pairs unless a trial shows that they would cost too much
 *
 * Both parses code a sample, from many places of the block. But exact LZD warms up slowly: on prose
 * and markup it is behind after 256 KiB and ahead after a few MiB. So its size on the sample is
 * carried forward to the block's end. It catches up the more, the more text is to come and the
 * better that compresses; and the less, the more the other parse owes to recent distances, as in
 * tables. The two weights are a fit to about 200 blocks of many kinds, for which the mean error is
 * 3.6%. Binary data catches up too seldom to count on it.
 *
 * A quarter of the sample is enough where pairs are far behind.
 */
#include "policy/choice.h"

#include "base/logarithm.h"
#include "policy/look.h"

enum {
    PLACES = 16,
    PLACE_STEP = 5, /* In this order the first few places, too, lie all over the block. */
    FIRST_PLACES = 4,
    MOST_SAMPLE = 256 << 10,
    SAMPLE_SHARE = 8,
    LEAST_TEXT = 448 << 10, /* A shorter block ends before pairs have caught up. */

    WHOLE = 1000,          /* The rest are parts of this, and of the other parse's size. */
    TOLERANCE = 42,        /* Pairs may end so much larger, */
    BINARY_TOLERANCE = 25, /* or so much where there is no forecast. */
    CATCH_UP = 9,     /* for each doubling of the text, times each halving by the other parse */
    RECENT_LAG = 200, /* if all of the text were copied from recent distances */
    MOST_CATCH_UP = 200,
    HOPELESS = 80 /* over their allowance, after the first places */
};

/* Both models warm up slowly. They need a longer sample, and then no forecast. */
enum {
    LEAST_MODELLED_TEXT = 2 << 20,
    MODELLED_SHARE = 16,
    MOST_MODELLED_SAMPLE = 1 << 20,
    MODELLED_TOLERANCE = 20
};

void lzd_choice_release(struct lzd_choice *choice, const struct lzd_allocator *allocator) {
    lzd_buffer_release(allocator, &choice->sample);
    lzd_buffer_release(allocator, &choice->payload);
}

/* ---- The sample ---- */

/* The bytes from each place; 0 if the block is too short for pairs. */
static uint32_t part_size(uint32_t parsed, bool modelled) {
    if (parsed < (modelled ? LEAST_MODELLED_TEXT : LEAST_TEXT))
        return 0;
    return (modelled ? LZD_MIN(parsed / MODELLED_SHARE, MOST_MODELLED_SAMPLE)
                     : LZD_MIN(parsed / SAMPLE_SHARE, MOST_SAMPLE)) /
           PLACES;
}

/* Take a part from the nth of the bytes to be parsed, and filter it. Returns whether it was text.
 */
static bool take_part(struct lzd_planned_text text, uint32_t nth, uint32_t size, uint8_t *part) {
    size_t segment = 0;
    for (; text.verdicts[segment].treatment != LZD_PARSE_IT || nth >= LZD_SEGMENT; segment++)
        nth -= text.verdicts[segment].treatment == LZD_PARSE_IT ? LZD_SEGMENT : 0;
    struct lzd_filter filter = text.verdicts[segment].filter;
    /* A filter of records counts from the start of its segment. */
    uint32_t at = (uint32_t)segment * LZD_SEGMENT + (filter.kind == LZD_FILTER_NONE ? nth : 0);
    at = LZD_MIN(at, text.size - size);
    memcpy(part, text.data + at, size);
    lzd_filter_apply(filter, part, size, at, part + size);
    return lzd_look_at(text.data + at, size).is_text;
}

static bool take_sample(struct lzd_choice *choice, const struct lzd_allocator *allocator,
                        struct lzd_planned_text text, uint32_t part, bool *is_text) {
    if (!lzd_buffer_reserve(allocator, &choice->sample, (size_t)(PLACES + 1) * part, 0, 0))
        return false;
    uint8_t *next = choice->sample.data;
    uint32_t texts = 0;
    for (uint32_t i = 0; i < PLACES; i++, next += part)
        texts += take_part(
            text, (text.parsed - part) / (2 * PLACES) * (2 * (i * PLACE_STEP % PLACES) + 1), part,
            next);
    memset(next, 0, LZD_TEXT_SLACK);
    *is_text = texts >= PLACES - PLACES / 8;
    return true;
}

/* ---- Pairs or not ---- */

struct race {
    struct lzd_pair_coder *exact;
    struct lzd_match_coder *free;
    struct lzd_buffer *payload;
    uint32_t parsed; /* of the block */
    bool is_text;
    struct lzd_match_outcome as_free;
    size_t as_pairs;
};

static enum lzd_status try_pairs(struct race *race, uint32_t end) {
    struct lzd_pair_coder *exact = race->exact;
    enum lzd_status status = LZD_OK;
    for (uint32_t part; status == LZD_OK && lzd_parser_covered(&exact->parser) < end;) {
        if ((status = lzd_pair_coder_parse(exact, end, false, &part)) != LZD_OK)
            break;
        size_t size = 0;
        if (!lzd_buffer_reserve(exact->allocator, race->payload, lzd_pair_coder_bound(exact), 0,
                                0))
            return LZD_ERR_MEMORY;
        status = lzd_pair_coder_write(exact, race->payload->data, &size);
        race->as_pairs += size;
    }
    return status;
}

/* By how much pairs may be behind after `end` bytes of the sample. */
static int32_t allowance(const struct race *race, uint32_t end) {
    if (race->free->setup.modelled || !race->is_text)
        return race->is_text ? MODELLED_TOLERANCE : BINARY_TOLERANCE;
    uint64_t doublings = lzd_log2(race->parsed) - lzd_log2(end);
    uint64_t halvings = lzd_log2(end) - lzd_log2((uint32_t)race->as_free.size);
    uint64_t catch_up = CATCH_UP * doublings * halvings / LZD_LOG_ONE / LZD_LOG_ONE;
    return TOLERANCE + (int32_t)LZD_MIN(catch_up, MOST_CATCH_UP) -
           (int32_t)((uint64_t)RECENT_LAG * race->as_free.recent_bytes / end);
}

/* Go on to `end` of the sample. Sets how far pairs are within their allowance. */
static enum lzd_status race_to(struct race *race, uint32_t end, int64_t *margin) {
    *margin = -WHOLE;
    if (!lzd_match_coder_try_on(race->free, end, race->payload, &race->as_free))
        return LZD_ERR_MEMORY;
    int64_t as_free = (int64_t)race->as_free.size;
    if (as_free > end / 2) /* Text that hardly repeats never lets pairs catch up. */
        return LZD_OK;
    enum lzd_status status = try_pairs(race, end);
    *margin = allowance(race, end) - ((int64_t)race->as_pairs - as_free) * WHOLE / as_free;
    return status;
}

enum lzd_status lzd_choose_parse(struct lzd_choice *choice, struct lzd_pair_coder *exact,
                                 struct lzd_match_coder *free_coder, struct lzd_planned_text text,
                                 bool *wants_pairs) {
    *wants_pairs = false;
    const struct lzd_block_settings *settings = exact->settings;
    bool modelled = settings->always_modelled;
    uint32_t part = part_size(text.parsed, modelled), size = part * PLACES;
    if (part == 0)
        return LZD_OK;
    struct race race = {exact, free_coder, &choice->payload, .parsed = text.parsed};
    if (!take_sample(choice, exact->allocator, text, part, &race.is_text))
        return LZD_ERR_MEMORY;
    const uint8_t *sample = choice->sample.data;
    if (modelled && !race.is_text)
        return LZD_OK;
    struct lzd_match_setup setup = {.recipe = settings->recipe,
                                   .most_size = size,
                                   .modelled = modelled,
                                   .strength = settings->strength};
    int64_t margin = 0;
    enum lzd_status status = lzd_match_coder_begin(free_coder, sample, &setup);
    if (status == LZD_OK)
        status = lzd_pair_coder_begin(exact, sample, size, modelled);
    if (status == LZD_OK && !modelled)
        status = race_to(&race, part * FIRST_PLACES, &margin);
    if (status == LZD_OK && margin > -HOPELESS)
        status = race_to(&race, size, &margin);
    *wants_pairs = margin >= 0;
    return status;
}

/* ---- The model or not ---- */

enum lzd_status lzd_choose_coding(struct lzd_choice *choice, struct lzd_match_coder *coder,
                                  struct lzd_view text, struct lzd_filter filter,
                                  struct lzd_match_setup *setup) {
    if (!lzd_buffer_reserve(coder->allocator, &choice->sample, 2 * text.size + LZD_TEXT_SLACK, 0,
                            0))
        return LZD_ERR_MEMORY;
    uint8_t *sample = memcpy(choice->sample.data, text.data, text.size);
    lzd_filter_apply(filter, sample, text.size, 0, sample + text.size);
    memset(sample + text.size, 0, LZD_TEXT_SLACK);
    size_t with = lzd_match_coder_try(coder, sample, setup, &choice->payload);
    setup->modelled = false;
    size_t without = lzd_match_coder_try(coder, sample, setup, &choice->payload);
    setup->modelled = with < without;
    return with > 0 && without > 0 ? LZD_OK : LZD_ERR_MEMORY;
}
