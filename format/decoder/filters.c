#include "filters.h"

/* Where an instruction with a relative address that starts here would end; else 0. */
static size_t x86_length(const uint8_t *code) {
    if (code[0] == 0xE8)
        return 5;
    bool moves = code[0] == 0x89 || code[0] == 0x8B || code[0] == 0x8D || code[0] == 0x8F;
    return moves && (code[1] & 0xC7) == 0x05 ? 6 : 0;
}

static void undo_x86(uint8_t *text, size_t size, size_t before) {
    const uint32_t bit_24 = 1U << 24, bits_above = ~(2 * bit_24 - 1);
    for (size_t i = 0; i + 5 <= size;) {
        size_t end = i + x86_length(text + i);
        if (end > size)
            return;
        if (end > i && (text[end - 1] == 0x00 || text[end - 1] == 0xFF)) {
            uint32_t word = load_u32(text + end - 4) - (uint32_t)(before + end);
            store_u32(text + end - 4, word & bit_24 ? word | bits_above : word & ~bits_above);
        }
        i = end > i ? end : i + 1;
    }
}

static void undo_arm64(uint8_t *text, size_t size, size_t before) {
    const uint32_t call = 0x25U << 26, target = (1U << 26) - 1;
    for (size_t i = 0; i + 4 <= size; i += 4) {
        uint32_t word = load_u32(text + i);
        if ((word & ~target) == call)
            store_u32(text + i, call | ((word - (uint32_t)((before + i) / 4)) & target));
    }
}

static const struct samples {
    size_t width, channels;
    size_t low; /* the place of a wide sample's low byte */
} samples_of[] = {{1, 1, 0}, {1, 2, 0}, {1, 3, 0}, {1, 4, 0}, {2, 1, 0}, {2, 2, 0}, {2, 1, 1}};

static int32_t load_sample(const uint8_t *at, struct samples samples) {
    return samples.width == 1 ? at[0] : at[samples.low] | at[1 - samples.low] << 8;
}

static void undo_differences(uint8_t *text, size_t size, struct samples samples) {
    size_t set = samples.width * samples.channels;
    for (size_t i = 0; i < size - size % set; i += samples.width) {
        int32_t value = load_sample(text + i, samples);
        if (samples.width == 2)
            value = value % 2 == 0 ? value / 2 : -(value + 1) / 2;
        uint32_t sample = (uint32_t)(value + (i < set ? 0 : load_sample(text + i - set, samples)));
        text[i + samples.low] = (uint8_t)sample;
        if (samples.width == 2)
            text[i + 1 - samples.low] = (uint8_t)(sample >> 8);
    }
}

void undo_filter(unsigned filter, uint8_t *text, size_t size, size_t before) {
    if (filter == FILTER_X86)
        undo_x86(text, size, before);
    else if (filter == FILTER_ARM64)
        undo_arm64(text, size, before);
    else if (filter != FILTER_NONE)
        undo_differences(text, size, samples_of[filter - FIRST_DIFFERENCE_FILTER]);
}
