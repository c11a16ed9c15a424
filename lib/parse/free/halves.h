/*
 * halves.h - a stretch of a free parse, as the parsers make it and the codings take it
 *
 * A half is a run of literals, then a copy of earlier text that may overlap its own result.
 *
 *     text      a b c a b c a b x y a b c a
 *     half 0    run 3, length 5, distance 3
 *     half 1                    run 2, length 4, distance 7
 *
 * Positions count the block's parsed text from 0. A distance greater than its position reaches
 * into the history before the block; such a copy lies wholly in the history.
 */
#ifndef LZD_PARSE_FREE_HALVES_H
#define LZD_PARSE_FREE_HALVES_H

#include "base/bytes.h"

enum {
    LZD_MIN_LENGTH = 2,     /* of a copy */
    LZD_STRETCH = 32 << 10, /* the most text that one call of a parser is asked for */
    LZD_MAX_FREE_HALVES = 1 << 15,
    LZD_HALVES_BEFORE = 8,  /* The arrays have so many spare entries before the first half, */
    LZD_HALVES_AFTER = 256, /* and so many spare entries after the most that it can have. */
    LZD_RECENT = 3
};

struct lzd_halves {
    const uint8_t *text; /* LZD_TEXT_SLACK bytes past `size` can be read; they decide nothing. */
    uint32_t size;       /* No half reaches past this. It grows as text arrives. */
    uint32_t start;      /* Where the first half's run begins: the start of the chunk. */
    uint32_t anchor, at; /* The halves end at `anchor`; literals wait in text[anchor .. at). */
    uint32_t recent[LZD_RECENT]; /* the latest distinct distances within the block; 1 at first */
    uint32_t count;
    uint32_t *run, *length, *distance;
};

/* What a half may copy from although it is not in the block: two pieces, the older first. */
struct lzd_history {
    struct lzd_view older, newer; /* LZD_TEXT_SLACK bytes past each can be read. */
};

/* Copy the `length` bytes that start `back` bytes before the history's end. False if it cannot. */
static inline bool lzd_history_copy(const struct lzd_history *history, uint64_t back,
                                    uint32_t length, uint8_t *out) {
    if (length > back || back > (uint64_t)history->older.size + history->newer.size)
        return false;
    if (back > history->newer.size) {
        size_t in_older = (size_t)back - history->newer.size, part = LZD_MIN(in_older, length);
        memcpy(out, history->older.data + history->older.size - in_older, part);
        out += part, length -= (uint32_t)part, back -= part;
    }
    if (length > 0)
        memcpy(out, history->newer.data + history->newer.size - back, length);
    return true;
}

/* Append a half whose copy starts at position `at`. */
LZD_INLINE void lzd_halves_add(struct lzd_halves *halves, uint32_t at, uint32_t length,
                               uint32_t distance) {
    uint32_t i = halves->count++;
    halves->run[i] = at - halves->anchor;
    halves->length[i] = length;
    halves->distance[i] = distance;
    halves->anchor = halves->at = at + length;
}

#endif
