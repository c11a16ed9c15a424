/* look.h - what a kilobyte of a segment shows: enough to tell when the data changes */
#ifndef LZD_POLICY_LOOK_H
#define LZD_POLICY_LOOK_H

#include "policy/guess.h"

enum { LZD_BYTE_CLASSES = 16, LZD_WHOLE_SHARE = 1024 };

struct lzd_look {
    uint16_t share[LZD_BYTE_CLASSES]; /* of the bytes with each high half, out of LZD_WHOLE_SHARE */
    uint32_t cost;                    /* of a byte, by the entropy of single bytes */
    uint32_t chance;                  /* that two bytes are equal, in 2^-16 */
    bool is_text;
    enum lzd_filter_kind code; /* the filter for the machine code that it seems to be, if any */
};

/* The segment must not be empty. */
struct lzd_look lzd_look_at(const uint8_t *segment, uint32_t size);

bool lzd_looks_alike(const struct lzd_look *one, const struct lzd_look *other);

/* Whether no code for single bytes would gain anything. */
static inline bool lzd_looks_like_noise(const struct lzd_look *look) {
    return look->cost >= 8 * LZD_COST_ONE - LZD_COST_ONE / 8;
}

static inline bool lzd_is_mostly_digits(const struct lzd_look *look) {
    return look->share['0' / LZD_BYTE_CLASSES] > LZD_WHOLE_SHARE / 4 * 3;
}

/* Whether strings recur so much more often than by chance that a parse is sure to pay. */
bool lzd_is_rich_in_repeats(const uint8_t *text, uint32_t size, const struct lzd_look *look);

/* A little less than the bytes that Huffman coding would take, for at most a segment. */
uint32_t lzd_plain_estimate(const uint8_t *text, uint32_t size);

#endif
