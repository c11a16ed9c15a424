/*
 * survey.c - which filter, and pairs or none, from a small sample of each segment
 *
 * Trying the parse would cost as much as using it, and would mislead: a dictionary's first chunk is
 * always its worst. So the survey asks what pairs feed on. On bytes that are independent of their
 * neighbours they lose about a sixth to a Huffman code; they win where strings recur more often
 * than chance would have it. That is tested at two ranges:
 *
 *  - Near: short strings within the sample, against the number that chance would repeat.
 *  - Far, for segments that fail that test: long strings anywhere among those segments. Both ends
 *    of a repeat are credited, as the first must be in the dictionary for the second to gain.
 *
 * Integers only, so the verdicts are the same everywhere. About 2% of the time that parsing takes.
 */
#include "coding/survey.h"

#include "base/word.h"

enum {
    BYTES = 256,
    SLICES = 8,
    SLICE = 256,
    SAMPLE = SLICES * SLICE,
    NOISE_COST = 8 * LZD_COST_ONE - LZD_COST_ONE / 8, /* A sample of noise shows 7.9 bits. */

    GRAM_CHANCE_LOG = 15, /* A gram is long enough to match another once in 2^this. */
    GRAM_TABLE_LOG = 16,
    NEAR_ENOUGH = SAMPLE / 20, /* repeats above chance */
    NEAR_PLENTY = SAMPLE / 2,  /* so many that no filter is tried */

    BYTES_PER_ADDRESS = 200, /* or fewer, in machine code */
    DELTA_SAMPLE = 2 * SLICE,

    FAR_STRIDE = 32, /* One string in so many is noted, so a burst of so many look-ups finds it. */
    FAR_LENGTH = 2 * LZD_WORD,
    FAR_BURSTS = 64,
    FAR_ENOUGH = FAR_BURSTS * 2 / 5,
    SEGMENT_BITS = 12
};

static const uint64_t MULTIPLIER = 0x9E3779B97F4A7C15;

/* ---- Costs ---- */

/* log2(value) * LZD_COST_ONE, by a parabola between powers of two; within 0.01 bits. */
static uint32_t log2_cost(uint32_t value) {
    unsigned whole = lzd_top_bit(value);
    uint32_t part = (value * LZD_COST_ONE >> whole) - LZD_COST_ONE;
    return whole * LZD_COST_ONE + part + part * (LZD_COST_ONE - part) * 11 / (32 * LZD_COST_ONE);
}

struct spread {
    uint32_t cost;   /* of a byte, by the entropy of single bytes */
    uint32_t chance; /* that two bytes are equal, in 2^-16 */
};

static struct spread measure(const uint8_t *bytes, uint32_t size, uint32_t step) {
    uint16_t count[BYTES] = {0};
    uint32_t total = (size + step - 1) / step, cost = total * log2_cost(total);
    uint64_t equal = 0;
    for (uint32_t i = 0; i < size; i += step)
        count[bytes[i]]++;
    for (unsigned byte = 0; byte < BYTES; byte++) {
        cost -= count[byte] * log2_cost(count[byte] | !count[byte]);
        equal += (uint32_t)count[byte] * count[byte];
    }
    return (struct spread){cost / total, (uint32_t)((equal << 16) / total / total)};
}

/* Even and odd bytes apart, as the Huffman coding can take them. */
static uint32_t paired_cost(const uint8_t *bytes, uint32_t size) {
    return (measure(bytes, size, 2).cost + measure(bytes + 1, size - 1, 2).cost) / 2;
}

/* ---- Near repeats ---- */

/* How many more grams of the sample repeat an earlier one than chance would have it. */
static int32_t near_repeats(const uint8_t *sample, uint32_t chance) {
    const uint64_t certain = (uint64_t)1 << 32;
    uint64_t gram_chance = certain;
    unsigned gram = 0;
    for (; gram < LZD_WORD && gram_chance > certain >> GRAM_CHANCE_LOG; gram++)
        gram_chance = gram_chance * chance >> 16;
    uint64_t expected = SAMPLE * SAMPLE / 2 * (gram_chance + (certain >> GRAM_TABLE_LOG)) >> 32;

    uint64_t seen[(1 << GRAM_TABLE_LOG) / 64] = {0};
    int32_t repeats = 0;
    for (size_t i = 0; i + LZD_WORD <= SAMPLE; i++) {
        uint64_t hash = (lzd_load64(sample + i) & UINT64_MAX >> (64 - 8 * gram)) * MULTIPLIER >>
                        (64 - GRAM_TABLE_LOG);
        repeats += (int32_t)(seen[hash / 64] >> hash % 64 & 1);
        seen[hash / 64] |= (uint64_t)1 << hash % 64;
    }
    return repeats - (int32_t)LZD_MIN(expected, SAMPLE / 8);
}

/* ---- Filters ---- */

static enum lzd_filter choose_for_code(const uint8_t *sample) {
    size_t x86 = lzd_filter_count_addresses(LZD_FILTER_X86, sample, SAMPLE);
    size_t arm64 = lzd_filter_count_addresses(LZD_FILTER_ARM64, sample, SAMPLE);
    if (LZD_MAX(x86, arm64) < SAMPLE / BYTES_PER_ADDRESS)
        return LZD_FILTER_NONE;
    return x86 >= arm64 ? LZD_FILTER_X86 : LZD_FILTER_ARM64;
}

static uint32_t filtered_cost(enum lzd_filter filter, const uint8_t *sample) {
    uint8_t bytes[DELTA_SAMPLE];
    memcpy(bytes, sample + (SAMPLE - DELTA_SAMPLE) / 2, DELTA_SAMPLE);
    lzd_filter_apply(filter, bytes, DELTA_SAMPLE, 0);
    return paired_cost(bytes, DELTA_SAMPLE);
}

/* Differences must save a tenth, as they also cost the pairs something. */
static enum lzd_filter choose_for_samples(const uint8_t *sample) {
    enum lzd_filter best = LZD_FILTER_NONE;
    uint32_t least = filtered_cost(LZD_FILTER_NONE, sample) * 9 / 10;
    for (int filter = LZD_FILTER_DELTA_1; filter < LZD_FILTERS; filter++) {
        uint32_t cost = filtered_cost((enum lzd_filter)filter, sample);
        if (cost < least) {
            least = cost;
            best = (enum lzd_filter)filter;
        }
    }
    return best;
}

/* Text has few control bytes, and no filter is for text. */
static bool looks_like_text(const uint8_t *sample) {
    uint16_t controls = 0;
    for (size_t i = 0; i < SAMPLE; i++)
        controls += (uint16_t)((sample[i] < ' ') & ((uint8_t)(sample[i] - '\t') > '\r' - '\t'));
    return controls == 0;
}

/* ---- One segment ---- */

static struct lzd_verdict judge(const uint8_t *segment, uint32_t size) {
    if (size < 2 * SAMPLE)
        return (struct lzd_verdict){.wants_pairs = true,
                                    .plain_cost = (uint16_t)measure(segment, size, 1).cost};
    /* Slices start a multiple of 12 apart, which keeps every filter's channels in step. */
    enum { IN_STEP = 12 };
    uint8_t sample[SAMPLE];
    size_t gap = (size / SLICES - SLICE) / IN_STEP * IN_STEP;
    for (size_t slice = 0; slice < SLICES; slice++)
        memcpy(sample + slice * SLICE, segment + slice * (SLICE + gap), SLICE);

    struct spread spread = measure(sample, SAMPLE, 1);
    int32_t repeats = near_repeats(sample, spread.chance);
    struct lzd_verdict verdict = {.filter = LZD_FILTER_NONE};
    if (!looks_like_text(sample)) {
        verdict.filter = choose_for_code(sample);
        if (verdict.filter == LZD_FILTER_NONE && repeats < NEAR_PLENTY)
            verdict.filter = choose_for_samples(sample);
    }
    if (verdict.filter >= LZD_FILTER_DELTA_1) {
        lzd_filter_apply(verdict.filter, sample, SAMPLE, 0);
        spread.cost = paired_cost(sample, SAMPLE);
    }
    verdict.wants_pairs = repeats >= NEAR_ENOUGH;
    verdict.is_noise = spread.cost >= NOISE_COST;
    verdict.plain_cost = (uint16_t)spread.cost;
    return verdict;
}

/* ---- Far repeats ---- */

/* An entry is a fingerprint above the number of the segment. */
struct far_table {
    uint32_t *entries;
    unsigned log;
};

static uint32_t *far_entry(struct far_table table, const uint8_t *string, uint32_t *fingerprint) {
    uint64_t hash =
        (lzd_load64(string) * MULTIPLIER >> 7 ^ lzd_load64(string + LZD_WORD)) * MULTIPLIER;
    *fingerprint = ((uint32_t)(hash >> LZD_WORD) | 1U << SEGMENT_BITS) >> SEGMENT_BITS
                                                                              << SEGMENT_BITS;
    return &table.entries[hash >> (64 - table.log)];
}

static void find_far_repeats(struct far_table table, const uint8_t *text, size_t size,
                             uint32_t segment, struct lzd_verdict *verdicts) {
    enum { STRETCH = LZD_SEGMENT / FAR_BURSTS };
    size_t end = LZD_MIN(size, (segment + (size_t)1) * LZD_SEGMENT);
    for (size_t at = (size_t)segment * LZD_SEGMENT; at + STRETCH <= end; at += STRETCH) {
        uint32_t fingerprint;
        for (size_t i = 0; i < FAR_STRIDE; i++) {
            const uint32_t *entry = far_entry(table, text + at + i, &fingerprint);
            uint32_t source = *entry ^ fingerprint;
            if (source <= segment) {
                verdicts[segment].repeats++;
                if (verdicts[source].repeats < FAR_BURSTS)
                    verdicts[source].repeats++;
                break;
            }
        }
        for (size_t i = 0; i + FAR_LENGTH <= STRETCH; i += FAR_STRIDE) {
            uint32_t *entry = far_entry(table, text + at + i, &fingerprint);
            *entry = fingerprint | segment;
        }
    }
}

bool lzd_survey(const struct lzd_allocator *allocator, const uint8_t *text, size_t size,
                struct lzd_verdict *verdicts) {
    uint32_t segments = (uint32_t)lzd_segments(size);
    size_t doubtful_bytes = 0;
    for (size_t i = 0; i < segments; i++) {
        uint32_t length = (uint32_t)LZD_MIN(LZD_SEGMENT, size - i * LZD_SEGMENT);
        verdicts[i] = judge(text + i * LZD_SEGMENT, length);
        doubtful_bytes += verdicts[i].wants_pairs ? 0 : length;
    }
    if (doubtful_bytes == 0)
        return true;

    struct far_table table = {.log = lzd_top_bit((doubtful_bytes - 1) / FAR_STRIDE) + 1};
    table.entries = lzd_allocate_zeroed(allocator, (size_t)1 << table.log, sizeof *table.entries);
    if (!table.entries)
        return false;
    for (uint32_t i = 0; i < segments; i++)
        if (!verdicts[i].wants_pairs)
            find_far_repeats(table, text, size, i, verdicts);
    for (uint32_t i = 0; i < segments; i++)
        verdicts[i].wants_pairs |= verdicts[i].repeats >= FAR_ENOUGH;
    lzd_release(allocator, table.entries);
    return true;
}
