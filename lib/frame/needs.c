/*
 * needs.c - a frame's needs, to bytes and back
 *
 * No CRC covers a frame header, so these fields have a small check of their own. Without it, a
 * flipped bit in the id would send the user looking for a dictionary that never was.
 */
#include "frame/needs.h"

#include "base/word.h"

#include <lzd/lzd.h>

enum { KIND_MASK = 3, HAS_WINDOW = 4, CHECK_SHIFT = 3, NIBBLE = 15, WINDOW_BYTES = 2 };

static unsigned nibble_check(uint32_t units, uint32_t id, const uint32_t *id_high) {
    uint32_t folded = units ^ id ^ (id_high ? *id_high : 0);
    for (unsigned shift = 16; shift >= 4; shift /= 2)
        folded ^= folded >> shift;
    return folded & NIBBLE;
}

size_t lzd_needs_write(struct lzd_needs needs, const uint32_t *id_high,
                       uint8_t out[LZD_MAX_NEEDS_SIZE]) {
    uint32_t units = needs.window / LZD_WINDOW_UNIT;
    size_t at = 0;
    out[at++] = lzd_with_parity((unsigned)needs.kind | (units ? HAS_WINDOW : 0) |
                                nibble_check(units, needs.id, id_high) << CHECK_SHIFT);
    if (units) {
        out[at++] = (uint8_t)units;
        out[at++] = (uint8_t)(units >> 8);
    }
    if (needs.kind == LZD_NO_DICTIONARY)
        return at;
    lzd_store32(out + at, needs.id);
    if (id_high)
        lzd_store32(out + (at += sizeof needs.id), *id_high);
    return at + sizeof needs.id;
}

struct lzd_needs lzd_needs_read(struct lzd_fields *in, uint32_t *id_high) {
    uint8_t first = lzd_fields_byte(in);
    unsigned kind = first & KIND_MASK;
    lzd_fields_require(in, __builtin_parity(first) && (kind || first & HAS_WINDOW), LZD_ERR_DAMAGED,
                       "a broken descriptor");
    uint32_t units = 0;
    for (unsigned i = 0; first & HAS_WINDOW && i < WINDOW_BYTES; i++)
        units |= (uint32_t)lzd_fields_byte(in) << 8 * i;
    uint32_t id = kind ? lzd_fields_u32(in) : 0;
    if (id_high)
        *id_high = kind ? lzd_fields_u32(in) : 0;
    lzd_fields_require(in,
                       (first >> CHECK_SHIFT & NIBBLE) == nibble_check(units, id, id_high) &&
                           (units > 0 || !(first & HAS_WINDOW)),
                       LZD_ERR_DAMAGED, "a broken descriptor");
    lzd_fields_require(in, kind <= LZD_OLD_VERSION, LZD_ERR_UNSUPPORTED,
                       "an unknown kind of dictionary");
    lzd_fields_require(in, units <= LZD_MAX_LONG_WINDOW / LZD_WINDOW_UNIT, LZD_ERR_UNSUPPORTED,
                       "an unknown window size");
    if (in->status != LZD_OK)
        return (struct lzd_needs){0};
    return (struct lzd_needs){(enum lzd_dictionary_kind)kind, id, units * LZD_WINDOW_UNIT};
}
