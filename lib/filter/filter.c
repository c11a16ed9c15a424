/*
 * filter.c - addresses made absolute, and samples made differences
 *
 * Machine code names a function by its distance, so no two calls of it look alike; with the
 * position added they do. Samples of sound and images seldom repeat, but are close to the one
 * before. Each filter is written once, with a direction. It never changes a byte that decides where
 * it acts, nor whether, so undoing it meets the same places. O(n) time, in place.
 */
#include "filter/filter.h"

#include "base/word.h"

enum direction { APPLY = 1, UNDO = -1 };

/* ---- x86: calls, and loads relative to the instruction pointer ---- */

enum {
    X86_CALL = 0xE8,
    X86_MODRM_MASK = 0xC7,
    X86_MODRM_RELATIVE = 0x05,
    X86_OPERAND = 4,
    X86_REACH = 1 << 24
};

static const uint64_t EVERY_BYTE = 0x0101010101010101;

/* The top bit of each byte of `word` that is zero. */
static uint64_t zero_bytes(uint64_t word) {
    const uint64_t low_bits = 0x7F * EVERY_BYTE;
    return ~(((word & low_bits) + low_bits) | word | low_bits);
}

/*
 * The start of the first operand whose opcode starts at `at` or later, or `size`. An operand
 * follows E8, or follows one of 89, 8B, 8D, 8F and then a byte that asks for a relative address.
 */
static size_t next_x86_operand(const uint8_t *text, size_t size, size_t at) {
    for (; at + LZD_WORD < size; at += LZD_WORD) {
        uint64_t opcodes = lzd_load64(text + at), modrms = lzd_load64(text + at + 1);
        uint64_t calls = zero_bytes(opcodes ^ X86_CALL * EVERY_BYTE);
        uint64_t loads =
            zero_bytes(((opcodes & 0xF9 * EVERY_BYTE) ^ 0x89 * EVERY_BYTE) |
                       ((modrms & X86_MODRM_MASK * EVERY_BYTE) ^ X86_MODRM_RELATIVE * EVERY_BYTE));
        if (calls | loads) {
            unsigned bit = lzd_low_bit(calls | loads);
            return at + bit / 8 + 1 + (size_t)(loads >> bit & 1);
        }
    }
    for (; at + X86_OPERAND < size; at++) {
        if (text[at] == X86_CALL)
            return at + 1;
        if ((text[at] & 0xF9) == 0x89 && (text[at + 1] & X86_MODRM_MASK) == X86_MODRM_RELATIVE)
            return at + 2;
    }
    return size;
}

static bool is_within_reach(uint32_t address) { return address + X86_REACH < 2 * X86_REACH; }

static void filter_x86(uint8_t *text, size_t size, uint32_t offset, enum direction direction) {
    for (size_t at = 0; (at = next_x86_operand(text, size, at) + X86_OPERAND) <= size;) {
        uint32_t address = lzd_load32(text + at - X86_OPERAND);
        uint32_t moved = address + (uint32_t)direction * (offset + (uint32_t)at);
        moved = (moved + X86_REACH) % (2 * X86_REACH) - X86_REACH;
        lzd_store32(text + at - X86_OPERAND, is_within_reach(address) ? moved : address);
    }
}

static size_t count_x86(const uint8_t *text, size_t size) {
    size_t count = 0;
    for (size_t at = 0; (at = next_x86_operand(text, size, at) + X86_OPERAND) <= size;) {
        uint32_t address = lzd_load32(text + at - X86_OPERAND);
        count += is_within_reach(address) && address + 1 > 1; /* not a stretch of 00 or FF */
    }
    return count;
}

/* ---- ARM64: branch with link ---- */

enum { ARM64_WORD = 4, ARM64_TARGET_BITS = 26, ARM64_BL = 0x25, ARM64_LIKELY_REACH = 1 << 20 };
static const uint32_t ARM64_TARGET = (1U << ARM64_TARGET_BITS) - 1;

static void filter_arm64(uint8_t *text, size_t size, uint32_t offset, enum direction direction) {
    for (size_t at = 0; at + ARM64_WORD <= size; at += ARM64_WORD) {
        uint32_t word = lzd_load32(text + at);
        if (word >> ARM64_TARGET_BITS != ARM64_BL)
            continue;
        uint32_t moved = word + (uint32_t)direction * ((offset + (uint32_t)at) / ARM64_WORD);
        lzd_store32(text + at, (word & ~ARM64_TARGET) | (moved & ARM64_TARGET));
    }
}

static size_t count_arm64(const uint8_t *text, size_t size) {
    size_t count = 0;
    for (size_t at = 0; at + ARM64_WORD <= size; at += ARM64_WORD) {
        uint32_t word = lzd_load32(text + at);
        count += word >> ARM64_TARGET_BITS == ARM64_BL &&
                 ((word + ARM64_LIKELY_REACH) & ARM64_TARGET) < 2 * ARM64_LIKELY_REACH;
    }
    return count;
}

/* ---- Differences ---- */

enum { MAX_CHANNELS = 4 };

struct samples {
    size_t width, channels;
    bool big_endian;
};

/* A 16-bit difference is folded (0, -1, 1, -2, ...), so that its high byte is mostly zero. */
LZD_INLINE uint16_t convert_wide(uint16_t value, uint16_t *previous, enum direction direction) {
    if (direction == UNDO)
        return *previous += (uint16_t)(value >> 1 ^ -(value & 1));
    uint16_t difference = (uint16_t)(value - *previous);
    *previous = value;
    return (uint16_t)(difference << 1 ^ -(difference >> 15));
}

LZD_INLINE void convert_sample(uint8_t *sample, struct samples samples, uint16_t *previous,
                               enum direction direction) {
    if (samples.width == 1) {
        uint8_t value = *sample;
        *sample = (uint8_t)(direction == UNDO ? value + *previous : value - *previous);
        *previous = direction == UNDO ? *sample : value;
        return;
    }
    uint8_t *low = sample + samples.big_endian, *high = sample + !samples.big_endian;
    uint16_t value = convert_wide((uint16_t)(*high << 8 | *low), previous, direction);
    *low = (uint8_t)value;
    *high = (uint8_t)(value >> 8);
}

/* Bytes after the last whole set of channels stay as they are. */
LZD_INLINE void filter_delta(uint8_t *text, size_t size, struct samples samples,
                             enum direction direction) {
    uint16_t previous[MAX_CHANNELS] = {0};
    size_t stride = samples.width * samples.channels;
    for (size_t at = 0; at + stride <= size; at += stride)
#pragma GCC unroll 4
        for (size_t channel = 0; channel < samples.channels; channel++)
            convert_sample(text + at + channel * samples.width, samples, &previous[channel],
                           direction);
}

LZD_INLINE void run(enum lzd_filter filter, uint8_t *text, size_t size, uint32_t offset,
                    enum direction direction) {
    if (filter == LZD_FILTER_X86)
        filter_x86(text, size, offset, direction);
    else if (filter == LZD_FILTER_ARM64)
        filter_arm64(text, size, offset, direction);
    else if (filter == LZD_FILTER_DELTA_1)
        filter_delta(text, size, (struct samples){1, 1, false}, direction);
    else if (filter == LZD_FILTER_DELTA_2)
        filter_delta(text, size, (struct samples){1, 2, false}, direction);
    else if (filter == LZD_FILTER_DELTA_3)
        filter_delta(text, size, (struct samples){1, 3, false}, direction);
    else if (filter == LZD_FILTER_DELTA_4)
        filter_delta(text, size, (struct samples){1, 4, false}, direction);
    else if (filter == LZD_FILTER_DELTA_16LE)
        filter_delta(text, size, (struct samples){2, 1, false}, direction);
    else if (filter == LZD_FILTER_DELTA_16LE_STEREO)
        filter_delta(text, size, (struct samples){2, 2, false}, direction);
    else if (filter == LZD_FILTER_DELTA_16BE)
        filter_delta(text, size, (struct samples){2, 1, true}, direction);
}

void lzd_filter_apply(enum lzd_filter filter, uint8_t *text, size_t size, uint32_t offset) {
    run(filter, text, size, offset, APPLY);
}

void lzd_filter_undo(enum lzd_filter filter, uint8_t *text, size_t size, uint32_t offset) {
    run(filter, text, size, offset, UNDO);
}

size_t lzd_filter_count_addresses(enum lzd_filter filter, const uint8_t *text, size_t size) {
    return filter == LZD_FILTER_X86 ? count_x86(text, size) : count_arm64(text, size);
}
