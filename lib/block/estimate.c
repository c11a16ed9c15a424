/*
 * estimate.c - which filter, and pairs or none, from a small sample of each segment
 *
 * Trying the parse would cost as much as using it, and would mislead: a dictionary's first chunk is
 * always its worst. So the estimate asks what pairs feed on. On bytes that are independent of their
 * neighbours they lose about a sixth to a Huffman code; they win where strings recur more often
 * than chance would have it. That is tested at two ranges:
 *
 *  - Near: short strings within the sample, against the number that chance would repeat.
 *  - Far, for segments that fail that test: long strings anywhere among those segments. Both ends
 *    of a repeat are credited, as the first must be in the dictionary for the second to gain.
 *
 * Integers only, so the verdicts are the same everywhere. About 2% of the time that parsing takes.
 */
#include "block/estimate.h"

#include "base/word.h"
#include "filter/branches.h"

enum {
    BYTES = 256,
    SLICES = 8,
    SLICE = 256,
    SAMPLE = SLICES * SLICE,
    NOISE_COST = 8 * LZD_COST_ONE - LZD_COST_ONE / 16,
    ALIKE_COSTS = LZD_COST_ONE / 2,

    GRAM_CHANCE_LOG = 15, /* A gram is long enough to match another once in 2^this. */
    GRAM_TABLE_LOG = 16,
    NEAR_ENOUGH = SAMPLE / 20, /* repeats above chance */
    NEAR_ENOUGH_IN_HASTE = SAMPLE / 10,
    NEAR_PLENTY = SAMPLE / 6,

    BYTES_PER_ADDRESS = 200, /* or fewer, in machine code */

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

/* A sample looks more orderly than its source, by about 0.72 bits for each value it shows. */
static struct spread measure(const uint8_t *bytes, uint32_t size, uint32_t step) {
    enum { BIAS = LZD_COST_ONE * 72 / 100 };
    uint16_t count[BYTES] = {0};
    uint32_t total = (size + step - 1) / step, cost = total * log2_cost(total);
    uint64_t equal = 0;
    for (uint32_t i = 0; i < size; i += step)
        count[bytes[i]]++;
    for (unsigned byte = 0; byte < BYTES; byte++) {
        cost += (count[byte] ? BIAS : 0) - count[byte] * log2_cost(count[byte] | !count[byte]);
        equal += (uint32_t)count[byte] * count[byte];
    }
    return (struct spread){cost / total, (uint32_t)((equal << 16) / total / total)};
}

/* The cost with a code for each of four bytes in turn, as the Huffman coding can have. */
static uint32_t lane_cost(const uint8_t *sample) {
    enum { LANES = 4 };
    uint32_t cost = 0;
    for (uint32_t lane = 0; lane < LANES; lane++)
        cost += measure(sample + lane, SAMPLE - lane, LANES).cost;
    return cost / LANES;
}

/* ---- Near repeats ---- */

/* How many more grams of the sample repeat an earlier one than chance would have it. */
static uint32_t near_repeats(const uint8_t *sample, uint32_t chance) {
    const uint64_t certain = (uint64_t)1 << 32;
    uint64_t gram_chance = certain;
    unsigned gram = 0;
    for (; gram < LZD_WORD && gram_chance > certain >> GRAM_CHANCE_LOG; gram++)
        gram_chance = gram_chance * chance >> 16;
    uint64_t expected = SAMPLE * SAMPLE / 2 * (gram_chance + (certain >> GRAM_TABLE_LOG)) >> 32;

    uint64_t seen[(1 << GRAM_TABLE_LOG) / 64] = {0};
    uint32_t repeats = 0;
    for (size_t i = 0; i + LZD_WORD <= SAMPLE; i++) {
        uint64_t hash = (lzd_load64(sample + i) & UINT64_MAX >> (64 - 8 * gram)) * MULTIPLIER >>
                        (64 - GRAM_TABLE_LOG);
        repeats += (uint32_t)(seen[hash / 64] >> hash % 64 & 1);
        seen[hash / 64] |= (uint64_t)1 << hash % 64;
    }
    return repeats - (uint32_t)LZD_MIN(repeats, LZD_MIN(expected, SAMPLE / 8));
}

/* ---- Filters ---- */

static enum lzd_filter_kind choose_for_code(const uint8_t *sample) {
    size_t x86 = lzd_branches_count(LZD_FILTER_X86, sample, SAMPLE);
    size_t arm64 = lzd_branches_count(LZD_FILTER_ARM64, sample, SAMPLE);
    if (LZD_MAX(x86, arm64) < SAMPLE / BYTES_PER_ADDRESS)
        return LZD_FILTER_NONE;
    return x86 >= arm64 ? LZD_FILTER_X86 : LZD_FILTER_ARM64;
}

struct smoothness {
    unsigned stride;
    uint32_t bits, jumps; /* of the differences at that distance; those that are large */
};

/* The distance, 1 to 4, at which the bytes of two slices differ by the fewest bits. */
static struct smoothness smoothest(const uint8_t *sample) {
    enum { MAX_STRIDE = 4, JUMP = 32 };
    struct smoothness best = {.bits = UINT32_MAX};
    for (unsigned stride = 1; stride <= MAX_STRIDE; stride++) {
        struct smoothness this = {.stride = stride};
        for (const uint8_t *slice = sample + SLICE; slice < sample + SAMPLE; slice += SAMPLE / 2) {
            for (size_t i = MAX_STRIDE; i < SLICE; i++) {
                uint32_t step = (uint8_t)(slice[i] - slice[i - stride]);
                step = LZD_MIN(step, BYTES - step);
                this.bits += lzd_top_bit(2 * step + 1);
                this.jumps += step >= JUMP;
            }
        }
        if (this.bits < best.bits)
            best = this;
    }
    return best;
}

/*
 * Differences must save a sixteenth, and more where there are repeats that they would spoil. Many
 * repeats mean records rather than samples, unless they come of the samples' being so smooth.
 */
static void try_differences(const uint8_t *sample, uint32_t repeats, struct lzd_verdict *verdict) {
    static const enum lzd_filter_kind by_stride[][5] = {
        [1] = {LZD_FILTER_DELTA_1},
        [2] = {LZD_FILTER_DELTA_2, LZD_FILTER_DELTA_16LE, LZD_FILTER_DELTA_16BE},
        [3] = {LZD_FILTER_DELTA_3},
        [4] = {LZD_FILTER_DELTA_4, LZD_FILTER_DELTA_16LE_STEREO, LZD_FILTER_DELTA_16LE,
               LZD_FILTER_DELTA_16BE}};
    struct smoothness smoothness = smoothest(sample);
    if (repeats >= NEAR_PLENTY && smoothness.jumps > SLICE / 32)
        return;
    uint32_t cost = lane_cost(sample), least = cost * (SAMPLE - SAMPLE / 16 - repeats / 2) / SAMPLE;
    verdict->plain_cost = (uint16_t)LZD_MIN(verdict->plain_cost, cost + LZD_COST_ONE / 8);
    for (const enum lzd_filter_kind *filter = by_stride[smoothness.stride]; *filter; filter++) {
        uint8_t bytes[SAMPLE], scratch[SAMPLE];
        memcpy(bytes, sample, SAMPLE);
        lzd_filter_apply((struct lzd_filter){.kind = *filter}, bytes, SAMPLE, 0, scratch);
        if ((cost = lane_cost(bytes)) < least) {
            least = cost;
            *verdict = (struct lzd_verdict){.filter = *filter,
                                            .wants_pairs = repeats >= NEAR_ENOUGH,
                                            .plain_cost = (uint16_t)cost};
        }
    }
}

/* Text has few control bytes, and no filter is for text. */
static bool looks_like_text(const uint8_t *sample) {
    uint16_t controls = 0;
    for (size_t i = 0; i < SAMPLE; i++)
        controls += (uint16_t)((sample[i] < ' ') & ((uint8_t)(sample[i] - '\t') > '\r' - '\t'));
    return controls == 0;
}

/* ---- One segment ---- */

static struct lzd_verdict judge(const uint8_t *segment, uint32_t size, bool in_haste) {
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
    uint32_t repeats = near_repeats(sample, spread.chance);
    struct lzd_verdict verdict = {.wants_pairs =
                                      repeats >= (in_haste ? NEAR_ENOUGH_IN_HASTE : NEAR_ENOUGH),
                                  .is_close_call = !in_haste && repeats >= NEAR_ENOUGH / 3,
                                  .plain_cost = (uint16_t)spread.cost};
    if (verdict.wants_pairs && looks_like_text(sample))
        return verdict;
    verdict.filter = choose_for_code(sample);
    if (verdict.filter == LZD_FILTER_NONE)
        try_differences(sample, repeats, &verdict);
    verdict.is_noise = verdict.plain_cost >= NOISE_COST;
    return verdict;
}

/* Data of one kind is best treated alike: pairs gain from all the text that they are given. */
static void follow_neighbour(struct lzd_verdict *verdict, const struct lzd_verdict *neighbour) {
    if (neighbour->wants_pairs && verdict->filter == LZD_FILTER_NONE && !verdict->is_noise &&
        verdict->is_close_call && verdict->plain_cost + ALIKE_COSTS >= neighbour->plain_cost &&
        verdict->plain_cost <= neighbour->plain_cost + ALIKE_COSTS)
        verdict->wants_pairs = true;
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

bool lzd_estimate(const struct lzd_allocator *allocator, const uint8_t *text, size_t size,
                  bool in_haste, struct lzd_verdict *verdicts) {
    uint32_t segments = (uint32_t)lzd_segments(size);
    size_t doubtful_bytes = 0;
    for (size_t i = 0; i < segments; i++) {
        uint32_t length = (uint32_t)LZD_MIN(LZD_SEGMENT, size - i * LZD_SEGMENT);
        verdicts[i] = judge(text + i * LZD_SEGMENT, length, in_haste);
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
    for (uint32_t i = 1; i < segments; i++) {
        follow_neighbour(&verdicts[i], &verdicts[i - 1]);
        follow_neighbour(&verdicts[segments - 1 - i], &verdicts[segments - i]);
    }
    lzd_release(allocator, table.entries);
    return true;
}
