/*
 * guess_lines.c - whether lines are sorted, and which of their numbers count
 *
 * Lines are sorted if nearly all follow the one above, and share a good part with it. A number is a
 * counter if its steps from line to line are of fewer kinds than its values, or are far smaller.
 * O(n) time.
 */
#include "policy/guess.h"

#include "base/word.h"
#include "filter/lines.h"

enum {
    FEWEST_LINES = 8,
    MOST_LINES = 128, /* for counters, so that a set below does not fill up */
    SET_LOG = 9,
    SHARED_PART = 8,  /* Sorted lines share at least 1 byte in so many with the line above. */
    SMALL_STEP = 256, /* A step is small if the value is so many times larger. */
    BYTES_PER_GAIN = 256
};

static bool is_sorted(const uint8_t *text, size_t size) {
    size_t lines = 0, falls = 0, shared = 0, above = lzd_line_end(text, size, 0) + 1;
    for (size_t at; (at = lzd_line_end(text, size, above) + 1) < size; above = at, lines++) {
        size_t i = 0;
        while (at + i + 1 < size && text[at + i] == text[above + i] && text[at + i] != '\n')
            i++;
        shared += i;
        falls += text[at + i] < text[above + i];
    }
    return lines >= FEWEST_LINES && falls <= lines / 6 && shared >= size / SHARED_PART;
}

/* It counts the distinct numbers that it is given, but for collisions. */
struct set {
    uint64_t seen[(1 << SET_LOG) / 64];
    uint32_t count;
};

static void set_add(struct set *set, uint64_t number) {
    uint64_t hash = number * 0x9E3779B97F4A7C15 >> (64 - SET_LOG);
    set->count += (uint32_t)(~set->seen[hash / 64] >> hash % 64 & 1);
    set->seen[hash / 64] |= (uint64_t)1 << hash % 64;
}

/* The k-th numbers of all lines. */
struct column {
    struct set values, steps;
    uint64_t last;
    uint32_t count, small_steps;
};

static void note_number(struct column *column, uint64_t value) {
    uint64_t step = value - column->last;
    column->last = value;
    if (column->count++ == 0)
        return;
    set_add(&column->values, value);
    set_add(&column->steps, step);
    column->small_steps += step > 0 && step < value / SMALL_STEP;
}

static void note_line(struct column *columns, const uint8_t *text, size_t at, size_t end) {
    for (struct column *column = columns; at < end && column < columns + LZD_MAX_COUNTERS; at++) {
        if (!lzd_is_digit(text[at]))
            continue;
        uint64_t value = 0;
        for (; at < end && lzd_is_digit(text[at]); at++)
            value = 10 * value + (uint64_t)(text[at] - '0');
        note_number(column++, value);
    }
}

/* About how many lines would be the cheaper for it, if the column were a counter. */
static uint32_t gain_of(const struct column *column) {
    if (column->count < FEWEST_LINES)
        return 0;
    if (4 * column->steps.count <= 3 * column->values.count)
        return column->values.count - column->steps.count;
    return 4 * column->small_steps >= 3 * column->count ? column->small_steps : 0;
}

static uint32_t find_counters(const uint8_t *text, size_t size) {
    struct column columns[LZD_MAX_COUNTERS] = {0};
    size_t at = lzd_line_end(text, size, 0) + 1, gain = 0;
    for (size_t lines = 0, end; lines < MOST_LINES && (end = lzd_line_end(text, size, at)) < size;
         lines++, at = end + 1)
        note_line(columns, text, at, end);
    uint32_t counters = 0;
    for (unsigned k = 0; k < LZD_MAX_COUNTERS; k++) {
        gain += gain_of(&columns[k]);
        counters |= (uint32_t)(gain_of(&columns[k]) > 0) << k;
    }
    return gain > at / BYTES_PER_GAIN ? counters : 0;
}

void lzd_guess_lines(const uint8_t *text, uint32_t size, struct lzd_guesses *guesses) {
    if (is_sorted(text, size))
        lzd_guesses_add(guesses, (struct lzd_filter){.kind = LZD_FILTER_SORTED});
    uint32_t counters = find_counters(text, size);
    if (counters)
        lzd_guesses_add(guesses,
                        (struct lzd_filter){.kind = LZD_FILTER_COUNTERS, .parameter = counters});
}
