/*
 * lines.c - lines of text, less what the line above foretells
 *
 * In a sorted list each line starts like the last and ends like some other: two copies, where one
 * would do if all starts looked alike. A counter makes every line new, though its step seldom is.
 *
 *     sorted    talk     talk         counters    998,a     998,a
 *               talked   ....ed                   999,b     001,b
 *               talks    ....s                    1000,a    0001,a
 *
 * A dot is a zero byte. Neither filter makes or changes a line feed, and a digit stays a digit, so
 * undoing them meets the same lines and numbers. O(n) time.
 */
#include "filter/lines.h"

#include "base/word.h"

enum direction { APPLY, UNDO };

/* A line without its line feed, or a run of digits. */
struct span {
    size_t start, end;
};

static const uint64_t EVERY_BYTE = 0x0101010101010101;

/* The top bit of each byte of `word` that is zero. */
LZD_INLINE uint64_t zero_bytes(uint64_t word) {
    const uint64_t low_bits = 0x7F * EVERY_BYTE;
    return ~(((word & low_bits) + low_bits) | word | low_bits);
}

LZD_INLINE size_t line_end(const uint8_t *text, size_t size, size_t at) {
    for (; at + 2 * LZD_WORD <= size; at += 2 * LZD_WORD) {
        uint64_t first = zero_bytes(lzd_load64(text + at) ^ '\n' * EVERY_BYTE);
        uint64_t second = zero_bytes(lzd_load64(text + at + LZD_WORD) ^ '\n' * EVERY_BYTE);
        if (first | second)
            return at + (first ? 0 : LZD_WORD) + lzd_low_bit(first ? first : second) / 8;
    }
    while (at < size && text[at] != '\n')
        at++;
    return at;
}

size_t lzd_line_end(const uint8_t *text, size_t size, size_t at) {
    return line_end(text, size, at);
}

/* ---- Sorted lines ---- */

/* A byte that is like the one above trades places with zero. Returns whether the two are alike. */
LZD_INLINE bool convert_byte(uint8_t byte, uint8_t above, uint8_t *out, enum direction direction) {
    *out = byte == above ? 0 : byte == 0 ? above : byte;
    return byte == (direction == APPLY ? above : 0);
}

/* Convert the start of a line, below `length` bytes. `room` bytes of it lie within the text. */
LZD_INLINE void convert_start(const uint8_t *in, const uint8_t *above, size_t length, size_t room,
                              uint8_t *out, enum direction direction) {
    size_t at = 0;
    for (size_t alike = LZD_WORD; alike == LZD_WORD && at + LZD_WORD <= room; at += alike) {
        uint64_t word = lzd_load64(in + at), upper = lzd_load64(above + at);
        uint64_t unlike = direction == APPLY ? word ^ upper : word;
        alike = LZD_MIN(unlike ? lzd_low_bit(unlike) / 8 : LZD_WORD, length - at);
        uint64_t mask = ((uint64_t)1 << 4 * alike << 4 * alike) - 1;
        lzd_store64(out + at, word ^ (upper & mask));
    }
    for (; at < LZD_MIN(length, room); at++)
        if (!convert_byte(in[at], above[at], out + at, direction))
            break;
}

LZD_INLINE void run_sorted(const uint8_t *in, size_t size, uint8_t *out, enum direction direction) {
    const uint8_t *plain = direction == APPLY ? in : out;
    struct span above = {0, line_end(in, size, 0)};
    for (size_t at; (at = above.end + 1) < size; above = (struct span){at, line_end(in, size, at)})
        convert_start(in + at, plain + above.start, above.end - above.start, size - at, out + at,
                      direction);
}

void lzd_sorted_apply(const uint8_t *plain, size_t size, uint8_t *text) {
    run_sorted(plain, size, text, APPLY);
}

void lzd_sorted_undo(const uint8_t *coded, size_t size, uint8_t *text) {
    run_sorted(coded, size, text, UNDO);
}

/* ---- Counters ---- */

/* As on paper, from the right. What is carried out of the first digit is dropped. */
LZD_INLINE void convert_number(const uint8_t *in, struct span number, const uint8_t *plain,
                               struct span last, uint8_t *out, enum direction direction) {
    int carry = 0;
    for (size_t at = number.end; at-- > number.start;) {
        int change = carry + (last.end > last.start ? plain[--last.end] - '0' : 0);
        int digit = direction == APPLY ? in[at] - change : in[at] + change;
        carry = direction == APPLY ? digit < '0' : digit > '9';
        out[at] = (uint8_t)(direction == APPLY ? digit + 10 * carry : digit - 10 * carry);
    }
}

LZD_INLINE void run_counters(uint32_t counters, const uint8_t *in, size_t size, uint8_t *out,
                             enum direction direction) {
    struct span last[LZD_MAX_COUNTERS] = {{0}};
    for (size_t at = 0, end; at < size; at = end + 1) {
        end = line_end(in, size, at);
        struct span *above = last;
        for (uint32_t left = counters; left; left >>= 1, above++) {
            while (at < end && !lzd_is_digit(in[at]))
                at++;
            if (at == end)
                break;
            struct span number = {at, at};
            while (number.end < end && lzd_is_digit(in[number.end]))
                number.end++;
            if (left & 1)
                convert_number(in, number, direction == APPLY ? in : out, *above, out, direction);
            *above = number;
            at = number.end;
        }
    }
}

void lzd_counters_apply(uint32_t counters, const uint8_t *plain, size_t size, uint8_t *text) {
    run_counters(counters, plain, size, text, APPLY);
}

void lzd_counters_undo(uint32_t counters, const uint8_t *coded, size_t size, uint8_t *text) {
    run_counters(counters, coded, size, text, UNDO);
}
