#include "factorize/oracles.h"

#include <divsufsort.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static void *words(size_t count) { return zeroed_bytes(count * sizeof(uint32_t)).data; }

struct lzd_pairs parse_naively(struct bytes text, uint32_t piece) {
    struct lzd_pairs pairs = {text.data, (uint32_t)text.size, 0, words(text.size + 1),
                              words(text.size)};
    for (uint32_t at = 0; at < pairs.size; pairs.offset[++pairs.halves] = at) {
        uint32_t room = piece - at % piece < pairs.size - at ? piece - at % piece : pairs.size - at;
        uint32_t longest = 1;
        pairs.phrase[pairs.halves] = text.data[at];
        for (uint32_t factor = 0; factor < pairs.halves / 2; factor++) {
            const uint8_t *spelling = text.data + lzd_factor_start(&pairs, factor);
            uint32_t length = lzd_factor_length(&pairs, factor);
            if (length > longest && length <= room && *spelling == text.data[at] &&
                memcmp(spelling, text.data + at, length) == 0) {
                longest = length;
                pairs.phrase[pairs.halves] = LZD_FIRST_FACTOR + factor;
            }
        }
        at += longest;
    }
    return pairs;
}

static bool repeats_its_phrase(const struct lzd_pairs *pairs, uint32_t half) {
    const uint8_t *text = pairs->text + pairs->offset[half];
    uint32_t length = pairs->offset[half + 1] - pairs->offset[half], phrase = pairs->phrase[half];
    if (phrase < LZD_FIRST_FACTOR)
        return length == 1 && *text == phrase;
    uint32_t factor = phrase - LZD_FIRST_FACTOR;
    return factor < half / 2 && length == lzd_factor_length(pairs, factor) &&
           memcmp(text, pairs->text + lzd_factor_start(pairs, factor), length) == 0;
}

/*
 * A segment tree over the suffix array. A factor is laid over the range of suffixes that it starts,
 * so the longest factor at a position is the most that any node above the position's rank holds.
 */
static void cover(uint32_t *tree, size_t from, size_t to, uint32_t length) {
    for (; from < to; from = (from + 1) / 2, to /= 2) {
        if (from % 2 && tree[from] < length)
            tree[from] = length;
        if (to % 2 && tree[to - 1] < length)
            tree[to - 1] = length;
    }
}

static uint32_t longest_above(const uint32_t *tree, size_t leaf) {
    uint32_t longest = 1;
    for (; leaf > 0; leaf /= 2)
        longest = tree[leaf] > longest ? tree[leaf] : longest;
    return longest;
}

enum judgement judge_parse(const struct lzd_pairs *pairs) {
    size_t size = pairs->size;
    if (pairs->offset[0] != 0 || pairs->offset[pairs->halves] != size)
        return IS_INVALID;
    for (uint32_t half = 0; half < pairs->halves; half++)
        if (!repeats_its_phrase(pairs, half))
            return IS_INVALID;

    saidx_t *suffixes = words(size);
    uint32_t *rank = words(size), *tree = words(2 * size);
    ck_assert_int_eq(divsufsort(pairs->text, suffixes, (saidx_t)size), 0);
    for (uint32_t i = 0; i < size; i++)
        rank[suffixes[i]] = i;
    enum judgement judgement = IS_GREEDY;
    for (uint32_t half = 0; half < pairs->halves; half++) {
        uint32_t start = pairs->offset[half];
        if (longest_above(tree, size + rank[start]) != pairs->offset[half + 1] - start)
            judgement = IS_VALID_BUT_NOT_GREEDY;
        if (half % 2 == 0)
            continue;
        uint32_t length = lzd_factor_length(pairs, half / 2);
        saidx_t first, count = sa_search(pairs->text, (saidx_t)size,
                                         pairs->text + lzd_factor_start(pairs, half / 2),
                                         (saidx_t)length, suffixes, (saidx_t)size, &first);
        cover(tree, size + (size_t)first, size + (size_t)first + (size_t)count, length);
    }
    free(suffixes);
    free(rank);
    free(tree);
    return judgement;
}
