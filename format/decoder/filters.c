/* filters.c - FILTERS.md */
#include "filters.h"

#include <string.h>

enum { NONE, X86, ARM64, FIRST_SAMPLES, RECORDS = 10, RISCV, SORTED, COUNTERS, ARM64_PAGES };
enum { MAX_TEXT = 65536 };

/* w[low..high] */
static uint32_t field(uint32_t word, unsigned low, unsigned high) {
    return word >> low & UINT32_MAX >> (31 - (high - low));
}

static uint32_t with_field(uint32_t word, unsigned low, unsigned high, uint32_t value) {
    return word ^ (field(word, low, high) ^ field(value, 0, high - low)) << low;
}

/* ---- Machine code ---- */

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

static void undo_arm64(uint8_t *text, size_t size, size_t before, bool has_pages) {
    for (size_t i = 0; i + 4 <= size; i += 4) {
        uint32_t word = load_u32(text + i), place = (uint32_t)(before + i);
        if (field(word, 26, 31) == 0x25) {
            word = with_field(word, 0, 25, word - place / 4);
        } else if (has_pages && (word & 0x9F000000) == 0x90000000) {
            uint32_t page = 4 * field(word, 5, 23) + field(word, 29, 30) - place / 4096;
            word = with_field(with_field(word, 29, 30, page), 5, 23, page >> 2);
        }
        store_u32(text + i, word);
    }
}

/* Returns how far to go on. */
static size_t undo_riscv_at(uint8_t *code, uint32_t place) {
    uint32_t w = load_u32(code), x = load_u32(code + 4), next = field(x, 0, 6);
    uint32_t high = field(w, 12, 15) << 16 | field(w, 16, 23) << 8 | field(w, 24, 31);
    if (field(w, 0, 11) == 0x0EF) {
        uint32_t jump = high - place / 2;
        w = with_field(with_field(w, 21, 30, jump), 20, 20, jump >> 10);
        store_u32(code, with_field(with_field(w, 12, 19, jump >> 11), 31, 31, jump >> 19));
        return 4;
    }
    if (field(w, 0, 6) != 0x17)
        return 2;
    if (field(x, 15, 19) != field(w, 7, 11) ||
        (next != 0x03 && next != 0x07 && next != 0x13 && next != 0x67))
        return 4;
    uint32_t address = (high << 12) + field(x, 20, 31) - place;
    store_u32(code, with_field(w, 12, 31, (address + 0x800) >> 12));
    store_u32(code + 4, with_field(x, 20, 31, address));
    return 8;
}

/* ---- Numbers ---- */

struct array {
    uint8_t *bytes;
    size_t width;
    bool high_first;
};

static uint64_t get(struct array array, size_t k) {
    uint64_t number = 0;
    for (size_t i = 0; i < array.width; i++)
        number |= (uint64_t)array.bytes[k * array.width + i]
                  << 8 * (array.high_first ? array.width - 1 - i : i);
    return number;
}

static void set(struct array array, size_t k, uint64_t number) {
    for (size_t i = 0; i < array.width; i++)
        array.bytes[k * array.width + i] =
            (uint8_t)(number >> 8 * (array.high_first ? array.width - 1 - i : i));
}

static void undo_planes(uint8_t *bytes, size_t records, size_t record_size) {
    static uint8_t planes[MAX_TEXT];
    memcpy(planes, bytes, records * record_size);
    for (size_t m = 0; m < records; m++)
        for (size_t b = 0; b < record_size; b++)
            bytes[m * record_size + b] = planes[b * records + m];
}

static void undo_records(uint8_t *text, size_t size, uint32_t layout, uint32_t kept) {
    size_t skip = field(layout, 5, 7), columns = field(layout, 8, 16) + 1,
           row = field(layout, 17, 31);
    if (size < skip)
        return;
    struct array v = {text + skip, (size_t)1 << field(layout, 0, 1), field(layout, 2, 2)};
    size_t records = (size - skip) / (columns * v.width), count = records * columns;
    if (field(layout, 4, 4))
        undo_planes(text + skip, records, columns * v.width);
    for (size_t k = 0; k < count; k++) {
        uint64_t difference = get(v, k);
        if (v.width > 1)
            difference = difference % 2 == 0 ? difference / 2 : -(difference / 2 + 1);
        if (!(kept >> k % columns % 32 & 1))
            set(v, k, difference + (k >= columns ? get(v, k - columns) : 0));
    }
    for (size_t k = row; row > 0 && k < count; k++)
        set(v, k, get(v, k) + get(v, k - row));
    for (size_t k = 0; field(layout, 3, 3) && k < count; k++)
        if (k % columns > 0)
            set(v, k, get(v, k) + get(v, k - 1));
}

/* ---- Lines ---- */

static size_t line_end(const uint8_t *text, size_t size, size_t start) {
    while (start < size && text[start] != '\n')
        start++;
    return start;
}

static void undo_sorted(uint8_t *text, size_t size) {
    size_t before = 0, before_end = line_end(text, size, 0);
    while (before_end < size) {
        size_t start = before_end + 1, end = line_end(text, size, start);
        for (size_t i = 0; before + i < before_end && start + i < end; i++) {
            uint8_t a = text[before + i], b = text[start + i];
            text[start + i] = b == 0 ? a : b == a ? 0 : b;
            if (b != 0)
                break;
        }
        before = start, before_end = end;
    }
}

static bool is_digit(uint8_t byte) { return byte >= '0' && byte <= '9'; }

static void undo_counters(uint8_t *text, size_t size, uint32_t counters) {
    struct {
        size_t start, end;
    } latest[32] = {{0}};
    for (size_t at = 0, k = 0; at < size;) {
        if (!is_digit(text[at])) {
            k = text[at++] == '\n' ? 0 : k;
            continue;
        }
        size_t start = at;
        while (at < size && is_digit(text[at]))
            at++;
        if (k < 32 && counters >> k & 1) {
            for (size_t i = at, other = latest[k].end, sum = 0; i-- > start; sum /= 10) {
                sum +=
                    (size_t)(text[i] - '0' + (other > latest[k].start ? text[--other] - '0' : 0));
                text[i] = (uint8_t)('0' + sum % 10);
            }
            latest[k].start = start, latest[k].end = at;
        }
        k++;
    }
}

/* ---- Any filter ---- */

static uint32_t read_parameter(struct bits *payload) {
    size_t length = 0;
    do
        REFUSE_IF(length == payload->size, "a filter's parameter does not end");
    while (payload->bytes[length++] >= 0x80);
    uint64_t value = read_varint(&(struct input){payload->bytes, length, 0});
    REFUSE_IF(value > UINT32_MAX, "a filter's parameter is too large");
    payload->bytes += length, payload->size -= length;
    return (uint32_t)value;
}

struct filter read_filter(unsigned number, struct bits *payload) {
    struct filter filter = {.number = number};
    if (number == RECORDS || number == COUNTERS)
        filter.first = read_parameter(payload);
    if (number == RECORDS)
        filter.second = read_parameter(payload);
    return filter;
}

void undo_filter(struct filter filter, uint8_t *text, size_t size, size_t before) {
    static const uint32_t layouts_of_samples[] = {0x000, 0x100, 0x200, 0x300, 0x001, 0x101, 0x005};
    switch (filter.number) {
    case NONE:
        break;
    case X86:
        undo_x86(text, size, before);
        break;
    case ARM64:
    case ARM64_PAGES:
        undo_arm64(text, size, before, filter.number == ARM64_PAGES);
        break;
    case RISCV:
        for (size_t i = 0; i + 8 <= size;)
            i += undo_riscv_at(text + i, (uint32_t)(before + i));
        break;
    case RECORDS:
        undo_records(text, size, filter.first, filter.second);
        break;
    case SORTED:
        undo_sorted(text, size);
        break;
    case COUNTERS:
        undo_counters(text, size, filter.first);
        break;
    default:
        undo_records(text, size, layouts_of_samples[filter.number - FIRST_SAMPLES], 0);
    }
}
