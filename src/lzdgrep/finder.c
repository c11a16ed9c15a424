/*
 * finder.c - finding the places in a text where a match may be
 *
 * A few strings are sought by three bytes of each, at 32 places at once. Many are sought by their
 * grams of up to 8 bytes: each string puts its first `stride` grams in a bitmap, so one probe for
 * every `stride` bytes of text meets one of them.
 *
 * It may stop where no string is, since grep has the last word, but never passes one. No more than
 * MAX_COMPARED bytes of a string are looked at, so the time is linear in the text.
 */
#include "finder.h"

#include <stdlib.h>
#include <string.h>

enum { FEW = 8, MAX_COMPARED = 32, MIN_GRAM = 3, BITS_PER_GRAM = 512, MAX_BITS_LOG = 26 };

/* The compiler lowers it to what every processor of the target has. */
typedef uint8_t lanes __attribute__((vector_size(16)));

static lanes load(const uint8_t *at) {
    lanes bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

static size_t gram_bit(const struct finder *finder, const uint8_t *at) {
    uint64_t gram;
    memcpy(&gram, at, sizeof gram);
    gram = (gram | finder->fold * UINT64_C(0x0101010101010101)) & finder->gram_mask;
    return (size_t)((gram ^ gram >> 32) * UINT64_C(0x9e3779b97f4a7c15) >> finder->shift);
}

bool finder_init(struct finder *finder, const struct term *formula, bool ignores_case) {
    size_t count = choose_strings(formula, NULL), shortest = MAX_COMPARED;
    *finder = (struct finder){.strings = calloc(count, sizeof *finder->strings),
                              .count = count,
                              .fold = ignores_case ? 0x20 : 0};
    if (!finder->strings)
        return false;
    (void)choose_strings(formula, finder->strings);
    for (struct term *string = finder->strings; string < finder->strings + count; string++) {
        string->size = (uint32_t)smaller(string->size, MAX_COMPARED);
        shortest = smaller(shortest, string->size);
    }
    if (count <= FEW || shortest < MIN_GRAM)
        return count <= FEW;
    size_t gram = smaller(shortest, sizeof finder->gram_mask), bits_log = 16;
    memset(&finder->gram_mask, 0xff, gram);
    finder->stride = smaller(shortest - gram + 1, 8);
    while (bits_log < MAX_BITS_LOG && (1U << bits_log) / BITS_PER_GRAM < count * finder->stride)
        bits_log++;
    finder->shift = 64 - (unsigned)bits_log;
    finder->grams = calloc((size_t)1 << bits_log >> 3, 1);
    for (size_t i = 0; finder->grams && i < count * finder->stride; i++) {
        uint8_t bytes[sizeof finder->gram_mask] = {0};
        memcpy(bytes, finder->strings[i / finder->stride].bytes + i % finder->stride, gram);
        size_t bit = gram_bit(finder, bytes);
        finder->grams[bit >> 3] |= (uint8_t)(1U << (bit & 7));
    }
    return finder->grams;
}

void finder_free(struct finder *finder) {
    free(finder->strings);
    free(finder->grams);
}

static const uint8_t *next_gram(const struct finder *finder, const uint8_t *at,
                                const uint8_t *end) {
    for (; at < end; at += finder->stride) {
        size_t bit = gram_bit(finder, at);
        if (finder->grams[bit >> 3] >> (bit & 7) & 1)
            return at;
    }
    return end;
}

static const uint8_t *next_string(const struct term *string, uint8_t fold, const uint8_t *at,
                                  const uint8_t *end) {
    const uint8_t *bytes = string->bytes;
    size_t last = string->size - 1, middle = last / 2;
    const lanes folds = (lanes){0} + fold, a = folds | bytes[0], b = folds | bytes[middle],
                c = folds | bytes[last];
    for (; at < end; at += 2 * sizeof(lanes)) {
        lanes hits[2];
        for (size_t i = 0; i < 2; i++) {
            const uint8_t *from = at + i * sizeof(lanes);
            hits[i] = (lanes)(((load(from) | folds) == a) & ((load(from + middle) | folds) == b) &
                              ((load(from + last) | folds) == c));
        }
        uint64_t any[2];
        memcpy(any, (lanes[]){hits[0] | hits[1]}, sizeof any);
        for (size_t i = 0; (any[0] | any[1]) && i < sizeof hits; i++) {
            size_t same = 0;
            while (same <= last && ((const uint8_t *)hits)[i] &&
                   (at[i + same] | fold) == (bytes[same] | fold))
                same++;
            if (same > last)
                return at + i < end ? at + i : end;
        }
    }
    return end;
}

/* The stretches grow, so that a rare string is not sought far beyond a common one. */
const uint8_t *finder_next(const struct finder *finder, const uint8_t *at, const uint8_t *end) {
    if (finder->grams)
        return next_gram(finder, at, end);
    for (size_t stretch = 128; at < end; stretch *= 2) {
        const uint8_t *stop = at + smaller(stretch, (size_t)(end - at)), *first = stop;
        for (size_t i = 0; i < finder->count; i++)
            first = next_string(&finder->strings[i], finder->fold, at, first);
        if (first < stop)
            return first;
        at = stop;
    }
    return end;
}

uint64_t count_newlines(const uint8_t *at, const uint8_t *end) {
    uint64_t count = 0;
    for (size_t steps; (steps = smaller((size_t)(end - at) / sizeof(lanes), UINT8_MAX)) > 0;) {
        lanes sums = {0};
        for (; steps > 0; steps--, at += sizeof sums)
            sums -= (lanes)(load(at) == '\n');
        for (size_t i = 0; i < sizeof sums; i++)
            count += sums[i];
    }
    while (at < end)
        count += *at++ == '\n';
    return count;
}
