/*
 * decoder.c - hands each chunk to its coding, undoes its filter, and checks the result
 *
 * The window holds the text of parsed chunks, as it was parsed. Where that is the original it
 * is handed out from there; other chunks are short, and are made in a buffer of their own. Memory
 * grows with the text, up to what the descriptor allows.
 */
#include "block/decoder.h"

#include "coding/plain/plain.h"
#include "filter/filter.h"

void lzd_block_decoder_release(struct lzd_block_decoder *decoder) {
    const struct lzd_allocator *allocator = decoder->allocator;
    lzd_pair_decoder_release(&decoder->pairs, allocator);
    lzd_match_decoder_free(decoder->matches);
    lzd_match_model_free(decoder->match_model);
    lzd_buffer_release(allocator, &decoder->window);
    lzd_buffer_release(allocator, &decoder->plain);
    lzd_buffer_release(allocator, &decoder->scratch);
    lzd_bytes_release(allocator, &decoder->unlisted);
    *decoder = (struct lzd_block_decoder){.allocator = allocator, .lister = decoder->lister};
}

void lzd_block_decoder_begin(struct lzd_block_decoder *decoder, struct lzd_descriptor descriptor,
                             uint64_t text_offset) {
    decoder->descriptor = descriptor;
    decoder->text_offset = text_offset;
    decoder->done = decoder->crc = decoder->parsed = 0;
    decoder->coding = (enum lzd_coding)0;
    decoder->unlisted.size = 0;
}

/* ---- Memory ---- */

enum { LONG_BLOCK = 4 << 20, HALVES_AHEAD = 1 << 16 };

/* A growing array is held twice for a moment, the old one at most a quarter of the new. */
static uint64_t while_growing(uint64_t size) { return size + size / 4; }

/* The window, two records, and the buffers of one short chunk. */
static uint64_t text_memory(uint32_t size) {
    enum { FIXED = 2 * (LZD_MAX_PAYLOAD + 2 * LZD_TEXT_SLACK) + 8 * LZD_MAX_PLAIN_TEXT };
    return FIXED + while_growing(size);
}

static uint64_t match_memory(uint32_t size, bool modelled) {
    return lzd_match_decoder_memory(size) + (modelled ? lzd_match_model_memory(size, false) : 0);
}

static uint64_t pair_memory(uint32_t halves, bool modelled) {
    return while_growing((uint64_t)halves * sizeof(uint32_t)) +
           (modelled ? lzd_pair_model_memory(halves, false) : 0);
}

static uint64_t memory_for(struct lzd_descriptor descriptor, uint32_t halves) {
    uint32_t bound = lzd_block_bound(descriptor);
    uint64_t as_matches = match_memory(bound, descriptor.modelled);
    uint64_t as_pairs =
        descriptor.lacks_pairs ? 0 : pair_memory(LZD_MIN(halves, bound), descriptor.modelled);
    return text_memory(bound) +
           (bound < LONG_BLOCK ? as_matches + as_pairs : LZD_MAX(as_matches, as_pairs));
}

uint64_t lzd_block_decoder_memory(struct lzd_descriptor descriptor) {
    return memory_for(descriptor, lzd_block_bound(descriptor));
}

uint64_t lzd_block_decoder_need(struct lzd_descriptor descriptor) {
    uint32_t bound = lzd_block_bound(descriptor);
    return memory_for(descriptor,
                      bound < LONG_BLOCK ? bound : lzd_enough_halves(bound) + 3 * HALVES_AHEAD);
}

uint64_t lzd_block_decoder_use(const struct lzd_block_decoder *decoder, enum lzd_coding coding,
                               uint32_t size) {
    if (!lzd_is_parsed(coding))
        return text_memory(0);
    if (!lzd_has_pairs(coding))
        return text_memory(size) + match_memory(size, lzd_is_modelled(coding));
    uint32_t halves =
        (lzd_has_pairs(decoder->coding) ? decoder->pairs.window.slots : 0) + HALVES_AHEAD;
    return text_memory(size) + pair_memory(LZD_MIN(halves, size), lzd_is_modelled(coding));
}

/* ---- The codings ---- */

/* Pairs and matches each keep arrays that grow with a block. A long one keeps one set. */
static void release_other_arrays(struct lzd_block_decoder *decoder, enum lzd_coding coding) {
    if (lzd_block_bound(decoder->descriptor) < LONG_BLOCK)
        return;
    if (lzd_has_pairs(coding)) {
        lzd_match_decoder_free(decoder->matches);
        decoder->matches = NULL;
        lzd_match_model_free(decoder->match_model);
        decoder->match_model = NULL;
    } else {
        lzd_pair_decoder_release(&decoder->pairs, decoder->allocator);
    }
}

/* False if memory runs out. */
static bool begin_parsed(struct lzd_block_decoder *decoder, enum lzd_coding coding) {
    const struct lzd_allocator *allocator = decoder->allocator;
    uint32_t bound = lzd_block_bound(decoder->descriptor);
    decoder->coding = coding;
    release_other_arrays(decoder, coding);
    if (lzd_has_pairs(coding))
        return lzd_pair_decoder_begin(&decoder->pairs, allocator, coding, bound);
    if (coding == LZD_CODING_FREE) {
        if (!decoder->matches &&
            !(decoder->matches = lzd_match_decoder_new(allocator, lzd_cpu_best())))
            return false;
        lzd_match_decoder_begin(decoder->matches, decoder->codes, bound);
        return true;
    }
    if (!decoder->match_model &&
        !(decoder->match_model = lzd_match_model_new(allocator, lzd_cpu_best())))
        return false;
    lzd_match_model_begin(decoder->match_model, bound, LZD_MODEL_LIGHT);
    return true;
}

static bool reserve_window(struct lzd_block_decoder *decoder, uint32_t more) {
    enum { SPARE = LZD_BYTE_SLOTS + LZD_TEXT_SLACK };
    size_t needed = (size_t)decoder->parsed + more;
    size_t wanted = lzd_planned_capacity(needed, lzd_block_bound(decoder->descriptor));
    return lzd_buffer_reserve(decoder->allocator, &decoder->window, needed + SPARE, wanted + SPARE,
                              LZD_BYTE_SLOTS + decoder->parsed);
}

static enum lzd_status decode_parsed(struct lzd_block_decoder *decoder, enum lzd_coding coding,
                                     struct lzd_view payload, uint32_t size, const uint8_t **made) {
    if ((!decoder->coding && !begin_parsed(decoder, coding)) || !reserve_window(decoder, size))
        return LZD_ERR_MEMORY;
    uint8_t *text = (uint8_t *)decoder->window.data + LZD_BYTE_SLOTS;
    uint32_t at = decoder->parsed;
    *made = text + at;
    decoder->parsed += size;
    if (coding == LZD_CODING_FREE)
        return lzd_match_decode(decoder->matches, payload, &decoder->history, text, size);
    if (coding == LZD_CODING_FREE_MODEL)
        return lzd_match_model_decode(decoder->match_model, payload, &decoder->history, text, at,
                                      size);
    return lzd_exact_decode(&decoder->pairs, decoder->allocator, payload, decoder->window.data,
                            size);
}

static enum lzd_status decode_plain(struct lzd_block_decoder *decoder, enum lzd_coding coding,
                                    struct lzd_view payload, uint32_t size, const uint8_t **made) {
    if (!lzd_buffer_reserve(decoder->allocator, &decoder->plain, size + LZD_WORD, 0, 0) ||
        !lzd_buffer_reserve(decoder->allocator, &decoder->scratch, size * sizeof(uint16_t), 0, 0))
        return LZD_ERR_MEMORY;
    uint8_t *text = decoder->plain.data;
    *made = text;
    bool ok = payload.size == size;
    if (coding == LZD_CODING_HUFFMAN)
        ok = lzd_plain_decode(payload.data, payload.size, decoder->scratch.data, text, size);
    else if (ok)
        lzd_stored_decode(payload.data, size, text);
    return ok ? LZD_OK : LZD_ERR_DAMAGED;
}

static enum lzd_status decode_payload(struct lzd_block_decoder *decoder,
                                      const struct lzd_chunk *chunk, const uint8_t *bytes,
                                      const uint8_t **made) {
    struct lzd_fields in = {.bytes = bytes, .size = chunk->payload_size};
    struct lzd_filter filter = lzd_filter_read((enum lzd_filter_kind)chunk->filter, &in);
    if (in.status != LZD_OK)
        return LZD_ERR_DAMAGED;
    struct lzd_view payload = {bytes + in.at, in.size - in.at};
    uint32_t size = chunk->text_size;
    enum lzd_status status = lzd_is_parsed(chunk->coding)
                                 ? decode_parsed(decoder, chunk->coding, payload, size, made)
                                 : decode_plain(decoder, chunk->coding, payload, size, made);
    if (status != LZD_OK || filter.kind == LZD_FILTER_NONE)
        return status;
    if (!lzd_buffer_reserve(decoder->allocator, &decoder->scratch, size + LZD_WORD, 0, 0))
        return LZD_ERR_MEMORY;
    lzd_filter_undo(filter, *made, size, decoder->done, decoder->scratch.data);
    *made = decoder->scratch.data;
    return LZD_OK;
}

/* ---- Factors ---- */

enum lzd_status lzd_block_decoder_end(struct lzd_block_decoder *decoder) {
    struct lzd_view text = lzd_bytes_view(&decoder->unlisted);
    decoder->unlisted.size = 0;
    return lzd_list_factors(decoder->lister, decoder->allocator, decoder->text_offset, text);
}

/* ---- A chunk ---- */

struct lzd_view lzd_block_decoder_window(const struct lzd_block_decoder *decoder) {
    const uint8_t *start = decoder->window.data;
    return (struct lzd_view){start ? start + LZD_BYTE_SLOTS : NULL, decoder->parsed};
}

/* The rule that a chunk breaks by standing in this block, or NULL. */
static const char *misfit(const struct lzd_block_decoder *decoder, const struct lzd_chunk *chunk) {
    if (chunk->text_size > lzd_block_bound(decoder->descriptor) - decoder->done)
        return "a block is longer than its frame allows";
    if (lzd_is_modelled(chunk->coding) && !decoder->descriptor.modelled)
        return "a modelled chunk in a frame that allows none";
    if (lzd_has_pairs(chunk->coding) && decoder->descriptor.lacks_pairs)
        return "a chunk with pairs in a frame that allows none";
    if (lzd_is_parsed(chunk->coding) && decoder->coding && decoder->coding != chunk->coding)
        return "two parsed codings in one block";
    return NULL;
}

enum lzd_status lzd_block_decode(struct lzd_block_decoder *decoder, struct lzd_view bytes,
                                 struct lzd_view *text, const char **detail) {
    struct lzd_fields in = {.bytes = bytes.data, .size = bytes.size};
    const struct lzd_chunk chunk = lzd_chunk_read_head(&in, lzd_fields_byte(&in));
    if ((*detail = misfit(decoder, &chunk)) != NULL)
        return LZD_ERR_DAMAGED;
    struct lzd_view made = {NULL, chunk.text_size};
    enum lzd_status status = decode_payload(decoder, &chunk, bytes.data + in.at, &made.data);
    *detail = status == LZD_ERR_DAMAGED ? "a chunk cannot be decoded" : "";
    if (status != LZD_OK)
        return status;
    *text = made;
    decoder->crc = lzd_crc(decoder->crc, made.data, made.size);
    if (!lzd_is_sealed(bytes.data, bytes.size, decoder->crc)) {
        *detail = "a chunk fails its check";
        return LZD_ERR_DAMAGED;
    }
    if (decoder->lister.on_factor && !lzd_bytes_append(decoder->allocator, &decoder->unlisted, made,
                                                       lzd_block_bound(decoder->descriptor)))
        return LZD_ERR_MEMORY;
    decoder->done += chunk.text_size;
    return LZD_OK;
}

void lzd_block_decoder_excuse(struct lzd_block_decoder *decoder, struct lzd_view bytes,
                              uint32_t text_size) {
    decoder->crc = lzd_crc_before(lzd_seal_of(bytes.data, bytes.size), bytes.data,
                                  bytes.size - LZD_CHECK_SIZE);
    decoder->done += text_size;
}
