/*
 * look.c - statistics of a kilobyte, taken in slices from all over a segment
 *
 * This is all that most segments cost the plan: a microsecond or two. Integers only, so that the
 * verdicts are the same everywhere.
 */
#include "policy/look.h"

#include "base/compare.h"
#include "base/entropy.h"
#include "filter/branches.h"

enum {
    BYTES = 256,
    SLICES = 8,
    SLICE = 128,
    SAMPLE = SLICES * SLICE,
    BYTES_PER_CONTROL = 64,  /* or more, in text */
    BYTES_PER_ZEROS = 32,    /* likewise */
    BYTES_PER_ADDRESS = 256, /* or fewer, in machine code */

    ALIKE_COSTS = LZD_COST_ONE,
    ALIKE_SHARES = LZD_WHOLE_SHARE / 2, /* the sum of the differences */

    GRAM_SAMPLE = 2048,
    GRAM_CHANCE_LOG = 15, /* A gram is long enough to match another once in 2^this. */
    GRAM_TABLE_LOG = 16,
    RICH_PART = 16 /* One gram in so many repeats, beyond chance. */
};

/* Zeros that only pad, as in a tar, come in long runs. */
static bool has_scattered_zeros(const uint8_t *sample, uint32_t size) {
    uint32_t runs = 0;
    for (uint32_t i = 1; i < size; i++)
        runs += (uint32_t)(sample[i] == 0) & (sample[i - 1] != 0);
    return runs > size / BYTES_PER_ZEROS;
}

static struct lzd_look count_bytes(const uint8_t *sample, uint32_t size) {
    enum { CLASS = BYTES / LZD_BYTE_CLASSES };
    uint32_t count[BYTES] = {0};
    for (uint32_t i = 0; i < size; i++)
        count[sample[i]]++;
    struct lzd_look look = {0};
    uint32_t controls = 0;
    uint64_t equal = 0;
    for (unsigned byte = 0; byte < BYTES; byte++) {
        if (count[byte] == 0)
            continue;
        equal += (uint64_t)count[byte] * count[byte];
        look.share[byte / CLASS] += (uint16_t)count[byte];
        controls +=
            byte < '\t' || (byte > '\r' && byte < ' ') || byte == UINT8_MAX ? count[byte] : 0;
    }
    for (size_t i = 0; i < LZD_BYTE_CLASSES && size != LZD_WHOLE_SHARE; i++)
        look.share[i] = (uint16_t)(look.share[i] * (uint32_t)LZD_WHOLE_SHARE / size);
    look.cost = lzd_source_rate(lzd_entropy_of(count)) / (LZD_LOG_ONE / LZD_COST_ONE);
    look.chance = (uint32_t)((equal << 16) / size / size);
    look.is_text = controls - count[0] <= (size - count[0]) / BYTES_PER_CONTROL &&
                   (count[0] <= size / BYTES_PER_ZEROS || !has_scattered_zeros(sample, size));
    return look;
}

static enum lzd_filter_kind likely_code(const uint8_t *sample, uint32_t size) {
    static const enum lzd_filter_kind kinds[] = {LZD_FILTER_X86, LZD_FILTER_ARM64_PAGES,
                                                 LZD_FILTER_RISCV};
    enum lzd_filter_kind best = LZD_FILTER_NONE;
    size_t most = LZD_MAX(size / BYTES_PER_ADDRESS, 2) - 1;
    for (size_t i = 0; i < LZD_COUNT(kinds); i++) {
        size_t count = lzd_branches_count(kinds[i], sample, size);
        if (count > most) {
            most = count;
            best = kinds[i];
        }
    }
    return best;
}

struct lzd_look lzd_look_at(const uint8_t *segment, uint32_t size) {
    uint8_t slices[SAMPLE];
    if (size > SAMPLE) {
        /* Instructions stay aligned, and slices miss the heads of pages. */
        size_t gap = (size - SLICE) / SLICES / LZD_WORD * LZD_WORD, first = gap / 16 * LZD_WORD;
        for (size_t slice = 0; slice < SLICES; slice++)
            memcpy(slices + slice * SLICE, segment + first + slice * gap, SLICE);
        segment = slices;
        size = SAMPLE;
    }
    struct lzd_look look = count_bytes(segment, size);
    if (!look.is_text)
        look.code = likely_code(segment, size);
    return look;
}

static uint32_t gap_between(uint32_t one, uint32_t other) {
    return LZD_MAX(one, other) - LZD_MIN(one, other);
}

bool lzd_looks_alike(const struct lzd_look *one, const struct lzd_look *other) {
    uint32_t shares = 0;
    for (size_t i = 0; i < LZD_BYTE_CLASSES; i++)
        shares += gap_between(one->share[i], other->share[i]);
    return shares <= ALIKE_SHARES && gap_between(one->cost, other->cost) <= ALIKE_COSTS &&
           one->is_text == other->is_text && (other->code == one->code || !other->code);
}

bool lzd_is_rich_in_repeats(const uint8_t *text, uint32_t size, const struct lzd_look *look) {
    const uint64_t certain = (uint64_t)1 << 32;
    uint64_t gram_chance = certain;
    unsigned gram = 0;
    for (; gram < LZD_WORD && gram_chance > certain >> GRAM_CHANCE_LOG; gram++)
        gram_chance = gram_chance * look->chance >> 16;
    size = LZD_MIN(size, GRAM_SAMPLE);
    uint64_t expected =
        (uint64_t)size * size / 2 * (gram_chance + (certain >> GRAM_TABLE_LOG)) >> 32;

    uint64_t seen[(1 << GRAM_TABLE_LOG) / 64] = {0}, repeats = 0;
    for (size_t i = 0; i + LZD_WORD <= size; i++) {
        uint64_t hash = lzd_hash_prefix(text + i, gram) >> (64 - GRAM_TABLE_LOG);
        repeats += seen[hash / 64] >> hash % 64 & 1;
        seen[hash / 64] |= (uint64_t)1 << hash % 64;
    }
    return repeats >= LZD_MIN(expected, size / 8) + size / RICH_PART;
}

static uint32_t coded_bits(const uint32_t count[BYTES]) {
    enum { LENGTH_BITS = 3 }; /* in the description of a code */
    struct lzd_entropy entropy = lzd_entropy_of(count);
    return (uint32_t)(entropy.cost / LZD_LOG_ONE) + entropy.used * LENGTH_BITS;
}

uint32_t lzd_plain_estimate(const uint8_t *text, uint32_t size) {
    enum { LANES = 4 };
    uint32_t count[LANES][BYTES] = {{0}}, apart = 0;
    for (const uint8_t *set = text; set < text + size / LANES * LANES; set += LANES)
#pragma GCC unroll 4
        for (size_t lane = 0; lane < LANES; lane++)
            count[lane][set[lane]]++;
    for (size_t lane = 0; lane < LANES; lane++)
        apart += coded_bits(count[lane]);
    for (size_t byte = 0; byte < BYTES; byte++)
        count[0][byte] += count[1][byte] + count[2][byte] + count[3][byte];
    uint32_t together = coded_bits(count[0]);
    return LZD_MIN(apart, together) / 8;
}
