/* logarithm.h - logarithms in integers, so that choices are the same on every machine */
#ifndef LZD_BASE_LOGARITHM_H
#define LZD_BASE_LOGARITHM_H

#include "base/word.h"

enum { LZD_LOG_ONE = 1 << 12 };

/* log2(value) * LZD_LOG_ONE, to within a hundredth of a bit. The value must not be 0. */
LZD_INLINE uint32_t lzd_log2(uint32_t value) {
    enum { BULGE = LZD_LOG_ONE * 347 / 1000 }; /* log2(1 + x) is near x + 0.347 x (1 - x). */
    unsigned top = lzd_top_bit(value);
    uint32_t x = (uint32_t)((uint64_t)value * LZD_LOG_ONE >> top) - LZD_LOG_ONE;
    return top * LZD_LOG_ONE + x + x * (LZD_LOG_ONE - x) / LZD_LOG_ONE * BULGE / LZD_LOG_ONE;
}

#endif
