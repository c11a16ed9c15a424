#include "filter/models.h"

#include <string.h>

/* ---- Machine code ---- */

static uint32_t get_word(const uint8_t *t) {
    return t[0] | (uint32_t)t[1] << 8 | (uint32_t)t[2] << 16 | (uint32_t)t[3] << 24;
}

static uint32_t bits(uint32_t w, unsigned first, unsigned last) {
    return w << (31 - last) >> (31 - last + first);
}

static void set_bits(uint8_t *t, unsigned first, unsigned last, uint32_t value) {
    for (unsigned i = first; i <= last; i++, value >>= 1)
        t[i / 8] = (uint8_t)((t[i / 8] & ~(1U << i % 8)) | (value & 1) << i % 8);
}

static void undo_x86(uint8_t *t, size_t n, uint32_t before) {
    for (size_t i = 0; i + 5 <= n;) {
        bool is_load = t[i] >> 4 == 8 && t[i] >= 0x89 && t[i] % 2 && (t[i + 1] & 0xC7) == 5;
        if (t[i] != 0xE8 && !is_load) {
            i++;
            continue;
        }
        i += is_load ? 6 : 5;
        if (i > n || (t[i - 1] != 0 && t[i - 1] != 0xFF))
            continue;
        uint32_t w = get_word(t + i - 4) - before - (uint32_t)i;
        set_bits(t + i - 4, 0, 23, w);
        t[i - 1] = bits(w, 24, 24) ? 0xFF : 0;
    }
}

static void undo_arm64(uint8_t *t, size_t n, uint32_t before) {
    for (uint32_t i = 0; i + 4 <= n; i += 4)
        if (bits(get_word(t + i), 26, 31) == 0x25)
            set_bits(t + i, 0, 25, get_word(t + i) - (before + i) / 4);
}

static void undo_pages(uint8_t *t, size_t n, uint32_t before) {
    undo_arm64(t, n, before);
    for (uint32_t i = 0; i + 4 <= n; i += 4) {
        uint32_t w = get_word(t + i),
                 p = 4 * bits(w, 5, 23) + bits(w, 29, 30) - (before + i) / 4096;
        if ((w & 0x9F000000) == 0x90000000) {
            set_bits(t + i, 29, 30, p);
            set_bits(t + i, 5, 23, p >> 2);
        }
    }
}

static void undo_riscv(uint8_t *t, size_t n, uint32_t before) {
    for (uint32_t i = 0; i + 8 <= n;) {
        uint32_t w = get_word(t + i), x = get_word(t + i + 4), opcode = bits(x, 0, 6);
        uint32_t high = bits(w, 12, 15) << 16 | bits(w, 16, 23) << 8 | bits(w, 24, 31);
        if (bits(w, 0, 11) == 0x0EF) {
            uint32_t j = high - (before + i) / 2;
            set_bits(t + i, 21, 30, j);
            set_bits(t + i, 20, 20, j >> 10);
            set_bits(t + i, 12, 19, j >> 11);
            set_bits(t + i, 31, 31, j >> 19);
            i += 4;
        } else if (bits(w, 0, 6) == 0x17 && bits(x, 15, 19) == bits(w, 7, 11) &&
                   (opcode == 0x03 || opcode == 0x07 || opcode == 0x13 || opcode == 0x67)) {
            uint32_t a = (high << 12) + bits(x, 20, 31) - (before + i);
            set_bits(t + i, 12, 31, (a + 0x800) >> 12);
            set_bits(t + i + 4, 20, 31, a);
            i += 8;
        } else {
            i += bits(w, 0, 6) == 0x17 ? 4 : 2;
        }
    }
}

/* ---- Numbers ---- */

static void undo_differences(uint64_t *v, size_t count, uint32_t layout, uint32_t kept) {
    size_t columns = (layout >> 8 & 511) + 1, row = bits(layout, 17, 31);
    for (size_t k = 0; k < count; k++) {
        if (kept >> k % columns % 32 & 1)
            continue;
        if (bits(layout, 0, 1) != 0)
            v[k] = v[k] % 2 ? -(v[k] / 2) - 1 : v[k] / 2;
        v[k] += k >= columns ? v[k - columns] : 0;
    }
    for (size_t k = row; row > 0 && k < count; k++)
        v[k] += v[k - row];
    for (size_t k = 0; bits(layout, 3, 3) && k < count; k++)
        v[k] += k % columns ? v[k - 1] : 0;
}

static void undo_records(uint8_t *t, size_t n, uint32_t layout, uint32_t kept) {
    size_t width = 1U << bits(layout, 0, 1), skip = bits(layout, 5, 7);
    size_t stride = (bits(layout, 8, 16) + 1) * width, records = n < skip ? 0 : (n - skip) / stride;
    size_t flip = bits(layout, 2, 2) ? width - 1 : 0;
    uint64_t v[MODEL_MAX_SIZE] = {0};
    for (size_t i = 0; i < records * stride; i++) {
        size_t from = bits(layout, 4, 4) ? i % stride * records + i / stride : i;
        v[i / width] |= (uint64_t)t[skip + from] << 8 * (i % width ^ flip);
    }
    undo_differences(v, records * stride / width, layout, kept);
    for (size_t i = 0; i < records * stride; i++)
        t[skip + i] = (uint8_t)(v[i / width] >> 8 * (i % width ^ flip));
}

/* ---- Lines ---- */

static void undo_sorted(uint8_t *t, size_t n) {
    for (size_t start = 1, above = 0; start < n; start++) {
        if (t[start - 1] != '\n')
            continue;
        size_t i = 0;
        for (; start + i < n && t[above + i] != '\n' && t[start + i] == 0; i++)
            t[start + i] = t[above + i];
        if (start + i < n && t[above + i] != '\n' && t[start + i] == t[above + i])
            t[start + i] = 0;
        above = start;
    }
}

static bool is_digit(uint8_t byte) { return byte >= '0' && byte <= '9'; }

static void undo_counters(uint8_t *t, size_t n, uint32_t counters) {
    size_t last_end[32] = {0};
    for (size_t end = 1, k = 0; end <= n; end++) {
        k = t[end - 1] == '\n' ? 0 : k;
        if (k == 32 || !is_digit(t[end - 1]) || (end < n && is_digit(t[end])))
            continue;
        size_t other = last_end[k];
        for (size_t i = end, sum = 0; counters >> k & 1 && i > 0 && is_digit(t[i - 1]); i--) {
            sum = sum / 10 + t[i - 1] - '0';
            if (other > 0 && is_digit(t[other - 1]))
                sum += (size_t)t[--other] - '0';
            t[i - 1] = (uint8_t)('0' + sum % 10);
        }
        last_end[k++] = end;
    }
}

void model_undo(struct lzd_filter filter, uint8_t *t, size_t n, uint32_t before) {
    static const uint32_t samples[] = {0x000, 0x100, 0x200, 0x300, 0x001, 0x101, 0x005};
    if (filter.kind == 1)
        undo_x86(t, n, before);
    else if (filter.kind == 2)
        undo_arm64(t, n, before);
    else if (filter.kind >= 3 && filter.kind <= 9)
        undo_records(t, n, samples[filter.kind - 3], 0);
    else if (filter.kind == 10)
        undo_records(t, n, filter.parameter, filter.kept);
    else if (filter.kind == 11)
        undo_riscv(t, n, before);
    else if (filter.kind == 12)
        undo_sorted(t, n);
    else if (filter.kind == 13)
        undo_counters(t, n, filter.parameter);
    else if (filter.kind == 14)
        undo_pages(t, n, before);
}
