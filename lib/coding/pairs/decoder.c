/*
 * decoder.c - the slot coding, read in short passes
 *
 * One loop that took each half from its bits to its text would stall on a branch or a cache miss at
 * every step. So a batch of halves goes through four loops, each without a branch that depends on
 * the data, and each knowing its addresses early enough to prefetch them:
 *
 *     symbols -> far cursors -> near cursors -> text offsets -> text
 *
 * Invariant: no text is copied before all of the batch's sources are known to lie in the past and
 * its text to fit the chunk. O(1) time a half, plus its text.
 */
#include "coding/pairs/decoder.h"

enum {
    BATCH = 1024,
    COPY_BYTES = 32,
    LOOKAHEAD = 32 /* halves between a prefetch and its use */
};

struct batch {
    const uint16_t *symbol;
    uint32_t count;
    uint32_t cursor[LZD_CURSORS + BATCH + LOOKAHEAD]; /* those of the batch before come first */
    uint32_t copy_from[BATCH + LOOKAHEAD];
};

void lzd_slot_decoder_init(struct lzd_slot_decoder *decoder) {
    struct lzd_slot_meaning *meaning = decoder->meaning;
    for (int32_t byte = 0; byte < LZD_BYTE_SLOTS; byte++)
        meaning[byte] = (struct lzd_slot_meaning){.offset = byte};
    for (int32_t near = 0; near < LZD_CURSORS * LZD_NEAR_PER_CURSOR; near++) {
        int32_t step = near % LZD_NEAR_PER_CURSOR;
        bool is_pair = step >= LZD_NEAR_SLOTS;
        meaning[LZD_FIRST_NEAR + near] =
            (struct lzd_slot_meaning){.offset = is_pair ? 2 * (step - LZD_NEAR_SLOTS) + 1 : step,
                                      .is_pair = is_pair,
                                      .cursor_age = (uint8_t)(near / LZD_NEAR_PER_CURSOR + 1)};
    }
    for (int32_t bucket = 0, gap = 0; bucket < LZD_GAP_BUCKETS; bucket++) {
        uint8_t raw_bits = (uint8_t)lzd_gap_raw_bits((uint32_t)gap);
        meaning[LZD_FIRST_USE + bucket] = (struct lzd_slot_meaning){-gap - 1, raw_bits, 0, 0, 1};
        meaning[LZD_FIRST_DEFINITION + bucket] =
            (struct lzd_slot_meaning){-2 * gap - 2, raw_bits, 1, 0, 1};
        gap += 1 << raw_bits;
    }
}

void lzd_slot_decoder_reset(struct lzd_slot_decoder *decoder) {
    memset(decoder->cursor, 0, sizeof decoder->cursor);
    decoder->has_table = false;
}

/* Treat every half as far and list the near ones, then put those right. */
static void find_cursors(const struct lzd_slot_meaning *meanings, struct batch *batch,
                         struct lzd_bit_reader *raw_bits, uint32_t slot) {
    uint32_t *cursor = batch->cursor + LZD_CURSORS;
    const uint16_t *symbol = batch->symbol;
    struct lzd_bit_reader in = *raw_bits;
    uint16_t near[BATCH];
    size_t near_count = 0;
    for (uint32_t i = 0, count = batch->count; i < count; i++) {
        const struct lzd_slot_meaning *meaning = &meanings[symbol[i]];
        uint32_t is_pair = meaning->is_pair, raw = lzd_bits_get(&in, meaning->raw_bits);
        uint32_t anchor = (slot + i) * meaning->is_far;
        cursor[i] = ((anchor + (uint32_t)meaning->offset - (raw << is_pair)) | is_pair) + 1;
        near[near_count] = (uint16_t)i;
        near_count += meaning->cursor_age != 0;
    }
    *raw_bits = in;
    for (size_t next = 0; next < near_count; next++) {
        const struct lzd_slot_meaning *meaning = &meanings[symbol[near[next]]];
        uint32_t *own = &cursor[near[next]];
        *own = ((own[-meaning->cursor_age] + (uint32_t)meaning->offset) | meaning->is_pair) + 1;
    }
    memset(cursor + batch->count, 0, LOOKAHEAD * sizeof *cursor);
}

/* Returns false if a source is not in the past, or the text would pass `limit`. */
static bool find_offsets(const struct lzd_slot_meaning *meanings, struct batch *batch,
                         const struct lzd_window *window, uint32_t limit) {
    const uint32_t *cursor = batch->cursor + LZD_CURSORS;
    const uint16_t *symbol = batch->symbol;
    uint32_t *start = window->start, slot = window->slots;
    uint64_t end = start[slot];
    for (size_t i = 0, count = batch->count; i < count; i++, slot++) {
        lzd_prefetch(start + LZD_MIN(cursor[i + LOOKAHEAD], slot));
        uint32_t past = cursor[i], is_pair = meanings[symbol[i]].is_pair;
        uint32_t source = past - 1 - is_pair;
        if (LZD_UNLIKELY((past > slot) | (source - is_pair * LZD_BYTE_SLOTS >= slot)))
            return false;
        uint32_t from = start[source];
        end += start[past] - from;
        start[slot + 1] = (uint32_t)end;
        batch->copy_from[i] = from;
    }
    memset(batch->copy_from + batch->count, 0, LOOKAHEAD * sizeof *batch->copy_from);
    return end <= limit;
}

/* A source ends before its copy begins; what spills past a copy is overwritten by the next. */
static void copy_text(const struct batch *batch, const struct lzd_window *window) {
    const uint32_t *start = window->start + window->slots;
    uint8_t *text = window->text;
    for (size_t i = 0, count = batch->count; i < count; i++) {
        lzd_prefetch(text + batch->copy_from[i + LOOKAHEAD]);
        size_t from = batch->copy_from[i], to = start[i], end = start[i + 1];
        do {
            uint8_t piece[COPY_BYTES];
            memcpy(piece, text + from, COPY_BYTES);
            memcpy(text + to, piece, COPY_BYTES);
            from += COPY_BYTES;
            to += COPY_BYTES;
        } while (LZD_UNLIKELY(to < end));
    }
}

/* Returns the number of symbols, or 0. */
static uint32_t read_symbols(struct lzd_slot_decoder *decoder, struct lzd_bit_reader *in,
                             uint16_t *symbol, uint32_t text_size) {
    uint32_t last = lzd_bits_get_gamma(in);
    if (last >= LZD_MIN(text_size, LZD_MAX_CHUNK_HALVES))
        return 0;
    if (lzd_bits_get(in, 1))
        decoder->has_table = lzd_huffman_get_table(in, LZD_SLOT_SYMBOLS, decoder->table);
    const uint16_t *table = decoder->table;
    const uint16_t *const tables[LZD_STREAMS] = {table, table, table, table};
    return decoder->has_table && lzd_streams_get(in, tables, symbol, last + 1) ? last + 1 : 0;
}

bool lzd_slots_decode(struct lzd_slot_decoder *decoder, struct lzd_window *window,
                      const uint8_t *payload, size_t payload_size, uint16_t *scratch,
                      uint32_t text_size) {
    struct lzd_bit_reader in = {payload, payload_size, 0};
    uint32_t count = read_symbols(decoder, &in, scratch, text_size);
    uint32_t limit = window->start[window->slots] + text_size;
    struct batch batch;
    for (uint32_t done = 0; done < count; done += batch.count) {
        batch.symbol = scratch + done;
        batch.count = LZD_MIN(count - done, BATCH);
        memcpy(batch.cursor, decoder->cursor, sizeof decoder->cursor);
        find_cursors(decoder->meaning, &batch, &in, window->slots);
        if (!find_offsets(decoder->meaning, &batch, window, limit))
            return false;
        copy_text(&batch, window);
        memcpy(decoder->cursor, batch.cursor + batch.count, sizeof decoder->cursor);
        window->slots += batch.count;
    }
    return window->start[window->slots] == limit && lzd_bits_bytes_used(&in) == payload_size;
}
