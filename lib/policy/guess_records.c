/*
 * guess_records.c - the layout of a table of numbers, from its bytes alone
 *
 * Records and rows show as distances at which bytes are alike. Given those, a layout is as good as
 * the differences that it leaves are short (its roughness), and is found one field at a time:
 *
 *     record's size -> width, byte order and phase -> channels -> across -> row -> kept columns
 *
 * Only a few windows of the text are read, so the time follows the reach and not the size.
 */
#include "policy/guess.h"

#include "base/word.h"
#include "filter/records.h"

enum {
    VECTOR = 16,
    WINDOWS = 8,
    WINDOW = 2 * VECTOR,
    UNLIKE = 15, /* Bytes further apart than this are no more unlike. A lane's sum fits a byte. */
    MULTIPLE_LEAD = 8, /* A multiple of a distance must be better by 1 part in so many. */
    SHORT_RECORD = 16,
    SHORTEST_ROW = 8, /* in records */
    MOST_CHANNELS = 4,
    ROUGH_WINDOW = 64,
    SIZE_BITS = 3, /* for a sign and a length, with which noise costs 8 bits a byte at any width */
    KEPT_RECORDS = 96
};

struct text {
    const uint8_t *bytes;
    uint32_t size;
};

/* Windows lie in the last three quarters, so that every distance tried can be looked back. */
static uint32_t window_start(struct text text, uint32_t window) {
    return text.size / 4 + window * (text.size / 4 * 3 / WINDOWS);
}

/* ---- Distances ---- */

static uint32_t unlikeness(struct text text, uint32_t distance) {
    uint8_t sums[VECTOR] = {0};
    for (uint32_t window = 0; window < WINDOWS; window++) {
        const uint8_t *here = text.bytes + window_start(text, window), *there = here - distance;
#pragma GCC unroll 2
        for (size_t at = 0; at < WINDOW; at += VECTOR) {
            for (size_t i = 0; i < VECTOR; i++) {
                uint8_t up = (uint8_t)(here[at + i] - there[at + i]), down = (uint8_t)-up;
                uint8_t step = LZD_MIN(up, down);
                sums[i] += LZD_MIN(step, (uint8_t)UNLIKE);
            }
        }
    }
    uint16_t sum = 0;
    for (size_t i = 0; i < VECTOR; i++)
        sum += sums[i];
    return sum;
}

struct distance {
    uint32_t bytes, unlikeness;
    uint32_t mean; /* unlikeness, of all that were tried */
};

/* The best of first, first + step, ... up to last. */
static struct distance best_distance(struct text text, uint32_t first, uint32_t step,
                                     uint32_t last) {
    struct distance best = {0};
    uint32_t sum = 0, count = 0;
    for (uint32_t bytes = first; bytes <= LZD_MIN(last, text.size / 4); bytes += step, count++) {
        uint32_t found = unlikeness(text, bytes);
        if (count == 0 || (found < best.unlikeness &&
                           (found + best.unlikeness / MULTIPLE_LEAD < best.unlikeness ||
                            bytes % best.bytes != 0)))
            best = (struct distance){.bytes = bytes, .unlikeness = found};
        sum += found;
    }
    best.mean = sum / LZD_MAX(count, 1);
    return best;
}

/* ---- Roughness ---- */

/* The number is in the top bytes of the result, where its sums wrap by themselves. */
LZD_INLINE uint64_t number_at(const struct lzd_layout *layout, const uint8_t *bytes) {
    unsigned unused = 64 - 8 * layout->width;
    return layout->big_endian ? lzd_load64_be(bytes) >> unused << unused
                              : lzd_load64(bytes) << unused;
}

LZD_INLINE uint64_t step_at(const struct lzd_layout *layout, const uint8_t *bytes) {
    return number_at(layout, bytes) -
           number_at(layout, bytes - (size_t)layout->columns * layout->width);
}

LZD_INLINE uint64_t rest_at(const struct lzd_layout *layout, const uint8_t *bytes) {
    uint64_t step = step_at(layout, bytes);
    return layout->row ? step - step_at(layout, bytes - (size_t)layout->row * layout->width) : step;
}

static uint32_t roughness(const struct lzd_layout *layout, struct text text) {
    uint32_t width = layout->width, stride = layout->columns * width, bits = 0, bytes = 0;
    uint32_t first = stride + layout->row * width;
    for (uint32_t window = 0; window < WINDOWS; window++) {
        uint32_t at = LZD_MAX(window_start(text, window), first) + stride - 1;
        at = at - at % stride + layout->skip;
        for (uint32_t end = at + ROUGH_WINDOW; at < end && at + stride <= text.size;) {
            uint64_t before = 0;
            for (uint32_t column = 0; column < layout->columns; column++, at += width) {
                uint64_t rest = rest_at(layout, text.bytes + at), left = rest - before;
                uint64_t size = (left >> 63 ? -left : left) >> (64 - 8 * width);
                bits += lzd_top_bit(size | 1) + (size ? SIZE_BITS : 0);
                before = layout->across ? rest : 0;
            }
            bytes += stride;
        }
    }
    return bytes ? bits * LZD_COST_ONE / bytes : 8 * LZD_COST_ONE;
}

uint32_t lzd_roughness(struct lzd_filter filter, const uint8_t *text, uint32_t size) {
    struct lzd_layout layout;
    return lzd_layout_of(filter, &layout) ? roughness(&layout, (struct text){text, size}) : 0;
}

/* ---- Fitting a layout ---- */

struct fit {
    struct lzd_layout layout;
    uint32_t roughness;
};

/* A layout that comes later is the more involved, and must be clearly better. */
static void offer(struct fit *best, struct lzd_layout layout, struct text text) {
    enum { LEAD = 48 };
    uint32_t found = roughness(&layout, text);
    if (found + best->roughness / LEAD < best->roughness)
        *best = (struct fit){layout, found};
}

/* Offer a layout as it is, and with second differences. */
static void offer_orders(struct fit *best, struct lzd_layout layout, struct text text) {
    offer(best, layout, text);
    layout.row = layout.columns;
    offer(best, layout, text);
}

/* Channels that are much alike pass for one, or for none, until they are tried apart. */
static void fit_channels(struct fit *best, struct text text) {
    struct lzd_layout first = best->layout;
    first.row = 0;
    for (uint32_t columns = 1; columns <= MOST_CHANNELS; columns++) {
        struct lzd_layout layout = first;
        uint32_t stride = (layout.columns = columns) * layout.width;
        offer_orders(best, layout, text);
        layout.across = columns > 1 && layout.width <= 2;
        for (; layout.across && layout.skip < stride; layout.skip += layout.width)
            offer(best, layout, text);
    }
}

static struct fit fit_width(struct text text, uint32_t columns, uint32_t width) {
    struct fit best = {.roughness = INT32_MAX};
    for (uint32_t form = 0; form < (width > 1 ? 2 * width : 1); form++)
        offer_orders(
            &best,
            (struct lzd_layout){
                .skip = form / 2, .columns = columns, .width = width, .big_endian = form % 2},
            text);
    if (columns <= MOST_CHANNELS)
        fit_channels(&best, text);
    if (best.layout.across)
        offer_orders(&best, best.layout, text);
    return best;
}

/* Wide numbers win a tie, as they leave no carries. Quiet 16-bit samples can be most alike at a
 * distance of 1. */
static void fit_numbers(struct fit *best, struct text text, uint32_t stride) {
    for (uint32_t width = LZD_WORD; width > 0; width /= 2)
        if (LZD_MAX(stride, 2) % width == 0)
            offer(best, fit_width(text, LZD_MAX(stride / width, 1), width).layout, text);
}

/* A true row may lie a record off the likest. */
static void fit_row(struct fit *best, struct text text, uint32_t reach) {
    struct lzd_layout layout = best->layout;
    uint32_t stride = layout.columns * layout.width;
    reach = LZD_MIN(reach, LZD_MAX_ROW / layout.columns - 1);
    uint32_t row = best_distance(text, SHORTEST_ROW * stride, stride, reach * stride).bytes;
    for (uint32_t records = row / stride - 1; row > 0 && records <= row / stride + 1; records++) {
        layout.row = records * layout.columns;
        offer(best, layout, text);
    }
}

/* ---- Kept columns ---- */

/* How many more of a column's values than of its steps have been seen before. */
static int32_t lead_of_values(const struct lzd_layout *layout, struct text text, uint32_t column) {
    enum { LOG = 10 };
    bool seen[2][1 << LOG] = {{false}};
    int32_t repeats[2] = {0};
    uint32_t stride = layout->columns * layout->width,
             first = text.size / 4 / layout->columns / layout->width + 1;
    uint32_t at = first * stride + layout->skip + column * layout->width;
    for (uint32_t i = 0; i < KEPT_RECORDS && at + layout->width <= text.size; i++, at += stride) {
        uint64_t both[2] = {number_at(layout, text.bytes + at), step_at(layout, text.bytes + at)};
        for (size_t which = 0; which < 2; which++) {
            uint64_t hash = __builtin_bswap64(both[which]) * 0x9E3779B97F4A7C15 >> (64 - LOG);
            repeats[which] += seen[which][hash];
            seen[which][hash] = true;
        }
    }
    return repeats[0] - repeats[1];
}

/* Where there are more columns than bits, the first speak for all. */
static uint32_t find_kept(const struct lzd_layout *layout, struct text text) {
    uint32_t kept = 0;
    int32_t total = 0;
    for (uint32_t column = 0; column < LZD_MIN(layout->columns, LZD_KEPT_BITS); column++) {
        int32_t lead = lead_of_values(layout, text, column);
        kept |= (uint32_t)(lead > 0) << column;
        total += lead;
    }
    if (layout->columns > LZD_KEPT_BITS)
        return total > 0 ? UINT32_MAX : 0;
    return kept;
}

/* ---- The guesses ---- */

static void add_layout(struct lzd_guesses *guesses, struct lzd_layout layout) {
    lzd_guesses_add(guesses, lzd_filter_for(&layout));
}

/* Whether planes pay, and whether differences do, is left to the trials. */
static void add_variants(struct lzd_guesses *guesses, struct lzd_layout layout, struct text text) {
    uint32_t stride = layout.columns * layout.width;
    uint32_t all = UINT32_MAX >> (LZD_KEPT_BITS - LZD_MIN(layout.columns, LZD_KEPT_BITS));
    if (layout.columns > 1 && !layout.row && !layout.across)
        layout.kept = find_kept(&layout, text);
    if (layout.kept != all)
        add_layout(guesses, layout);
    if (stride == 1)
        return;
    layout.planes = true;
    if (layout.kept != all)
        add_layout(guesses, layout);
    add_layout(guesses, (struct lzd_layout){.skip = layout.skip % layout.width,
                                            .columns = layout.columns,
                                            .width = layout.width,
                                            .kept = all,
                                            .planes = true});
}

void lzd_guess_records(const uint8_t *bytes, uint32_t size, struct lzd_reach reach,
                       struct lzd_guesses *guesses) {
    enum { STANDS_OUT = 12, ROW_LEAD = 32 };
    struct text text = {bytes, size};
    if (size / 4 * 3 < WINDOWS * WINDOW)
        return;
    struct distance near = best_distance(text, 1, 1, SHORT_RECORD);
    struct distance far =
        best_distance(text, SHORT_RECORD + 1, 1, LZD_MIN(reach.record, LZD_MAX_COLUMNS));
    if (LZD_MIN(near.unlikeness, far.unlikeness) + far.mean / STANDS_OUT >= far.mean)
        return;
    struct fit best = {.roughness = INT32_MAX};
    fit_numbers(&best, text, near.bytes);
    struct fit with_row = best;
    fit_row(&with_row, text, reach.row);
    if (far.unlikeness + near.unlikeness / MULTIPLE_LEAD < near.unlikeness)
        fit_numbers(&best, text, far.bytes);
    if (with_row.roughness + best.roughness / ROW_LEAD < best.roughness) {
        best.layout.planes = best.layout.columns * best.layout.width > 1;
        add_layout(guesses, best.layout);
        best = with_row;
    }
    add_variants(guesses, best.layout, text);
}
