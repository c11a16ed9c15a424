/*
 * matches.h - literals and matches, as the parsers make them and the codings take them
 *
 * A match is a run of literals, then a copy of earlier text that may overlap its own result.
 *
 *     text      a b c a b c a b x y a b c a
 *     match 0    run 3, length 5, distance 3
 *     match 1                    run 2, length 4, distance 7
 *
 * Positions count the block's parsed text from 0. A distance greater than its position reaches
 * into the history before the block; such a copy lies wholly in the history.
 */
#ifndef LZD_MATCH_MATCHES_H
#define LZD_MATCH_MATCHES_H

#include "base/bytes.h"

enum {
    LZD_MIN_LENGTH = 2,     /* of a copy */
    LZD_STRETCH = 32 << 10, /* the most text that one call of a parser is asked for */
    LZD_MAX_MATCHES = 1 << 15,
    LZD_MATCHES_BEFORE = 8,  /* The arrays have so many spare entries before the first match, */
    LZD_MATCHES_AFTER = 256, /* and so many spare entries after the most that it can have. */
    LZD_RECENT = 3
};

struct lzd_matches {
    const uint8_t *text; /* LZD_TEXT_SLACK bytes past `size` can be read; they decide nothing. */
    uint32_t size;       /* No match reaches past this. It grows as text arrives. */
    uint32_t start;      /* Where the first match's run begins: the start of the chunk. */
    uint32_t anchor, at; /* The matches end at `anchor`; literals wait in text[anchor .. at). */
    uint32_t recent[LZD_RECENT]; /* the latest distinct distances within the block; 1 at first */
    uint32_t count;
    uint32_t *run, *length, *distance;
};

/* What a match may copy from although it is not in the block. Any piece may be empty. */
struct lzd_history {
    struct lzd_view pieces[3]; /* the oldest first */
};

/* Copy the `length` bytes that start `back` bytes before the history's end. False if it cannot. */
static inline bool lzd_history_copy(const struct lzd_history *history, uint64_t back,
                                    uint32_t length, uint8_t *out) {
    const struct lzd_view *piece = history->pieces;
    uint64_t total = (uint64_t)piece[0].size + piece[1].size + piece[2].size;
    if (length > back || back > total)
        return false;
    for (uint64_t skip = total - back; length > 0; piece++) {
        size_t start = (size_t)LZD_MIN(skip, piece->size);
        size_t part = LZD_MIN(piece->size - start, length);
        if (part > 0)
            memcpy(out, piece->data + start, part);
        out += part, length -= (uint32_t)part, skip -= start;
    }
    return true;
}

/* A copy from the history that was found before the parse. */
struct lzd_far_match {
    uint32_t at, length; /* in the block's original text */
    uint32_t back;       /* Its source starts so many bytes before the history's end. */
};

/* Append a match whose copy starts at position `at`. */
LZD_INLINE void lzd_matches_add(struct lzd_matches *matches, uint32_t at, uint32_t length,
                                uint32_t distance) {
    uint32_t i = matches->count++;
    matches->run[i] = at - matches->anchor;
    matches->length[i] = length;
    matches->distance[i] = distance;
    matches->anchor = matches->at = at + length;
}

#endif
