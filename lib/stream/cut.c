/*
 * cut.c - the place where a rolling hash of the last 64 bytes is greatest
 *
 * After an edit the range searched moves a little, and its greatest hash is almost always at the
 * same spot of the text, so the later blocks come out as before. Unlike a hash below a threshold, a
 * greatest one always exists, even in text that repeats. O(1) time a byte of the range.
 */
#include "stream/cut.h"

#include "base/seed.h"

size_t lzd_choose_cut(const uint8_t *text, size_t earliest, size_t size) {
    uint64_t weight[UINT8_MAX + 1], state = 0, hash = 0, greatest = 0;
    for (size_t byte = 0; byte <= UINT8_MAX; byte++)
        weight[byte] = lzd_seed_next(&state);
    size_t cut = size;
    for (size_t at = earliest; at < size; at++) {
        hash = 2 * hash + weight[text[at]];
        if (hash >= greatest) {
            greatest = hash;
            cut = at + 1;
        }
    }
    return cut;
}
