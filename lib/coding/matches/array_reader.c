/*
 * array_reader.c - reads the parts of an array
 *
 * A round takes at most 55 bits from each stream, so the number of rounds that cannot leave the
 * payload is known beforehand, and those run with no check. About two cycles for each symbol.
 */
#include "coding/matches/array.h"

#include "coding/plain/plain.h"

enum { ENTRY_SYMBOL = 256, GROUP_BITS = LZD_GROUP * LZD_MAX_CODE_BITS };

/* Read `rounds` groups from each of `ways` streams, which stand at the bits `at`. */
LZD_INLINE void get_rounds(const uint16_t *table, const uint8_t *bytes, size_t *at, size_t ways,
                           uint8_t *array, size_t rounds) {
    for (uint8_t *end = array + rounds * ways * LZD_GROUP; array < end; array += ways * LZD_GROUP) {
        uint64_t bits[LZD_WAYS];
#pragma GCC unroll 6
        for (size_t way = 0; way < ways; way++) /* The top bit sinks by as many as are read. */
            bits[way] = lzd_load64(bytes + at[way] / 8) >> at[way] % 8 | (uint64_t)1 << 63;
#pragma GCC unroll 5
        for (size_t i = 0; i < LZD_GROUP; i++)
#pragma GCC unroll 6
            for (size_t way = 0; way < ways; way++) {
                unsigned entry = table[bits[way] % LZD_CODE_SPACE];
                /* Volatile, or the compiler gathers the bytes into words, which is slower. */
                ((volatile uint8_t *)array)[way * LZD_GROUP + i] = (uint8_t)(entry / ENTRY_SYMBOL);
                bits[way] >>= entry % 64;
            }
#pragma GCC unroll 6
        for (size_t way = 0; way < ways; way++)
            at[way] += (size_t)__builtin_clzll(bits[way]);
    }
}

LZD_INLINE void get_either(const uint16_t *table, const uint8_t *bytes, size_t *at, size_t ways,
                           uint8_t *array, size_t rounds) {
    if (ways == 1)
        get_rounds(table, bytes, at, 1, array, rounds);
    else
        get_rounds(table, bytes, at, LZD_WAYS, array, rounds);
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static void get_either_avx2(const uint16_t *table, const uint8_t *bytes, size_t *at,
                                            size_t ways, uint8_t *array, size_t rounds) {
    get_either(table, bytes, at, ways, array, rounds);
}
#endif

/* False if a stream has left the payload with symbols still to come. */
static bool get_streams(const struct lzd_array_reader *reader, const struct lzd_bit_reader *in,
                        size_t *at, size_t ways, uint8_t *array, size_t rounds) {
    while (rounds > 0) {
        size_t furthest = 0;
        for (size_t way = 0; way < ways; way++)
            furthest = LZD_MAX(furthest, at[way]);
        if (furthest > 8 * in->size)
            return false;
        size_t safe = LZD_MIN((8 * in->size - furthest) / GROUP_BITS + 1, rounds);
#ifdef LZD_TARGET_AVX2
        if (reader->cpu >= LZD_CPU_AVX2)
            get_either_avx2(reader->lookup->table, in->bytes, at, ways, array, safe);
        else
#endif
            get_either(reader->lookup->table, in->bytes, at, ways, array, safe);
        array += safe * ways * LZD_GROUP;
        rounds -= safe;
    }
    return true;
}

void lzd_lookup_make(struct lzd_lookup *lookup, const uint8_t *length, unsigned symbols) {
    memcpy(lookup->length, length, sizeof lookup->length);
    lzd_huffman_fill(length, symbols, ENTRY_SYMBOL, lookup->table);
}

static void update_lookup(const struct lzd_array_reader *reader) {
    const struct lzd_ready_code *trained = reader->trained;
    if (memcmp(reader->lookup->length, reader->latest, LZD_BYTE_SYMBOLS) == 0)
        return;
    if (trained && memcmp(trained->lookup.length, reader->latest, LZD_BYTE_SYMBOLS) == 0)
        *reader->lookup = trained->lookup;
    else
        lzd_lookup_make(reader->lookup, reader->latest, reader->symbols);
}

static bool get_coded(const struct lzd_array_reader *reader, struct lzd_bit_reader *in,
                      uint8_t *array, uint32_t count) {
    const struct lzd_lookup *lookup = reader->lookup;
    update_lookup(reader);
    size_t ways = count >= LZD_LEAST_DEALT ? LZD_WAYS : 1, rounds = count / (ways * LZD_GROUP);
    size_t start[LZD_WAYS] = {0}, at[LZD_WAYS];
    for (size_t way = 1; way < ways; way++)
        start[way] = start[way - 1] + lzd_bits_get(in, lzd_stream_size_bits(count));
    for (size_t way = 0; way < ways; way++)
        at[way] = start[way] += in->position;
    if (!get_streams(reader, in, at, ways, array, rounds) ||
        memcmp(at, start + 1, (ways - 1) * sizeof *at) != 0)
        return false;
    in->position = at[ways - 1];
    for (size_t i = rounds * ways * LZD_GROUP; i < count; i++) {
        unsigned entry = lookup->table[lzd_bits_peek(in) % LZD_CODE_SPACE];
        array[i] = (uint8_t)(entry / ENTRY_SYMBOL);
        in->position += entry % ENTRY_SYMBOL;
    }
    return true;
}

static bool get_raw(const struct lzd_array_reader *reader, struct lzd_bit_reader *in,
                    uint8_t *array, uint32_t count) {
    if (lzd_bits_get(in, (unsigned)(-in->position % 8)) != 0 || in->position / 8 + count > in->size)
        return false;
    lzd_stored_decode(in->bytes + in->position / 8, count, array);
    in->position += 8 * (size_t)count;
    for (uint32_t i = 0; reader->symbols < LZD_BYTE_SYMBOLS && i < count; i++)
        if (array[i] >= reader->symbols)
            return false;
    return true;
}

static bool get_part(const struct lzd_array_reader *reader, struct lzd_bit_reader *in,
                     uint32_t mode, uint8_t *array, uint32_t count) {
    switch (mode) {
    case LZD_LATEST_CODE:
        return get_coded(reader, in, array, count);
    case LZD_CHANGED_CODE:
    case LZD_NEW_CODE:
        return lzd_huffman_get_steps(in, reader->latest,
                                     mode == LZD_CHANGED_CODE ? reader->latest : NULL,
                                     reader->symbols) &&
               get_coded(reader, in, array, count);
    case LZD_RAW_BYTES:
        return get_raw(reader, in, array, count);
    case LZD_ONE_SYMBOL:
        memset(array, (int)lzd_bits_get(in, 8), count);
        return array[0] < reader->symbols;
    default:
        return false;
    }
}

bool lzd_array_get(const struct lzd_array_reader *reader, struct lzd_bit_reader *in, uint8_t *array,
                   uint32_t count) {
    while (count > 0) {
        uint32_t mode = lzd_bits_get_gamma(in), size = count;
        if (mode == LZD_SHORT_PART) {
            uint64_t stated = ((uint64_t)lzd_bits_get_gamma(in) + 1) * LZD_PART_UNIT;
            if (stated >= count)
                return false;
            size = (uint32_t)stated;
            mode = lzd_bits_get_gamma(in);
        }
        if (!get_part(reader, in, mode, array, size) || lzd_bits_overran(in))
            return false;
        array += size, count -= size;
    }
    return true;
}
