#include "coding/pair_model/blocks.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_PHRASE = 300, RECENT_FACTORS = 8 };

static uint32_t *new_numbers(size_t count) {
    uint32_t *numbers = calloc(count + 1, sizeof *numbers);
    ck_assert_ptr_nonnull(numbers);
    return numbers;
}

static uint32_t pick_phrase(const struct lzd_pairs *pairs, uint32_t alphabet, uint32_t *repeated,
                            struct random *random) {
    uint32_t factors = pairs->halves / 2, choice = random_below(random, 16);
    if (factors == 0 || choice < 4)
        return random_below(random, alphabet);
    if (choice < 7)
        return LZD_FIRST_FACTOR + random_below(random, factors);
    if (choice < 9)
        return LZD_FIRST_FACTOR + factors - 1 - random_below(random, RECENT_FACTORS) % factors;
    if (choice == 9)
        *repeated = random_below(random, pairs->halves);
    return pairs->phrase[(*repeated)++];
}

struct lzd_pairs random_pairs(uint32_t size, uint32_t alphabet, struct random *random) {
    uint8_t *text = zeroed_bytes(size).data;
    struct lzd_pairs pairs = {text, 0, 0, new_numbers(size), new_numbers(size)};
    for (uint32_t repeated = 0; pairs.size < size;) {
        uint32_t phrase = pick_phrase(&pairs, alphabet, &repeated, random), length = 1;
        if (phrase < LZD_FIRST_FACTOR) {
            text[pairs.size] = (uint8_t)phrase;
        } else {
            length = lzd_factor_length(&pairs, phrase - LZD_FIRST_FACTOR);
            if (length > LONGEST_PHRASE || length > size - pairs.size) {
                repeated = 0;
                continue;
            }
            memcpy(text + pairs.size, text + lzd_factor_start(&pairs, phrase - LZD_FIRST_FACTOR),
                   length);
        }
        pairs.phrase[pairs.halves++] = phrase;
        pairs.offset[pairs.halves] = pairs.size += length;
    }
    return pairs;
}

void free_pairs(struct lzd_pairs *pairs) {
    free((void *)pairs->text);
    free(pairs->offset);
    free(pairs->phrase);
}

struct lzd_window new_window(uint32_t size) {
    size_t room = (size_t)LZD_BYTE_SLOTS + size;
    struct lzd_window window = {zeroed_bytes(room).data, new_numbers(room), LZD_BYTE_SLOTS};
    for (uint32_t slot = 0; slot < LZD_BYTE_SLOTS; slot++) {
        window.text[slot] = (uint8_t)slot;
        window.start[slot + 1] = slot + 1;
    }
    return window;
}

void free_window(struct lzd_window *window) {
    free(window->text);
    free(window->start);
}
