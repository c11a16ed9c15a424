/*
 * filters.c - a sample, coded with each filter that was guessed and with none
 *
 * The sample is a few slices, cut at whole periods so that its records line up. Each filtered copy
 * is parsed and Huffman-coded, and counts with the lesser size. A sample hides the copies that
 * reach beyond it. Most filters spoil some of those, so they must win by a margin; those for
 * machine code make more, so they need only not lose.
 */
#include "policy/filters.h"

#include "base/word.h"
#include "filter/branches.h"
#include "policy/levels.h"
#include "policy/look.h"
#include "policy/tuning.h"

enum { MOST_SLICES = 4, SHORTEST_SLICE = 2048, PERIODS_IN_SLICE = 8, WHOLE = 256 };

struct sample {
    const uint8_t *segment;
    uint32_t slices, slice_size, first, gap;
    const struct lzd_setup *setup;
};

/* The bytes after which a filter's pattern repeats: those of a record, or of a row. */
static uint32_t longest_period(const struct lzd_guesses *guesses) {
    uint32_t period = 1;
    struct lzd_layout layout;
    for (size_t i = 0; i < guesses->count; i++)
        if (lzd_layout_of(guesses->filter[i], &layout))
            period = LZD_MAX(period, LZD_MAX(layout.columns, layout.row) * layout.width);
    return period;
}

static struct sample choose_slices(const struct lzd_filter_trial *sampling) {
    uint32_t period = longest_period(sampling->guesses);
    uint32_t size = LZD_MAX(sampling->sample_size, period * PERIODS_IN_SLICE / 2);
    if (size + size / 4 >= sampling->size)
        return (struct sample){sampling->segment, .slices = 1, .slice_size = sampling->size};
    while (period % 4 != 0 && period < SHORTEST_SLICE / 4) /* for instructions and lanes */
        period *= 2;
    uint32_t slices = size / LZD_MAX(SHORTEST_SLICE, period * PERIODS_IN_SLICE);
    slices = LZD_MIN(LZD_MAX(slices, 1), MOST_SLICES);
    uint32_t slice_size = size / slices / period * period;
    uint32_t gap = sampling->size / slices / period * period;
    return (struct sample){sampling->segment, slices, slice_size,
                           (gap - slice_size) / 2 / period * period, .gap = gap};
}

/* Huffman coding is left out where it has no chance. False if memory runs out. */
static bool try_filter(struct lzd_trial *trial, const struct sample *sample,
                       struct lzd_filter filter, uint32_t to_beat, struct lzd_sizes *sizes) {
    uint32_t size = sample->slices * sample->slice_size;
    if (!lzd_trial_begin(trial, size))
        return false;
    for (size_t i = 0; i < sample->slices; i++)
        lzd_trial_add(trial, sample->segment + sample->first + i * sample->gap, sample->slice_size);
    lzd_trial_filter(trial, filter, size, 0);
    sizes->parsed = (uint32_t)(sample->setup ? lzd_trial_size(trial, sample->setup)
                                             : lzd_trial_quick_size(trial, &lzd_trial_recipe));
    to_beat = LZD_MIN(sizes->parsed + sizes->parsed / PLAIN_LEAD_SHARE, to_beat);
    bool has_chance =
        sizes->parsed > size / 16 && lzd_plain_estimate(trial->sample.data, size) < to_beat;
    sizes->plain = has_chance ? (uint32_t)lzd_trial_plain_size(trial) : size;
    return sizes->parsed > 0;
}

static uint32_t least(struct lzd_sizes sizes) { return LZD_MIN(sizes.parsed, sizes.plain); }

/* What a size with this filter is multiplied by, before it meets WHOLE times that with none. */
static uint32_t handicap(const struct lzd_filter_trial *sampling, struct lzd_filter filter) {
    if (lzd_is_for_code(filter.kind))
        return WHOLE - CODE_ALLOWANCE;
    uint32_t margin = lzd_is_for_lines(filter.kind) ? LINES_MARGIN : RECORDS_MARGIN;
    if (sampling->setup || lzd_are_akin(filter.kind, sampling->present.kind))
        margin /= 2;
    return WHOLE + margin - (lzd_is_same_filter(filter, sampling->present) ? PRESENT_LEAD : 0);
}

bool lzd_try_filters(struct lzd_trial *trial, const struct lzd_filter_trial *sampling,
                     struct lzd_finding *finding, uint64_t *work) {
    struct sample sample = choose_slices(sampling);
    sample.setup = sampling->setup;
    uint64_t each = sample.slices * sample.slice_size * (sample.setup ? OWN_PARSER_WORK : 1U);
    *work += (1 + sampling->guesses->count) * (each + TRIAL_WORK);
    *finding = (struct lzd_finding){0};
    if (!try_filter(trial, &sample, finding->filter, UINT32_MAX, &finding->sizes))
        return false;
    struct lzd_sizes sizes = {.unfiltered = finding->sizes.unfiltered = least(finding->sizes)};
    uint32_t best = sizes.unfiltered * WHOLE;
    for (size_t i = 0; i < sampling->guesses->count; i++) {
        struct lzd_filter filter = sampling->guesses->filter[i];
        if (!try_filter(trial, &sample, filter, best / handicap(sampling, filter), &sizes))
            return false;
        uint8_t parameters[LZD_MAX_FILTER_PARAMETERS];
        uint32_t size = least(sizes) + (uint32_t)lzd_filter_write(filter, parameters);
        if (size * handicap(sampling, filter) < best) {
            best = size * handicap(sampling, filter);
            *finding = (struct lzd_finding){filter, sizes};
        }
    }
    return true;
}
