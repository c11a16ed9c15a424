#include "support/media.h"

#include "base/word.h"
#include "filter/branches.h"

enum { FUNCTIONS = 16, FUNCTION_SIZE = 4000, CALL_EVERY = 24, X86_CALL = 0xE8 };
enum { RISCV_AUIPC_RA = 0x0097, RISCV_JALR_RA = 0x80E7 };
static const uint32_t ARM64_BL = 0x94000000, ARM64_TARGET = 0x03FFFFFF;

/* Words, with a call of one of a few functions every so often. */
static struct bytes make_code(enum lzd_filter_kind filter, size_t size, struct random *random) {
    struct bytes code = make_text(TEXT_WORDS, size, random);
    for (uint32_t at = 0; at + CALL_EVERY <= size; at += CALL_EVERY) {
        uint32_t distance = random_below(random, FUNCTIONS) * FUNCTION_SIZE - at;
        if (filter == LZD_FILTER_ARM64 || filter == LZD_FILTER_ARM64_PAGES) {
            lzd_store32(code.data + at, ARM64_BL | (distance / 4 & ARM64_TARGET));
        } else if (filter == LZD_FILTER_RISCV) {
            lzd_store32(code.data + at, RISCV_AUIPC_RA | (distance + 0x800) >> 12 << 12);
            lzd_store32(code.data + at + 4, RISCV_JALR_RA | distance << 20);
        } else {
            code.data[at] = X86_CALL;
            lzd_store32(code.data + at + 1, distance - 5);
        }
    }
    return code;
}

/* Each channel is a random walk. */
static struct bytes make_samples(size_t width, size_t channels, bool big_endian, size_t size,
                                 struct random *random) {
    struct bytes samples = zeroed_bytes(size);
    uint32_t level[4] = {0, 0x5050, 0xA0A0, 0x30C0}, most_step = width == 1 ? 6 : 100;
    for (size_t i = 0; i < size / width; i++) {
        uint32_t value = level[i % channels] += random_below(random, 2 * most_step + 1) - most_step;
        for (size_t byte = 0; byte < width; byte++)
            samples.data[i * width + (big_endian ? width - 1 - byte : byte)] =
                (uint8_t)(value >> 8 * byte);
    }
    return samples;
}

struct bytes make_media(enum lzd_filter_kind filter, size_t size, struct random *random) {
    if (filter == LZD_FILTER_NONE)
        return make_text(TEXT_WORDS, size, random);
    if (lzd_is_for_code(filter))
        return make_code(filter, size, random);
    if (filter <= LZD_FILTER_DELTA_4)
        return make_samples(1, 1 + (size_t)filter - LZD_FILTER_DELTA_1, false, size, random);
    return make_samples(2, filter == LZD_FILTER_DELTA_16LE_STEREO ? 2 : 1,
                        filter == LZD_FILTER_DELTA_16BE, size, random);
}
