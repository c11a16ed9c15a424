/* entropy.h - what the bytes of a histogram would cost in an ideal code, in integers */
#ifndef LZD_BASE_ENTROPY_H
#define LZD_BASE_ENTROPY_H

#include "base/logarithm.h"

enum { LZD_BYTE_VALUES = 256 };

struct lzd_entropy {
    uint64_t cost;        /* of them all, in LZD_LOG_ONE parts of a bit */
    uint32_t total, used; /* bytes, and distinct ones */
};

LZD_INLINE struct lzd_entropy lzd_entropy_of(const uint32_t count[LZD_BYTE_VALUES]) {
    static const uint32_t none[8];
    struct lzd_entropy entropy = {0};
    for (unsigned eight = 0; eight < LZD_BYTE_VALUES; eight += 8) {
        if (memcmp(count + eight, none, sizeof none) == 0)
            continue;
        for (unsigned byte = eight; byte < eight + 8; byte++) {
            entropy.cost += (uint64_t)count[byte] * lzd_log2(count[byte] + !count[byte]);
            entropy.total += count[byte];
            entropy.used += count[byte] != 0;
        }
    }
    entropy.cost =
        (uint64_t)entropy.total * lzd_log2(entropy.total + !entropy.total) - entropy.cost;
    return entropy;
}

/* For each byte. There must be some. */
static inline uint32_t lzd_entropy_rate(struct lzd_entropy entropy) {
    return (uint32_t)(entropy.cost / entropy.total);
}

/* The same for a sample's source, which is less orderly by about 0.72 bits for each value seen. */
static inline uint32_t lzd_source_rate(struct lzd_entropy sample) {
    sample.cost += (uint64_t)sample.used * (LZD_LOG_ONE * 72 / 100);
    return lzd_entropy_rate(sample);
}

#endif
