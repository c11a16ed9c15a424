/*
 * streams.c - four interleaved Huffman streams
 *
 * Decoding a code has to wait for the length of the one before. Four streams give the processor
 * four such chains to work on at once, and one 8-byte load serves five codes of each.
 */
#include "coding/entropy/streams.h"

enum { ROUND = LZD_STREAMS * LZD_CODES_PER_WORD };

void lzd_streams_count(const uint16_t *symbol, size_t count, struct lzd_stream_counts *counts) {
    memset(counts, 0, sizeof *counts);
    size_t i = 0;
    for (; i + LZD_STREAMS <= count; i += LZD_STREAMS)
#pragma GCC unroll 4
        for (size_t stream = 0; stream < LZD_STREAMS; stream++)
            counts->of[stream][symbol[i + stream]]++;
    for (; i < count; i++)
        counts->of[i % LZD_STREAMS][symbol[i]]++;
}

void lzd_streams_sum(const struct lzd_stream_counts *counts, unsigned first, unsigned step,
                     uint32_t frequency[LZD_MAX_SYMBOLS]) {
    uint32_t sum[LZD_MAX_SYMBOLS] = {0};
    for (unsigned stream = first; stream < LZD_STREAMS; stream += step)
        for (unsigned symbol = 0; symbol < LZD_MAX_SYMBOLS; symbol++)
            sum[symbol] += counts->of[stream][symbol];
    memcpy(frequency, sum, sizeof sum);
}

static void put_stream(struct lzd_bit_writer *writer, const uint16_t *symbol, size_t first,
                       size_t count, const uint8_t *length, const uint16_t *code) {
    struct lzd_bit_writer out = *writer;
    size_t i = first;
    for (; i + ROUND <= count; i += ROUND) {
#pragma GCC unroll 8
        for (size_t turn = 0; turn < ROUND; turn += LZD_STREAMS)
            lzd_bits_add(&out, code[symbol[i + turn]], length[symbol[i + turn]]);
        lzd_bits_store(&out);
    }
    for (; i < count; i += LZD_STREAMS)
        lzd_bits_put(&out, code[symbol[i]], length[symbol[i]]);
    lzd_bits_finish(&out);
    *writer = out;
}

void lzd_streams_put(struct lzd_bit_writer *out, const uint16_t *symbol, size_t count,
                     const struct lzd_stream_counts *counts,
                     const uint8_t *const length[LZD_STREAMS], unsigned symbols) {
    for (unsigned stream = 0; stream < LZD_STREAMS; stream++) {
        size_t bits = lzd_huffman_bits(counts->of[stream], length[stream], symbols);
        lzd_bits_put_gamma(out, (uint32_t)(bits + 7) / 8);
    }
    lzd_bits_finish(out);
    uint16_t code[LZD_MAX_SYMBOLS];
    for (unsigned stream = 0; stream < LZD_STREAMS; stream++) {
        if (stream == 0 || length[stream] != length[stream - 1])
            lzd_huffman_assign(length[stream], symbols, code);
        put_stream(out, symbol, stream, count, length[stream], code);
    }
}

/* Decode `codes` symbols of one stream, to every fourth place. */
LZD_INLINE void get_codes(const struct lzd_bit_reader *in, size_t *position, const uint16_t *table,
                          uint16_t *symbol, size_t codes) {
    uint64_t bits = lzd_bits_peek(&(struct lzd_bit_reader){in->bytes, in->size, *position});
    unsigned entries = 0; /* Five lengths add up to less than LZD_ENTRY_SYMBOL. */
#pragma GCC unroll 8
    for (size_t turn = 0; turn < codes; turn++) {
        unsigned entry = table[bits % LZD_CODE_SPACE];
        symbol[turn * LZD_STREAMS] = (uint16_t)(entry / LZD_ENTRY_SYMBOL);
        bits >>= entry % LZD_ENTRY_SYMBOL;
        entries += entry;
    }
    *position += entries % LZD_ENTRY_SYMBOL;
}

bool lzd_streams_get(struct lzd_bit_reader *in, const uint16_t *const table[LZD_STREAMS],
                     uint16_t *symbol, size_t count) {
    size_t size[LZD_STREAMS], position[LZD_STREAMS];
    for (unsigned stream = 0; stream < LZD_STREAMS; stream++)
        if ((size[stream] = lzd_bits_get_gamma(in)) > in->size)
            return false;
    size_t end = lzd_bits_bytes_used(in);
    for (unsigned stream = 0; stream < LZD_STREAMS; end += size[stream++])
        position[stream] = 8 * end;
    if (end > in->size)
        return false;

    size_t i = 0;
    for (; i + ROUND <= count; i += ROUND)
#pragma GCC unroll 4
        for (size_t stream = 0; stream < LZD_STREAMS; stream++)
            get_codes(in, &position[stream], table[stream], symbol + i + stream,
                      LZD_CODES_PER_WORD);
    for (; i < count; i++)
        get_codes(in, &position[i % LZD_STREAMS], table[i % LZD_STREAMS], symbol + i, 1);

    in->position = 8 * end;
    for (unsigned stream = LZD_STREAMS; stream-- > 0; end -= size[stream])
        if ((position[stream] + 7) / 8 != end)
            return false;
    return true;
}
