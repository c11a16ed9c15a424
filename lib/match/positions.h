/*
 * positions.h - what the quick free parsers share: a lossy table of positions, and measuring a copy
 *
 * A key's top bits choose an entry, and the 32 bits below them are its check. The entry holds the
 * check plus a position. So the same key finds, by one subtraction, the distance back to that
 * position, and any other key finds a number that is nearly always too large to be one. The text
 * is compared anyway: a table that forgets or confuses keys costs ratio, not truth. The hash is
 * fixed, so the bytes are the same each time, and a probe costs the same whatever the input.
 */
#ifndef LZD_MATCH_POSITIONS_H
#define LZD_MATCH_POSITIONS_H

#include "base/cpu.h"
#include "base/word.h"

#ifdef LZD_TARGET_AVX2
#include <immintrin.h>
#endif

struct lzd_positions {
    uint32_t *entries;
    unsigned shift; /* 32 less the bits of an index */
};

/* The key of the first `count` bytes of a word. */
LZD_INLINE uint64_t lzd_key_of(uint64_t word, unsigned count) {
    const uint64_t odd = 0x9E3779B185EBCA87;
    return word * (odd << (64 - 8 * count));
}

LZD_INLINE uint32_t *lzd_entry_of(struct lzd_positions table, uint64_t key) {
    return table.entries + (key >> table.shift >> 32);
}

LZD_INLINE uint32_t lzd_stamp_of(struct lzd_positions table, uint64_t key, uint32_t at) {
    return (uint32_t)(key >> table.shift) + at;
}

/* The distance from `at` to the key's position, if lzd_is_distance says that it is one. */
LZD_INLINE uint32_t lzd_look_up(struct lzd_positions table, uint64_t key, uint32_t at) {
    return lzd_stamp_of(table, key, at) - *lzd_entry_of(table, key);
}

LZD_INLINE void lzd_enter(struct lzd_positions table, uint64_t key, uint32_t at) {
    *lzd_entry_of(table, key) = lzd_stamp_of(table, key, at);
}

LZD_INLINE uint32_t lzd_exchange(struct lzd_positions table, uint64_t key, uint32_t at) {
    uint32_t distance = lzd_look_up(table, key, at);
    lzd_enter(table, key, at);
    return distance;
}

LZD_INLINE bool lzd_is_distance(size_t distance, size_t at) { return distance - 1 < at; }

/* The bits of an index for a text of `size` bytes, with an entry for every 2^`sparseness`. */
static inline unsigned lzd_index_bits(uint32_t size, unsigned sparseness, unsigned most) {
    enum { LEAST = 8 };
    unsigned bits = lzd_top_bit((size >> sparseness) * 2 | 1);
    return LZD_MIN(LZD_MAX(bits, LEAST), most);
}

/*
 * How many bytes to pass over after a run of so many literals: one more for every 2^`patience` of
 * them. It starts again from 0 now and then, or text that follows noise would be passed over too.
 */
LZD_INLINE size_t lzd_skip_after(size_t literals, unsigned patience) {
    enum { MOST_SKIPPED = 64 };
    return (literals >> patience) % MOST_SKIPPED;
}

/* `then` if the condition holds, without a branch. */
LZD_INLINE uint32_t lzd_choose(bool condition, uint32_t then, uint32_t otherwise) {
    return __builtin_expect_with_probability(condition, 1, 0.5) ? then : otherwise;
}

enum { LZD_COMPARED = 32 };

/* How many of the first LZD_COMPARED bytes agree. */
typedef uint32_t lzd_compare_fn(const uint8_t *a, const uint8_t *b);

LZD_INLINE uint32_t lzd_compare(const uint8_t *a, const uint8_t *b) {
    for (uint32_t length = 0; length < LZD_COMPARED; length += LZD_WORD) {
        uint64_t differ = lzd_load64(a + length) ^ lzd_load64(b + length);
        if (differ)
            return length + lzd_low_bit(differ) / 8;
    }
    return LZD_COMPARED;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 LZD_INLINE uint32_t lzd_compare_avx2(const uint8_t *a, const uint8_t *b) {
    __m256i same =
        _mm256_cmpeq_epi8(_mm256_loadu_si256((const void *)a), _mm256_loadu_si256((const void *)b));
    return _tzcnt_u32(~(uint32_t)_mm256_movemask_epi8(same));
}
#endif

/* How many bytes agree, up to `most`. It reads up to LZD_COMPARED bytes past that. */
LZD_INLINE size_t lzd_measure(lzd_compare_fn *compare, const uint8_t *a, const uint8_t *b,
                              size_t most) {
    size_t length = compare(a, b);
    for (size_t seen = LZD_COMPARED; LZD_UNLIKELY(length == seen) && seen < most; seen += LZD_COMPARED)
        length = seen + compare(a + seen, b + seen);
    return __builtin_expect_with_probability(length < most, 1, 0.999) ? length : most;
}

/* How far a copy at `at` also holds backwards, over at most `most` bytes. */
LZD_INLINE size_t lzd_measure_back(const uint8_t *text, size_t at, size_t distance, size_t most) {
    size_t length = 0;
    for (; LZD_LIKELY(at - distance >= LZD_WORD); at -= LZD_WORD, length += LZD_WORD) {
        const uint8_t *word = text + at - LZD_WORD;
        uint64_t differ = lzd_load64(word) ^ lzd_load64(word - distance);
        size_t agree = length + (size_t)__builtin_clzll(differ | 1) / 8 + (differ == 0);
        if (LZD_LIKELY(LZD_MIN(agree, most) < length + LZD_WORD))
            return LZD_MIN(agree, most);
    }
    return length;
}

#endif
