/*
 * encoder.c - follows the estimate's verdicts through a block, and takes back pairs that lost
 *
 *     text       | pairs | pairs | plain | x86 pairs | pairs |
 *     chunks     |   .   .   .   |   .   |     .     |  .  . |
 *     parsed     | pairs   pairs   x86 pairs   pairs |
 *
 * The dictionary knows only the text of chunks with pairs. That text is filtered and moved down in
 * place, over plain segments that have been written already. Unfiltered neighbours are parsed as
 * one run, so the parse of an ordinary block is that of its whole text.
 *
 * No later chunk needs the block's last chunks of pairs, so at the end any number of them can be
 * written without pairs instead. This bounds the size of an archive, whatever the estimate thought.
 */
#include "block/encoder.h"

#include "block/chunk.h"
#include "block/estimate.h"
#include "coding/plain.h"

enum {
    MOST_REGION_TEXT = 512 << 10,
    CHUNK_HALVES = 1 << 14,
    ALWAYS_ALLOWED_HALVES = 1 << 20,
    LIKELY_CODE_SIZE = 24 /* the bytes that a small Huffman code takes to describe */
};
_Static_assert((int)LZD_SEGMENT <= (int)LZD_MAX_PLAIN_TEXT, "a segment fits a plain chunk");
_Static_assert((int)LZD_SEGMENT <= (int)LZD_MAX_CHUNK_HALVES, "and a chunk of pairs");

struct chunk {
    enum lzd_coding coding;
    struct lzd_verdict verdict;
    const uint8_t *text; /* after the filter */
    uint32_t size;
    uint32_t crc_before, crc; /* of the block's original text */
    size_t record_at, record_size;
};

void lzd_block_encoder_init(struct lzd_block_encoder *encoder,
                            const struct lzd_allocator *allocator,
                            const struct lzd_block_settings *settings,
                            const atomic_bool *stopping) {
    *encoder = (struct lzd_block_encoder){
        .allocator = allocator,
        .stopping = stopping,
        .always_modelled = settings->pair_coding == LZD_CODING_MODEL,
        .in_haste = settings->in_haste,
        .strength = settings->strength,
        .records_size = (size_t)settings->block_size / 4 * 5,
        .most_halves = LZD_MAX(settings->block_size / 10 * 3, ALWAYS_ALLOWED_HALVES),
        .slots.cpu = settings->parse.cpu};
    lzd_region_init(&encoder->region, allocator);
    lzd_parser_init(&encoder->parser, &encoder->region.allocator, &settings->parse);
}

void lzd_block_encoder_release(struct lzd_block_encoder *encoder) {
    lzd_parser_release(&encoder->parser);
    lzd_model_free(encoder->model);
    lzd_region_release(&encoder->region);
    lzd_slot_encoder_release(&encoder->slots, encoder->allocator);
    lzd_buffer_release(encoder->allocator, &encoder->verdicts);
    lzd_buffer_release(encoder->allocator, &encoder->symbols);
    lzd_bytes_release(encoder->allocator, &encoder->notes);
}

/* Room for the parser's and the model's tables, or 0 for a text too short or too long to gain. */
static size_t region_size(uint32_t text_size) {
    enum { LEAST_TEXT = 8 << 10, BYTES_PER_BYTE = 14, STEP = 2 << 20 };
    if (text_size < LEAST_TEXT || text_size > MOST_REGION_TEXT)
        return 0;
    return ((size_t)text_size * BYTES_PER_BYTE + STEP / 4) / STEP * STEP + STEP;
}

uint64_t lzd_block_encoder_memory(const struct lzd_block_settings *settings) {
    uint64_t slots = settings->block_size + lzd_slots_bound(LZD_MAX_CHUNK_HALVES) * 4;
    bool may_model = settings->pair_coding == LZD_CODING_MODEL || settings->live;
    uint64_t model = lzd_model_memory(may_model ? settings->block_size : settings->short_text);
    return lzd_parser_memory(&settings->parse, settings->block_size) + slots + model +
           region_size(LZD_MIN(settings->block_size, MOST_REGION_TEXT));
}

/* ---- Records ---- */

/* Where to put a payload of at most `bound` bytes, so that finish_record can put a head first. */
static uint8_t *payload_room(const struct lzd_block_encoder *encoder, struct lzd_bytes *records,
                             size_t bound) {
    uint8_t *room =
        lzd_bytes_room(encoder->allocator, records, LZD_MAX_CHUNK_HEAD + bound + LZD_CHECK_SIZE,
                       encoder->records_size);
    return room ? room + LZD_MAX_CHUNK_HEAD : NULL;
}

static void finish_record(struct lzd_bytes *records, struct chunk *chunk, size_t payload_size) {
    struct lzd_chunk head = {chunk->coding, chunk->verdict.filter, chunk->size, payload_size};
    uint8_t *bytes = lzd_bytes_data(records) + records->size;
    size_t head_size = lzd_chunk_write_head(&head, bytes);
    memmove(bytes + head_size, bytes + LZD_MAX_CHUNK_HEAD, payload_size);
    lzd_seal(bytes, head_size + payload_size, chunk->crc);
    chunk->record_at = records->size;
    chunk->record_size = head_size + payload_size + LZD_CHECK_SIZE;
    records->size += chunk->record_size;
}

static bool write_plain(struct lzd_block_encoder *encoder, struct lzd_bytes *records,
                        struct chunk *chunk) {
    uint8_t *payload = payload_room(encoder, records, chunk->size + LZD_PLAIN_MARGIN);
    if (!payload || !lzd_buffer_reserve(encoder->allocator, &encoder->symbols,
                                        chunk->size * sizeof(uint16_t), 0, 0))
        return false;
    size_t size = chunk->verdict.is_noise
                      ? 0
                      : lzd_plain_encode(chunk->text, chunk->size, encoder->symbols.data, payload);
    chunk->coding = size ? LZD_CODING_HUFFMAN : LZD_CODING_STORED;
    if (!size)
        lzd_stored_encode(chunk->text, chunk->size, payload);
    finish_record(records, chunk, size ? size : chunk->size);
    return true;
}

/* Write the parser's halves from `first` on. */
static enum lzd_status write_pairs(struct lzd_block_encoder *encoder, const struct lzd_block *block,
                                   struct chunk *chunk, uint32_t first) {
    const struct lzd_pairs *pairs = &encoder->parser.pairs;
    uint32_t count = pairs->halves - first;
    bool is_modelled = block->modelled;
    size_t bound = is_modelled ? lzd_model_bound(count) : lzd_slots_bound(count), size = 0;
    uint8_t *payload = payload_room(encoder, block->records, bound);
    if (!payload)
        return LZD_ERR_MEMORY;
    enum lzd_status status =
        is_modelled
            ? lzd_model_encode(encoder->model, pairs, count, payload, bound, &size)
            : lzd_slots_encode(&encoder->slots, encoder->allocator, pairs, first, payload, &size);
    if (status != LZD_OK)
        return status;
    chunk->coding = is_modelled ? LZD_CODING_MODEL : LZD_CODING_SLOTS;
    finish_record(block->records, chunk, size);
    if (encoder->lister.on_factor)
        lzd_lister_add(&encoder->lister, block->text_offset + block->done, pairs->offset + first,
                       pairs->phrase + first, count);
    return LZD_OK;
}

/* ---- Segments and runs ---- */

static struct chunk next_chunk(const struct lzd_block *block, struct lzd_verdict verdict,
                               const uint8_t *text, uint32_t size) {
    return (struct chunk){.verdict = verdict,
                          .text = text,
                          .size = size,
                          .crc_before = block->crc,
                          .crc = lzd_crc(block->crc, text, size)};
}

static enum lzd_status note_chunk(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                  const struct chunk *chunk) {
    block->done += chunk->size;
    block->crc = chunk->crc;
    struct lzd_view note = {(const uint8_t *)chunk, sizeof *chunk};
    if (!lzd_bytes_append(encoder->allocator, &encoder->notes, note, 0))
        return LZD_ERR_MEMORY;
    return *encoder->stopping ? LZD_ERR_USAGE : LZD_OK; /* Nobody is left to see the error. */
}

/* Hand the next `size` bytes to the parser, and return where they then stand. */
static uint8_t *extend_pair_text(struct lzd_block_encoder *encoder, const struct lzd_block *block,
                                 uint32_t size) {
    struct lzd_pairs *pairs = &encoder->parser.pairs;
    uint8_t *text = block->text + pairs->size;
    if (pairs->size != block->done)
        memmove(text, block->text + block->done, size);
    pairs->size += size;
    return text;
}

/* At the levels that always use the model, it prices the lookahead parse. */
static enum lzd_status parse_halves(struct lzd_block_encoder *encoder, uint32_t count) {
    if (encoder->always_modelled)
        lzd_model_advise(encoder->model, &encoder->parser.options.lookahead);
    return lzd_parser_run(&encoder->parser, count);
}

/* So many halves are too short to pay, and would take memory out of all proportion. */
static bool has_enough_halves(const struct lzd_block_encoder *encoder) {
    return encoder->parser.pairs.halves >= encoder->most_halves && !encoder->lister.on_factor;
}

/* A segment that has a filter, or no pairs, is one chunk. */
static enum lzd_status encode_segment(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                      struct lzd_verdict verdict, uint32_t size) {
    verdict.wants_pairs = verdict.wants_pairs && !has_enough_halves(encoder);
    uint8_t *text =
        verdict.wants_pairs ? extend_pair_text(encoder, block, size) : block->text + block->done;
    struct chunk chunk = next_chunk(block, verdict, text, size);
    if (!lzd_buffer_reserve(encoder->allocator, &encoder->symbols, size * sizeof(uint16_t), 0, 0))
        return LZD_ERR_MEMORY;
    lzd_filter_apply((struct lzd_filter){.kind = verdict.filter}, text, size, block->done,
                     encoder->symbols.data);
    enum lzd_status status;
    if (verdict.wants_pairs) {
        uint32_t first = encoder->parser.pairs.halves;
        status = parse_halves(encoder, size);
        if (status == LZD_OK)
            status = write_pairs(encoder, block, &chunk, first);
    } else {
        status = write_plain(encoder, block->records, &chunk) ? LZD_OK : LZD_ERR_MEMORY;
    }
    return status == LZD_OK ? note_chunk(encoder, block, &chunk) : status;
}

static enum lzd_status give_up_run(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                   const uint8_t *text, uint32_t size) {
    enum lzd_status status = LZD_OK;
    for (uint32_t at = 0; at < size && status == LZD_OK; at += LZD_SEGMENT) {
        struct chunk chunk =
            next_chunk(block, (struct lzd_verdict){0}, text + at, LZD_MIN(size - at, LZD_SEGMENT));
        status = write_plain(encoder, block->records, &chunk) ? note_chunk(encoder, block, &chunk)
                                                              : LZD_ERR_MEMORY;
    }
    return status;
}

/* Unfiltered segments with pairs are cut into chunks by their number of halves. */
static enum lzd_status encode_run(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                  const struct lzd_verdict *verdicts, uint32_t size) {
    struct lzd_parser *parser = &encoder->parser;
    const uint8_t *text = extend_pair_text(encoder, block, size);
    enum lzd_status status = LZD_OK;
    for (uint32_t at = 0; at < size && status == LZD_OK;) {
        if (has_enough_halves(encoder))
            return give_up_run(encoder, block, text + at, size - at);
        uint32_t first = parser->pairs.halves, from = lzd_parser_covered(parser);
        if ((status = parse_halves(encoder, CHUNK_HALVES)) != LZD_OK)
            break;
        uint32_t length = lzd_parser_covered(parser) - from;
        struct lzd_verdict verdict = verdicts[(at + length / 2) / LZD_SEGMENT];
        struct chunk chunk = next_chunk(block, verdict, text + at, length);
        if ((status = write_pairs(encoder, block, &chunk, first)) == LZD_OK)
            status = note_chunk(encoder, block, &chunk);
        at += length;
    }
    return status;
}

static bool is_part_of_run(struct lzd_verdict verdict) {
    return verdict.wants_pairs && verdict.filter == LZD_FILTER_NONE;
}

static bool begin_model(struct lzd_block_encoder *encoder, uint32_t size) {
    if (encoder->model) {
        lzd_model_reset(encoder->model);
        return true;
    }
    if (region_size(size) && !lzd_region_open(&encoder->region, region_size(size)))
        return false;
    encoder->model = lzd_model_new(&encoder->region.allocator, encoder->parser.options.cpu);
    if (encoder->model)
        lzd_model_set_strength(encoder->model, encoder->strength);
    return encoder->model != NULL;
}

static enum lzd_status begin_pairs(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                   const struct lzd_verdict *verdicts, uint32_t size) {
    size_t expected = 0;
    for (size_t i = 0; i < lzd_segments(size); i++)
        expected += verdicts[i].wants_pairs ? LZD_SEGMENT : 0;
    if (block->has_pairs || expected == 0)
        return LZD_OK;
    block->has_pairs = true;
    if (!block->modelled)
        lzd_slot_encoder_reset(&encoder->slots);
    else if (!begin_model(encoder, size))
        return LZD_ERR_MEMORY;
    return lzd_parser_begin(&encoder->parser, block->text, (uint32_t)LZD_MIN(expected, size));
}

static enum lzd_status follow_verdicts(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                       const struct lzd_verdict *verdicts, uint32_t size) {
    enum lzd_status status = begin_pairs(encoder, block, verdicts, size);
    for (size_t i = 0, end; i < lzd_segments(size) && status == LZD_OK; i = end) {
        end = i + 1;
        while (end < lzd_segments(size) && is_part_of_run(verdicts[i]) &&
               is_part_of_run(verdicts[end]))
            end++;
        uint32_t length = (uint32_t)(LZD_MIN(size, end * LZD_SEGMENT) - i * LZD_SEGMENT);
        status = is_part_of_run(verdicts[i]) ? encode_run(encoder, block, &verdicts[i], length)
                                             : encode_segment(encoder, block, verdicts[i], length);
    }
    return status;
}

/* ---- Taking back pairs ---- */

/* The first of the chunks that would save most without their pairs, or `count`. */
static size_t first_loser(const struct chunk *chunks, size_t count) {
    size_t first = count;
    int64_t saving = 0, best = 0;
    for (size_t i = count; i-- > 0;) {
        const struct chunk *chunk = &chunks[i];
        if (!lzd_has_pairs(chunk->coding))
            continue;
        uint64_t cost = LZD_MAX(chunk->verdict.plain_cost, LZD_COST_ONE / 4);
        uint64_t coded = chunk->size * cost / LZD_COST_ONE / 8 + LIKELY_CODE_SIZE;
        saving += (int64_t)chunk->record_size -
                  (int64_t)(LZD_MIN(coded, chunk->size) + LZD_MAX_CHUNK_HEAD + LZD_CHECK_SIZE);
        if (saving > best) {
            best = saving;
            first = i;
        }
    }
    return first;
}

static bool rewrite_plain(struct lzd_block_encoder *encoder, struct lzd_bytes *records,
                          const struct chunk *chunk) {
    struct chunk part = *chunk;
    part.crc = chunk->crc_before;
    for (uint32_t at = 0; at < chunk->size; at += part.size) {
        part.text = chunk->text + at;
        part.size = LZD_MIN(chunk->size - at, LZD_SEGMENT);
        part.crc =
            at + part.size == chunk->size ? chunk->crc : lzd_crc(part.crc, part.text, part.size);
        if (!write_plain(encoder, records, &part))
            return false;
    }
    return true;
}

static bool take_back_pairs(struct lzd_block_encoder *encoder, struct lzd_bytes *records) {
    const struct chunk *chunks = encoder->notes.buffer.data;
    size_t count = encoder->notes.size / sizeof *chunks, first = first_loser(chunks, count);
    if (first == count)
        return true;
    size_t replaced = records->size - chunks[first].record_at;
    struct lzd_bytes other = {0};
    bool ok = lzd_bytes_room(encoder->allocator, &other, replaced, 0) != NULL;
    for (const struct chunk *chunk = chunks + first; chunk < chunks + count && ok; chunk++) {
        struct lzd_view same = {lzd_bytes_data(records) + chunk->record_at, chunk->record_size};
        ok = lzd_has_pairs(chunk->coding) ? rewrite_plain(encoder, &other, chunk)
                                          : lzd_bytes_append(encoder->allocator, &other, same, 0);
    }
    if (ok && other.size < replaced) {
        records->size = chunks[first].record_at;
        ok = lzd_bytes_append(encoder->allocator, records, lzd_bytes_view(&other), 0);
    }
    lzd_bytes_release(encoder->allocator, &other);
    return ok;
}

/* On text of few letters, such as DNA, the full model finds what the estimate's sample cannot. */
static void claim_for_model(struct lzd_verdict *verdicts, size_t segments) {
    enum { FEW_LETTERS_COST = 5 * LZD_COST_ONE };
    for (struct lzd_verdict *verdict = verdicts; verdict < verdicts + segments; verdict++)
        if (verdict->filter == LZD_FILTER_NONE && verdict->plain_cost <= FEW_LETTERS_COST)
            verdict->wants_pairs = true;
}

enum lzd_status lzd_block_encode(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                 uint32_t size, bool is_last) {
    uint32_t piece = size - block->done;
    size_t segments = lzd_segments(piece);
    if (!lzd_buffer_reserve(encoder->allocator, &encoder->verdicts,
                            segments * sizeof(struct lzd_verdict), 0, 0))
        return LZD_ERR_MEMORY;
    struct lzd_verdict *verdicts = encoder->verdicts.data;
    bool parse_all = encoder->lister.on_factor != NULL;
    for (size_t i = 0; parse_all && i < segments; i++)
        verdicts[i] = (struct lzd_verdict){.wants_pairs = true};
    if (!parse_all && !lzd_estimate(encoder->allocator, block->text + block->done, piece,
                                    encoder->in_haste, verdicts))
        return LZD_ERR_MEMORY;

    if (encoder->strength == LZD_MODEL_FULL)
        claim_for_model(verdicts, segments);

    encoder->notes.size = 0;
    enum lzd_status status = follow_verdicts(encoder, block, verdicts, piece);
    if (status != LZD_OK || !is_last)
        return status;
    lzd_lister_end_block(&encoder->lister);
    return parse_all || take_back_pairs(encoder, block->records) ? LZD_OK : LZD_ERR_MEMORY;
}
