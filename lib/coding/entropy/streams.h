/*
 * streams.h - symbols dealt in turn into four Huffman streams, which a decoder reads side by side
 *
 *     sizes of the four streams | padding | stream 0 | stream 1 | stream 2 | stream 3
 */
#ifndef LZD_CODING_ENTROPY_STREAMS_H
#define LZD_CODING_ENTROPY_STREAMS_H

#include "coding/entropy/huffman.h"

enum {
    LZD_STREAMS = 4,
    LZD_CODES_PER_WORD = LZD_PEEK_BITS / LZD_MAX_CODE_BITS,
    LZD_STREAMS_OVERHEAD = 8 * LZD_STREAMS /* in bytes, at most */
};

/* How often each symbol stands in each stream. */
struct lzd_stream_counts {
    uint32_t of[LZD_STREAMS][LZD_MAX_SYMBOLS];
};

void lzd_streams_count(const uint16_t *symbol, size_t count, struct lzd_stream_counts *counts);

/* The total for each symbol of streams first, first + step, ... */
void lzd_streams_sum(const struct lzd_stream_counts *counts, unsigned first, unsigned step,
                     uint32_t frequency[LZD_MAX_SYMBOLS]);

/* Write the symbols, stream s with the code lengths length[s]. `out` ends on a whole byte. */
void lzd_streams_put(struct lzd_bit_writer *out, const uint16_t *symbol, size_t count,
                     const struct lzd_stream_counts *counts,
                     const uint8_t *const length[LZD_STREAMS], unsigned symbols);

/* False unless each stream ends in its last byte. `in` ends on a whole byte. */
bool lzd_streams_get(struct lzd_bit_reader *in, const uint16_t *const table[LZD_STREAMS],
                     uint16_t *symbol, size_t count);

#endif
