/*
 * encoder.c - sorts a chunk's matches into arrays of like symbols, and writes those
 *
 * The matches go through short passes, a batch at a time: gather the literals and note where slots
 * start; look each source up in the map of slots; choose the tokens. So no loop has a branch that
 * is hard to predict, and the map's cache misses overlap. O(1) time for each match and literal.
 */
#include "coding/matches/encoder.h"

#include "coding/matches/naming.h"
#include "match/literals.h"
#include "match/slot_map.h"

#ifdef LZD_TARGET_AVX2
#include "coding/matches/naming_avx2.h"
#endif

enum { SPARE = 64, ARRAY_BYTES_PER_MATCH = 4 + 3 * sizeof(uint32_t) };

void lzd_match_encoder_release(struct lzd_match_encoder *encoder) {
    lzd_buffer_release(encoder->allocator, &encoder->map);
    lzd_buffer_release(encoder->allocator, &encoder->arrays);
}

void lzd_match_encoder_begin(struct lzd_match_encoder *encoder, struct lzd_match_style style,
                             uint32_t expected_size) {
    encoder->style = style;
    encoder->has_written = false;
    encoder->expected_size = expected_size;
    encoder->slots = 0;
    memset(encoder->length, 0, sizeof encoder->length);
    memset(encoder->distance, 0, sizeof encoder->distance);
    lzd_match_codes_start(&encoder->latest, style.codes);
}

static size_t arrays_size(size_t matches, size_t literals) {
    return (matches + SPARE) * ARRAY_BYTES_PER_MATCH + literals + SPARE;
}

uint64_t lzd_match_encoder_memory(uint32_t block_size, bool has_slots) {
    return sizeof(struct lzd_match_encoder) + (has_slots ? lzd_slot_map_size(block_size) : 0) +
           arrays_size(LZD_MAX_MATCHES, LZD_MAX_LITERALS);
}

/* ---- Matches to arrays ---- */

/* Room in the map, cleared, for the chunk. */
static bool extend_map(struct lzd_match_encoder *encoder, const struct lzd_matches *matches) {
    size_t kept = encoder->has_written ? lzd_slot_map_size(matches->start) : 0;
    size_t needed = lzd_slot_map_size(matches->at);
    if (!lzd_buffer_reserve(encoder->allocator, &encoder->map, needed,
                            lzd_planned_capacity(needed, lzd_slot_map_size(encoder->expected_size)),
                            kept))
        return false;
    memset((uint8_t *)encoder->map.data + kept, 0, needed - kept);
    return true;
}

LZD_INLINE void copy_literals(uint8_t *to, const uint8_t *from, size_t count) {
    lzd_copy32(to, from);
    if (LZD_UNLIKELY(count > 32))
        memcpy(to, from, count);
}

/* Whether first literals are clearly cheaper as differences, going by the chunk's early ones. */
static bool wants_firsts(const struct lzd_matches *matches) {
    enum { MOST_SAMPLE = 512, MOST_MATCHES = 2048 };
    if (matches->count < LZD_LEAST_FIRSTS)
        return false;
    uint32_t plain[LZD_BYTE_SYMBOLS] = {0}, differences[LZD_BYTE_SYMBOLS] = {0};
    const uint32_t *earlier = matches->distance - 1;
    uint32_t at = matches->start, total = 0;
    for (size_t i = 0; i < LZD_MIN(matches->count, MOST_MATCHES) && total < MOST_SAMPLE; i++) {
        uint32_t has_run = matches->run[i] > 0;
        uint8_t first = matches->text[at];
        plain[first] += has_run, total += has_run;
        differences[(uint8_t)(first - lzd_guess_first(matches->text, at, earlier[i]))] += has_run;
        at += matches->run[i] + matches->length[i];
    }
    return lzd_suits_differences(plain, differences);
}

/* Gather the literals again, with the first of each run in an array of its own. */
static void split_firsts(const struct lzd_matches *matches, uint8_t *literals,
                         struct lzd_named *out) {
    const uint32_t *earlier = matches->distance - 1;
    const uint8_t *text = matches->text;
    uint8_t *firsts = out->firsts;
    uint32_t at = matches->start;
    for (size_t i = 0; i < matches->count; i++) {
        uint32_t run = matches->run[i], has_run = run > 0;
        *firsts = (uint8_t)(text[at] - lzd_guess_first(text, at, earlier[i]));
        copy_literals(literals, text + at + 1, run - has_run);
        firsts += has_run, literals += run - has_run, at += run + matches->length[i];
    }
    memcpy(literals, text + at, matches->at - at);
    out->literals = literals + (matches->at - at);
    out->firsts = firsts;
}

/* Gather the batch's literals. Its first run starts at `at`; returns where its last copy ends. */
LZD_INLINE uint32_t gather_literals(struct lzd_match_encoder *encoder, const uint8_t *text,
                                    uint32_t at, struct lzd_naming_batch *batch, bool has_slots,
                                    struct lzd_named *out) {
    struct lzd_slot_word *map = has_slots ? lzd_slot_map_in(encoder->map.data) : NULL;
    const uint32_t *run = batch->run, *length = batch->length, *distance = batch->distance;
    uint8_t *literals = out->literals;
    uint32_t slots = encoder->slots;
    for (size_t i = 0, count = batch->count; i < count; i++) {
        uint32_t literal_count = run[i];
        copy_literals(literals, text + at, literal_count);
        literals += literal_count;
        if (has_slots)
            lzd_slots_note(map, at, literal_count + 1);
        at += literal_count;
        if (has_slots) {
            batch->slot[i] = slots += literal_count + 1;
            batch->first[i] =
                at - (distance[i] <= at ? distance[i] : 0); /* History has no slots. */
            lzd_prefetch(&map[batch->first[i] / LZD_SLOT_WORD]);
        }
        at += length[i];
    }
    out->literals = literals;
    encoder->slots = slots;
    return at;
}

LZD_INLINE void find_sources(const struct lzd_slot_word *map, struct lzd_naming_batch *batch) {
    const uint32_t *length = batch->length;
    for (size_t i = 0, count = batch->count; i < count; i++) {
        uint32_t from = batch->first[i];
        batch->first[i] = lzd_slots_find(map, from);
        batch->last[i] = lzd_slots_find(map, from + length[i]);
    }
}

typedef void name_fn(const struct lzd_naming_batch *batch, bool has_slots, struct lzd_named *out);

LZD_INLINE void sort_matches(struct lzd_match_encoder *encoder, const struct lzd_matches *matches,
                             bool has_slots, name_fn *name, struct lzd_named *out) {
    struct lzd_naming_batch batch;
    uint32_t at = matches->start;
    for (uint32_t done = 0; done < matches->count; done += LZD_NAMING_BATCH) {
        batch.count = LZD_MIN(matches->count - done, LZD_NAMING_BATCH);
        batch.run = matches->run + done;
        batch.length = matches->length + done;
        batch.distance = matches->distance + done;
        uint32_t start = at;
        at = gather_literals(encoder, matches->text, at, &batch, has_slots, out);
        if (has_slots) {
            lzd_slots_count(lzd_slot_map_in(encoder->map.data), start, at);
            find_sources(lzd_slot_map_in(encoder->map.data), &batch);
        }
        name(&batch, has_slots, out);
    }
    uint32_t rest = matches->at - at;
    memcpy(out->literals, matches->text + at, rest);
    out->literals += rest;
    if (has_slots) {
        lzd_slots_note(lzd_slot_map_in(encoder->map.data), at, rest);
        lzd_slots_count(lzd_slot_map_in(encoder->map.data), at, matches->at);
        encoder->slots += rest;
    }
}

/* ---- Arrays to bits ---- */

static void put_array(struct lzd_match_encoder *encoder, enum lzd_array kind, const uint8_t *array,
                      const uint8_t *end, struct lzd_bit_writer *out) {
    struct lzd_array_writer writer = {encoder->cpu,
                                      lzd_array_symbols(kind),
                                      encoder->style.may_split && kind == LZD_LITERALS,
                                      encoder->latest.length[kind],
                                      &encoder->words[kind],
                                      encoder->style.trusts_codes ? encoder->latest.trained[kind]
                                                                  : NULL};
    lzd_array_put(&writer, array, (uint32_t)(end - array), out);
    for (; encoder->style.counts && array < end; array++)
        encoder->style.counts->count[kind][*array]++;
}

/* The symbols, and then the raw bits of the large values, gathered at the array's start. */
LZD_INLINE void put_values(struct lzd_match_encoder *encoder, enum lzd_array kind, uint32_t *values,
                           uint32_t *end, uint8_t *symbols, struct lzd_bit_writer *out) {
    enum { STEP = 16 };
    size_t count = (size_t)(end - values), large = 0;
    memset(end, 0, STEP * sizeof *end);
    for (size_t start = 0; start < count; start += STEP) {
        uint8_t some[STEP];
        uint32_t all = 0;
        for (size_t i = 0; i < STEP; i++)
            all |= values[start + i], some[i] = (uint8_t)values[start + i];
        memcpy(symbols + start, some, STEP);
        for (size_t i = start; LZD_UNLIKELY(all >= LZD_DIRECT_VALUES) && i < start + STEP; i++)
            if (values[i] >= LZD_DIRECT_VALUES)
                symbols[i] = (uint8_t)lzd_large_value_symbol(values[large++] = values[i]);
    }
    put_array(encoder, kind, symbols, symbols + count, out);
    for (size_t i = 0; i < large; i++) {
        unsigned width = lzd_top_bit(values[i]) - 2;
        lzd_bits_put(out, values[i] % (1U << width), width);
    }
}

LZD_INLINE void put_raw_bits(uint32_t *raw, size_t count, struct lzd_bit_writer *out) {
    struct lzd_bit_writer bits = *out;
    raw[count] = 0;
    for (size_t i = 0; i < count; i += 2) {
        uint64_t first = raw[i], second = raw[i + 1];
        lzd_bits_put(&bits, first / LZD_RAW_VALUE | second / LZD_RAW_VALUE << first % 64,
                     (unsigned)(first + second) % LZD_RAW_VALUE);
    }
    *out = bits;
}

LZD_INLINE size_t write_chunk(struct lzd_match_encoder *encoder, const struct lzd_matches *matches,
                              name_fn *name, uint8_t *payload) {
    size_t room = matches->count + SPARE;
    uint32_t *numbers = encoder->arrays.data;
    uint8_t *bytes = (uint8_t *)(numbers + 3 * room), *symbols = bytes + 3 * room;
    const struct lzd_named start = {bytes,   bytes + room,   bytes + 2 * room,  bytes + 4 * room,
                                    numbers, numbers + room, numbers + 2 * room};
    struct lzd_named end = start;
    if (encoder->style.has_slots)
        sort_matches(encoder, matches, true, name, &end);
    else
        sort_matches(encoder, matches, false, name, &end);

    struct lzd_bit_writer out = {.next = payload};
    if (!encoder->has_written)
        lzd_bits_put(&out, encoder->style.has_slots, 1);
    lzd_bits_put_count(&out, matches->count);
    lzd_bits_put_count(&out, (uint32_t)(end.literals - start.literals));
    bool has_firsts = encoder->style.may_split && wants_firsts(matches);
    lzd_bits_put(&out, has_firsts, 1);
    if (has_firsts)
        split_firsts(matches, start.literals, &end);
    put_array(encoder, LZD_TOKENS, start.tokens, end.tokens, &out);
    put_values(encoder, LZD_RUNS, start.runs, end.runs, symbols, &out);
    put_values(encoder, LZD_LENGTHS, start.lengths, end.lengths, symbols, &out);
    put_array(encoder, LZD_FAR_TOPS, start.far_tops, end.far_tops, &out);
    put_array(encoder, LZD_FIRSTS, start.firsts, end.firsts, &out);
    put_array(encoder, LZD_LITERALS, start.literals, end.literals, &out);
    put_raw_bits(start.raw, matches->count, &out);
    return (size_t)(lzd_bits_finish(&out) - payload);
}

LZD_INLINE void name_portably(const struct lzd_naming_batch *batch, bool has_slots,
                              struct lzd_named *out) {
    lzd_name_matches(batch, 0, has_slots, out);
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static size_t write_chunk_avx2(struct lzd_match_encoder *encoder,
                                               const struct lzd_matches *matches,
                                               uint8_t *payload) {
    return write_chunk(encoder, matches, lzd_name_matches_avx2, payload);
}
#endif

size_t lzd_match_encode(struct lzd_match_encoder *encoder, const struct lzd_matches *matches,
                        uint8_t *payload) {
    size_t needed =
        arrays_size(matches->count, LZD_MIN(matches->at - matches->start, LZD_MAX_LITERALS));
    if (!lzd_buffer_reserve(encoder->allocator, &encoder->arrays, needed, needed + needed / 2, 0) ||
        (encoder->style.has_slots && !extend_map(encoder, matches)))
        return 0;
    uint32_t *length = matches->length - LZD_MATCHES_BEFORE;
    uint32_t *distance = matches->distance - LZD_MATCHES_BEFORE;
    memcpy(length, encoder->length, sizeof encoder->length);
    memcpy(distance, encoder->distance, sizeof encoder->distance);
    memcpy(encoder->length, length + matches->count, sizeof encoder->length);
    memcpy(encoder->distance, distance + matches->count, sizeof encoder->distance);
    size_t size;
#ifdef LZD_TARGET_AVX2
    if (encoder->cpu >= LZD_CPU_AVX2)
        size = write_chunk_avx2(encoder, matches, payload);
    else
#endif
        size = write_chunk(encoder, matches, name_portably, payload);
    encoder->has_written = true;
    return size;
}
