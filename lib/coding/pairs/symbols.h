/*
 * symbols.h - the slot coding's alphabet
 *
 * A phrase number is close to random, so it is never written. Every half takes the next slot (see
 * coding/window.h), and its symbol names a source for its text: one earlier slot, or the aligned
 * pair of slots that made a factor.
 *
 *     byte         one of slots 0-255
 *     near         one of the first 4 slots or first 2 aligned pairs at or after a cursor
 *     use          any slot, by the number of slots in between
 *     definition   any factor's pair, by the number of whole pairs in between
 *
 * Every half leaves a cursor, the slot just past its source, and near symbols can use the last 4.
 * When text repeats, its halves follow the earlier ones, and the older cursors find the way back
 * after a few that differ. A gap is a symbol for its top two bits, and raw bits for the rest.
 */
#ifndef LZD_CODING_PAIRS_SYMBOLS_H
#define LZD_CODING_PAIRS_SYMBOLS_H

#include "coding/entropy/streams.h"
#include "coding/window.h"

enum {
    LZD_CURSORS = 4,
    LZD_NEAR_SLOTS = 4,
    LZD_NEAR_PAIRS = 2,
    LZD_NEAR_PER_CURSOR = LZD_NEAR_SLOTS + LZD_NEAR_PAIRS,
    LZD_GAP_BUCKETS = 56,
    LZD_FIRST_NEAR = LZD_BYTE_SLOTS,
    LZD_FIRST_USE = LZD_FIRST_NEAR + LZD_CURSORS * LZD_NEAR_PER_CURSOR,
    LZD_FIRST_DEFINITION = LZD_FIRST_USE + LZD_GAP_BUCKETS,
    LZD_SLOT_SYMBOLS = LZD_FIRST_DEFINITION + LZD_GAP_BUCKETS,
    LZD_MAX_CHUNK_HALVES = 1 << 16,
    LZD_MAX_BYTES_PER_HALF = 5
};
_Static_assert((int)LZD_SLOT_SYMBOLS <= (int)LZD_MAX_SYMBOLS, "the alphabet fits a Huffman code");

LZD_INLINE unsigned lzd_gap_raw_bits(uint32_t gap) { return lzd_top_bit(gap | 2) - 1; }

LZD_INLINE unsigned lzd_gap_bucket(uint32_t gap) {
    return 2 * lzd_gap_raw_bits(gap) + (gap >> lzd_gap_raw_bits(gap));
}

/* The first of the two slots that made this factor. */
LZD_INLINE uint32_t lzd_definition_slot(uint32_t phrase) { return 2 * phrase - LZD_BYTE_SLOTS; }

#endif
