/*
 * sampling.c - a sample, coded with each filter that was guessed and with none
 *
 * The sample is a few slices, cut at whole periods so that its records line up. Each filtered copy
 * is parsed and Huffman-coded, and counts with the lesser size. A sample hides the copies that
 * reach beyond it. Most filters spoil some of those, so they must win by a margin; those for
 * machine code make more, so they need only not lose.
 */
#include "policy/sampling.h"

#include "base/word.h"
#include "policy/look.h"
#include "coding/plain/plain.h"
#include "filter/branches.h"

enum {
    MOST_SLICES = 4,
    SHORTEST_SLICE = 2048,
    PERIODS_IN_SLICE = 8,
    SLACK = LZD_TEXT_SLACK,
    TRIAL_WORK = 2048, /* Making its codes takes as long as coding so many more bytes. */
    REFEREE_WORK = 2,  /* for each byte */
    WHOLE = 256,
    CODE_ALLOWANCE = 4, /* 256ths that a filter for code may lose, */
    LINES_MARGIN = 14,  /* and that the others must gain */
    RECORDS_MARGIN = 20,
    PRESENT_LEAD = 3
};

struct sample {
    const uint8_t *segment;
    uint32_t slices, slice_size, first, gap;
    uint8_t *text, *out; /* Both have room for the sample. */
    uint16_t *symbols;
    const struct lzd_referee *referee;
};

static size_t room_for(uint32_t size) { return 4 * ((size_t)size + SLACK) + LZD_PLAIN_MARGIN; }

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

static bool prepare(struct lzd_sample_coder *sampler, struct sample *sample) {
    uint32_t size = sample->slices * sample->slice_size;
    if (sampler->room.capacity < room_for(size))
        lzd_buffer_release(sampler->allocator, &sampler->room);
    if (!lzd_buffer_reserve(sampler->allocator, &sampler->room, room_for(size), 0, 0))
        return false;
    sample->symbols = sampler->room.data;
    sample->text = (uint8_t *)(sample->symbols + size + SLACK);
    sample->out = sample->text + size + SLACK;
    memset(sample->text + size, 0, SLACK);
    return true;
}

/* Huffman coding is left out where it has no chance. False if memory runs out. */
static bool try_filter(struct lzd_sample_coder *sampler, const struct sample *sample,
                       struct lzd_filter filter, uint32_t to_beat, struct lzd_sizes *sizes) {
    uint32_t size = sample->slices * sample->slice_size;
    for (size_t i = 0; i < sample->slices; i++)
        memcpy(sample->text + i * sample->slice_size,
               sample->segment + sample->first + i * sample->gap, sample->slice_size);
    lzd_filter_apply(filter, sample->text, size, 0, sample->out);
    struct lzd_trial *trial = &sampler->trial;
    sampler->work += (sample->referee ? REFEREE_WORK * size : size) + TRIAL_WORK;
    sizes->parsed =
        (uint32_t)(sample->referee ? lzd_refereed_size(trial, sample->referee, sample->text, size)
                                   : lzd_trial_size(trial, sample->text, size));
    sizes->plain = size;
    if (sizes->parsed > size / 16 && lzd_plain_estimate(sample->text, size) <
                                         LZD_MIN(sizes->parsed + sizes->parsed / 64, to_beat)) {
        size_t plain = lzd_plain_encode(sample->text, size, sample->symbols, sample->out);
        sizes->plain = plain ? (uint32_t)plain : size;
    }
    return sizes->parsed > 0;
}

static uint32_t least(struct lzd_sizes sizes) { return LZD_MIN(sizes.parsed, sizes.plain); }

/* What a size with this filter is multiplied by, before it meets WHOLE times that with none. */
static uint32_t handicap(const struct lzd_filter_trial *sampling, struct lzd_filter filter) {
    if (lzd_is_for_code(filter.kind))
        return WHOLE - CODE_ALLOWANCE;
    uint32_t margin = lzd_is_for_lines(filter.kind) ? LINES_MARGIN : RECORDS_MARGIN;
    if (sampling->referee || lzd_are_akin(filter.kind, sampling->present.kind))
        margin /= 2;
    return WHOLE + margin - (lzd_is_same_filter(filter, sampling->present) ? PRESENT_LEAD : 0);
}

bool lzd_sampling_run(struct lzd_sample_coder *sampler, const struct lzd_filter_trial *sampling,
                      struct lzd_finding *finding) {
    struct sample sample = choose_slices(sampling);
    sample.referee = sampling->referee;
    *finding = (struct lzd_finding){0};
    if (!prepare(sampler, &sample) ||
        !try_filter(sampler, &sample, finding->filter, UINT32_MAX, &finding->sizes))
        return false;
    struct lzd_sizes sizes = {.unfiltered = finding->sizes.unfiltered = least(finding->sizes)};
    uint32_t best = sizes.unfiltered * WHOLE;
    for (size_t i = 0; i < sampling->guesses->count; i++) {
        struct lzd_filter filter = sampling->guesses->filter[i];
        if (!try_filter(sampler, &sample, filter, best / handicap(sampling, filter), &sizes))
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

void lzd_sample_coder_release(struct lzd_sample_coder *sampler) {
    lzd_trial_release(&sampler->trial);
    lzd_buffer_release(sampler->allocator, &sampler->room);
}

uint64_t lzd_sample_coder_memory(uint32_t sample_size) {
    return room_for(sample_size) + LZD_CACHE_LINE + lzd_trial_memory(sample_size);
}
