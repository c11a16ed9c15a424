/* decoder.h - from a chunk of the slot coding to its text */
#ifndef LZD_CODING_PAIRS_DECODER_H
#define LZD_CODING_PAIRS_DECODER_H

#include "coding/pairs/symbols.h"

/*
 * The slot past any source is ((anchor + offset - (raw << is_pair)) | is_pair) + 1. The anchor is 0
 * for a byte, a cursor for a near symbol, and otherwise the half's own slot.
 */
struct lzd_slot_meaning {
    int32_t offset;
    uint8_t raw_bits;
    uint8_t is_pair;
    uint8_t cursor_age; /* 1 for the previous half's cursor; 0 unless near */
    uint8_t is_far;
};

struct lzd_slot_decoder {
    uint32_t cursor[LZD_CURSORS]; /* oldest first */
    bool has_table;
    uint16_t table[LZD_CODE_SPACE];
    struct lzd_slot_meaning meaning[LZD_SLOT_SYMBOLS];
};

void lzd_slot_decoder_init(struct lzd_slot_decoder *decoder);

/* Start a block. */
void lzd_slot_decoder_reset(struct lzd_slot_decoder *decoder);

/*
 * Add a chunk of `text_size` bytes to the window, or return false. `scratch` holds that many
 * symbols, or LZD_MAX_CHUNK_HALVES if that is less. LZD_WORD bytes past the payload are read.
 */
bool lzd_slots_decode(struct lzd_slot_decoder *decoder, struct lzd_window *window,
                      const uint8_t *payload, size_t payload_size, uint16_t *scratch,
                      uint32_t text_size);

#endif
