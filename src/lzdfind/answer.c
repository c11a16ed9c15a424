/*
 * answer.c - occurrences at sampled positions, or with --all at any
 *
 * If every R-th position is sampled, an occurrence of R bytes or more has one among its first R.
 * So for each shift below R the pattern is searched without that many bytes of its front, which
 * are then compared with the text. Each occurrence is found under exactly one shift.
 *
 * No delimiter precedes the first word of a text with a byte-order mark, so it is compared
 * directly.
 */
#include "lzdfind/lzdfind.h"

#include <stdlib.h>
#include <string.h>

struct search {
    const uint8_t *text, *pattern;
    size_t shift;
    size_t first_word; /* its offset, if it is behind a mark and an occurrence; else 0 */
    size_t count;
    struct array *offsets; /* of uint32_t, or NULL if they are only counted */
};

static bool add_offset(struct search *search, size_t offset) {
    search->count++;
    if (!search->offsets)
        return true;
    if (!array_reserve(search->offsets, 1, sizeof(uint32_t)))
        return false;
    ((uint32_t *)search->offsets->items)[search->offsets->count++] = (uint32_t)offset;
    return true;
}

static bool take_occurrence(void *context, size_t position) {
    struct search *search = context;
    size_t offset = position - search->shift;
    if (position < search->shift || (search->first_word && offset <= search->first_word) ||
        memcmp(search->text + offset, search->pattern, search->shift) != 0)
        return true;
    return add_offset(search, offset);
}

static bool find(struct lzd_sst *tree, struct lzd_letters pattern, bool all,
                 struct search *search) {
    struct lzd_sst_options settings;
    lzd_sst_get_options(tree, &settings);
    struct lzd_letters text = lzd_sst_text(tree);
    search->text = text.bytes;
    search->pattern = (const uint8_t *)pattern.bytes + pattern.start;
    size_t mark = settings.sampling == LZD_SAMPLE_WORDS ? mark_size(text.bytes, text.length) : 0;
    if (mark && mark < text.length && pattern.length <= text.length - mark &&
        memcmp(search->text + mark, search->pattern, pattern.length) == 0) {
        search->first_word = mark;
        if (!add_offset(search, mark))
            return false;
    }
    for (size_t shifts = all ? settings.every : 1; search->shift < shifts; search->shift++) {
        struct lzd_letters rest = {search->pattern, search->shift, pattern.length - search->shift};
        if (!search->offsets && search->shift == 0 && !search->first_word)
            search->count = lzd_sst_count(tree, &rest);
        else if (!lzd_sst_locate(tree, &rest, take_occurrence, search))
            return false;
    }
    return true;
}

static int compare_offsets(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void print_line(struct printer *out, size_t number, size_t value) {
    print_number(out, number, '\t');
    print_number(out, value, '\n');
}

static void print_offsets(struct printer *out, size_t number, const struct array *offsets) {
    if (offsets->count)
        qsort(offsets->items, offsets->count, sizeof(uint32_t), compare_offsets);
    for (size_t i = 0; i < offsets->count; i++)
        print_line(out, number, ((const uint32_t *)offsets->items)[i]);
}

enum outcome answer_patterns(struct lzd_sst *tree, const struct options *options,
                             struct printer *out) {
    const struct list *patterns = &options->patterns;
    struct array offsets = {0};
    enum outcome outcome = NOT_FOUND;
    for (size_t i = 0; i < patterns->items.count && !out->error; i++) {
        struct search search = {.offsets = options->count ? NULL : &offsets};
        offsets.count = 0;
        if (!find(tree, list_letters(patterns, i), options->all, &search)) {
            outcome = TROUBLE;
            break;
        }
        if (search.count)
            outcome = FOUND;
        if (options->count)
            print_line(out, list_number(patterns, i), search.count);
        else
            print_offsets(out, list_number(patterns, i), &offsets);
    }
    free(offsets.items);
    return outcome;
}
