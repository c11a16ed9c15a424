/*
 * decoder.c - reads a chunk's arrays, and takes its matches through three passes, a batch at a time
 *
 * The tokens say how long the other arrays are, and the runs are added up before any is used. So
 * the passes cannot run out of anything but raw bits, which are checked once for each batch, as is
 * the room for its text. O(1) time for each match and byte.
 */
#include "coding/matches/decoder.h"

#include "coding/matches/array.h"
#include "coding/matches/rebuild.h"

#ifdef LZD_TARGET_AVX2
#include "coding/matches/unpack_avx2.h"
#endif

enum { SPARE = 64, ARRAY_BYTES_PER_MATCH = 4 + 2 * sizeof(uint32_t), STEP = 16 };

struct lzd_match_decoder {
    struct lzd_unpacked batch;
    const struct lzd_allocator *allocator;
    enum lzd_cpu cpu;
    bool has_slots;
    uint32_t most_size, at, slots;
    struct lzd_buffer ring; /* For each slot, modulo LZD_SLOT_RING, the position of its start. */
    struct lzd_buffer arrays;
    struct lzd_match_codes latest;
    struct lzd_lookup lookups[LZD_ARRAYS];
};

struct chunk {
    uint32_t matches, literal_count;
    bool has_firsts;
    struct lzd_packed packed;
    struct lzd_literals literals;
    const uint8_t *literals_end;
    struct lzd_bit_reader in;
};

struct lzd_match_decoder *lzd_match_decoder_new(const struct lzd_allocator *allocator,
                                                enum lzd_cpu cpu) {
    struct lzd_match_decoder *decoder = lzd_allocate(allocator, 1, sizeof *decoder);
    if (!decoder)
        return NULL;
    memset(decoder, 0, offsetof(struct lzd_match_decoder, latest));
    decoder->allocator = allocator;
    decoder->cpu = cpu;
    for (enum lzd_array kind = 0; kind < LZD_ARRAYS; kind++)
        memset(decoder->lookups[kind].length, 0, LZD_BYTE_SYMBOLS);
    return decoder;
}

void lzd_match_decoder_free(struct lzd_match_decoder *decoder) {
    if (!decoder)
        return;
    lzd_buffer_release(decoder->allocator, &decoder->ring);
    lzd_buffer_release(decoder->allocator, &decoder->arrays);
    lzd_release(decoder->allocator, decoder);
}

void lzd_match_decoder_begin(struct lzd_match_decoder *decoder, const struct lzd_match_codes *codes,
                             uint32_t most_size) {
    decoder->most_size = most_size;
    decoder->at = decoder->slots = 0;
    memset(decoder->batch.length, 0, LZD_MATCHES_BEFORE * sizeof(uint32_t));
    memset(decoder->batch.distance, 0, LZD_MATCHES_BEFORE * sizeof(uint32_t));
    lzd_match_codes_start(&decoder->latest, codes);
}

static size_t arrays_size(size_t matches, size_t literals) {
    return (matches + SPARE) * ARRAY_BYTES_PER_MATCH + literals + SPARE;
}

static size_t ring_size(size_t slots) {
    return LZD_MIN(slots + LZD_RING_STEP, LZD_SLOT_RING) * sizeof(uint32_t);
}

uint64_t lzd_match_decoder_memory(uint32_t block_size) {
    size_t matches = LZD_MIN(block_size, LZD_MAX_MATCHES);
    size_t literals = LZD_MIN(block_size, LZD_MAX_LITERALS);
    /* A growing buffer is held twice for a moment. */
    return sizeof(struct lzd_match_decoder) + ring_size(block_size) / 4 * 5 +
           arrays_size(matches, literals) / 2 * 5;
}

static bool reserve(struct lzd_match_decoder *decoder, const struct chunk *chunk) {
    size_t arrays = arrays_size(chunk->matches, chunk->literal_count);
    size_t ring = ring_size((size_t)decoder->slots + chunk->matches + chunk->literal_count);
    return lzd_buffer_reserve(decoder->allocator, &decoder->arrays, arrays, arrays + arrays / 2,
                              0) &&
           (!decoder->has_slots ||
            lzd_buffer_reserve(decoder->allocator, &decoder->ring, ring,
                               lzd_planned_capacity(ring, ring_size(decoder->most_size)),
                               decoder->slots * sizeof(uint32_t)));
}

/* ---- The arrays ---- */

/* How many tokens ask for each thing. */
struct demand {
    uint32_t literals, runs, lengths, far_tops; /* The literals are those that no value counts. */
};

LZD_INLINE struct demand count_demand(const uint8_t *tokens, size_t count) {
    enum { MANY = 32 }; /* so few that the counts fit bytes */
    struct demand demand = {0};
    for (size_t start = 0; start < count; start += MANY) {
        uint8_t some = 0, runs = 0, lengths = 0, far_tops = 0;
        for (size_t i = 0; i < MANY; i++) {
            uint8_t token = tokens[start + i];
            uint8_t has_some = token >= LZD_SOURCE_SYMBOLS,
                    has_run = token >= 2 * LZD_SOURCE_SYMBOLS;
            uint8_t source = (uint8_t)(token - (has_some + has_run) * LZD_SOURCE_SYMBOLS);
            uint8_t has_length = source >= LZD_BY_GAP && source < LZD_AS_EARLIER;
            uint8_t is_far = source == LZD_FAR;
            some += has_some, runs += has_run, lengths += has_length, far_tops += is_far;
        }
        demand.literals += (uint32_t)some + runs, demand.runs += runs;
        demand.lengths += lengths, demand.far_tops += far_tops;
    }
    return demand;
}

static bool get_array(struct lzd_match_decoder *decoder, enum lzd_array kind,
                      struct lzd_bit_reader *in, uint8_t *array, uint32_t count) {
    struct lzd_array_reader reader = {decoder->cpu, lzd_array_symbols(kind),
                                      decoder->latest.length[kind], &decoder->lookups[kind],
                                      decoder->latest.trained[kind]};
    memset(array + count, kind == LZD_TOKENS ? LZD_IDLE_TOKEN : 0, SPARE);
    return lzd_array_get(&reader, in, array, count);
}

/* Turn symbols into values, reading the raw bits of large ones. */
LZD_INLINE void widen(const uint8_t *restrict symbols, size_t count, struct lzd_bit_reader *in,
                      uint32_t *restrict values) {
    const uint64_t top_bits = 0x8080808080808080;
    for (size_t start = 0; start <= count + LZD_WORD; start += STEP) {
        for (size_t i = 0; i < STEP; i++)
            values[start + i] = symbols[start + i];
        for (size_t word = start; word < start + STEP; word += LZD_WORD)
            for (uint64_t large = lzd_load64(symbols + word) & top_bits; LZD_UNLIKELY(large);
                 large &= large - 1) {
                uint32_t *value = values + word + lzd_low_bit(large) / 8;
                unsigned width = lzd_value_width(*value);
                *value = (4 + *value % 4) << width | lzd_bits_get(in, width);
            }
    }
}

LZD_INLINE uint64_t sum_of(const uint32_t *values, size_t count) {
    uint64_t sum = 0;
    for (size_t start = 0; start < count; start += STEP)
        for (size_t i = 0; i < STEP; i++)
            sum += values[start + i];
    return sum;
}

LZD_INLINE bool get_arrays(struct lzd_match_decoder *decoder, struct chunk *chunk) {
    struct lzd_bit_reader *in = &chunk->in;
    size_t room = chunk->matches + SPARE;
    uint32_t *runs = decoder->arrays.data, *lengths = runs + room;
    uint8_t *tokens = (uint8_t *)(lengths + room), *far_tops = tokens + room;
    uint8_t *symbols = far_tops + room, *firsts = symbols + room, *literals = firsts + room;
    chunk->packed = (struct lzd_packed){tokens, far_tops, NULL, runs, lengths, 0, decoder->slots};
    chunk->literals = (struct lzd_literals){firsts, literals};
    if (!get_array(decoder, LZD_TOKENS, in, tokens, chunk->matches))
        return false;
    struct demand demand = count_demand(tokens, chunk->matches);
    if (!get_array(decoder, LZD_RUNS, in, symbols, demand.runs))
        return false;
    widen(symbols, demand.runs, in, runs);
    if (!get_array(decoder, LZD_LENGTHS, in, symbols, demand.lengths))
        return false;
    widen(symbols, demand.lengths, in, lengths);
    if (demand.literals + sum_of(runs, demand.runs) > chunk->literal_count)
        return false;
    uint32_t first_count = chunk->has_firsts ? demand.literals - demand.runs : 0;
    chunk->literals_end = literals + (chunk->literal_count - first_count);
    return get_array(decoder, LZD_FAR_TOPS, in, far_tops, demand.far_tops) &&
           !memchr(far_tops, 0, demand.far_tops) &&
           get_array(decoder, LZD_FIRSTS, in, firsts, first_count) &&
           get_array(decoder, LZD_LITERALS, in, literals, chunk->literal_count - first_count) &&
           !lzd_bits_overran(in);
}

/* ---- The batches ---- */

typedef bool unpack_fn(struct lzd_packed *packed, size_t count, bool has_slots,
                       struct lzd_unpacked *out);

LZD_INLINE bool unpack_batch(struct lzd_match_decoder *decoder, struct chunk *chunk, size_t count,
                             unpack_fn *unpack) {
    struct lzd_bit_reader *in = &chunk->in;
    struct lzd_packed *packed = &chunk->packed;
    uint8_t padded[LZD_BATCH_RAW_BYTES];
    size_t left = in->size - in->position / 8;
    packed->raw = in->bytes + in->position / 8;
    packed->raw_at = in->position % 8;
    if (left < sizeof padded) {
        packed->raw = memcpy(padded, packed->raw, left);
        memset(padded + left, 0, sizeof padded - left);
    }
    bool ok = decoder->has_slots ? unpack(packed, count, true, &decoder->batch)
                                 : unpack(packed, count, false, &decoder->batch);
    packed->raw = NULL;
    in->position += packed->raw_at - in->position % 8;
    return ok && !lzd_bits_overran(in);
}

/* Returns where the batch ends. Its slots end before `slots`. */
LZD_INLINE uint64_t resolve_batch(struct lzd_match_decoder *decoder, size_t count, uint32_t slots,
                                  const uint8_t *text) {
    struct lzd_unpacked *batch = &decoder->batch;
    if (!decoder->has_slots)
        return lzd_resolve(batch, count, text, decoder->at);
    uint32_t *ring = decoder->ring.data, first = decoder->slots % LZD_SLOT_RING;
    bool may_wrap = first + (slots - decoder->slots) + LZD_RING_STEP > LZD_SLOT_RING;
    decoder->slots = slots;
    return may_wrap ? lzd_resolve_slots(batch, count, text, decoder->at, ring, first, true)
                    : lzd_resolve_slots(batch, count, text, decoder->at, ring, first, false);
}

/* The literals after the last match. */
LZD_INLINE void add_rest(struct lzd_match_decoder *decoder, const uint8_t *literals, uint32_t count,
                         uint8_t *text) {
    memcpy(text + decoder->at, literals, count);
    if (decoder->has_slots) {
        uint32_t *ring = decoder->ring.data, first = decoder->slots % LZD_SLOT_RING;
        if (first + count + LZD_RING_STEP > LZD_SLOT_RING)
            lzd_ring_note_wrapping(ring, first, decoder->at, count);
        else
            lzd_ring_note(ring + first, decoder->at, count);
        decoder->slots += count;
    }
    decoder->at += count;
}

LZD_INLINE bool read_chunk(struct lzd_match_decoder *decoder, struct chunk *chunk,
                           const struct lzd_history *history, uint8_t *text, uint32_t end,
                           unpack_fn *unpack) {
    if (!get_arrays(decoder, chunk))
        return false;
    struct lzd_unpacked *batch = &decoder->batch;
    struct lzd_literals *literals = &chunk->literals;
    for (uint32_t done = 0; done < chunk->matches; done += LZD_BATCH) {
        size_t count = LZD_MIN(chunk->matches - done, LZD_BATCH);
        if (!unpack_batch(decoder, chunk, count, unpack))
            return false;
        uint64_t batch_end = resolve_batch(decoder, count, chunk->packed.slots, text);
        if (batch_end > end ||
            !(chunk->has_firsts
                  ? lzd_rebuild_text(batch, count, text, decoder->at, literals, true, history)
                  : lzd_rebuild_text(batch, count, text, decoder->at, literals, false, history)))
            return false;
        decoder->at = (uint32_t)batch_end;
        lzd_copy32(batch->length, batch->length + count);
        lzd_copy32(batch->distance, batch->distance + count);
    }
    uint32_t rest = (uint32_t)(chunk->literals_end - literals->others);
    if (rest != end - decoder->at)
        return false;
    add_rest(decoder, literals->others, rest, text);
    return lzd_bits_get(&chunk->in, (unsigned)(-chunk->in.position % 8)) == 0 &&
           lzd_bits_bytes_used(&chunk->in) == chunk->in.size;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static bool read_chunk_avx2(struct lzd_match_decoder *decoder, struct chunk *chunk,
                                            const struct lzd_history *history, uint8_t *text,
                                            uint32_t end) {
    return read_chunk(decoder, chunk, history, text, end, lzd_unpack_avx2);
}
#endif

enum lzd_status lzd_match_decode(struct lzd_match_decoder *decoder, struct lzd_view payload,
                                 const struct lzd_history *history, uint8_t *text, uint32_t size) {
    struct chunk chunk = {.in = {payload.data, payload.size, 0}};
    if (decoder->at == 0)
        decoder->has_slots = lzd_bits_get(&chunk.in, 1);
    chunk.matches = lzd_bits_get_count(&chunk.in);
    chunk.literal_count = lzd_bits_get_count(&chunk.in);
    chunk.has_firsts = lzd_bits_get(&chunk.in, 1);
    if (chunk.matches > LZD_MAX_MATCHES || chunk.literal_count > LZD_MAX_LITERALS ||
        chunk.matches + chunk.literal_count > size)
        return LZD_ERR_DAMAGED;
    if (!reserve(decoder, &chunk))
        return LZD_ERR_MEMORY;
    bool ok;
#ifdef LZD_TARGET_AVX2
    if (decoder->cpu >= LZD_CPU_AVX2)
        ok = read_chunk_avx2(decoder, &chunk, history, text, decoder->at + size);
    else
#endif
        ok = read_chunk(decoder, &chunk, history, text, decoder->at + size, lzd_unpack);
    return ok ? LZD_OK : LZD_ERR_DAMAGED;
}
