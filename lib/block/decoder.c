/*
 * decoder.c - hands each chunk to its coding, undoes its filter, and checks the result
 *
 * The window holds the text of chunks with pairs, as it was parsed. Where that is the original it
 * is handed out from there; other chunks are short, and are made in a buffer of their own. Memory
 * grows with the text, up to what the descriptor allows.
 */
#include "block/decoder.h"

#include "base/crc.h"
#include "coding/plain.h"
#include "filter/filter.h"

void lzd_block_decoder_release(struct lzd_block_decoder *decoder) {
    const struct lzd_allocator *allocator = decoder->allocator;
    lzd_release(allocator, decoder->slots);
    lzd_model_free(decoder->model);
    lzd_buffer_release(allocator, &decoder->text);
    lzd_buffer_release(allocator, &decoder->start);
    lzd_buffer_release(allocator, &decoder->phrase);
    lzd_buffer_release(allocator, &decoder->symbols);
    lzd_buffer_release(allocator, &decoder->plain);
    *decoder = (struct lzd_block_decoder){.allocator = allocator, .lister = decoder->lister};
}

void lzd_block_decoder_begin(struct lzd_block_decoder *decoder, struct lzd_descriptor descriptor,
                             uint64_t text_offset) {
    decoder->descriptor = descriptor;
    decoder->text_offset = text_offset;
    decoder->done = decoder->crc = 0;
    decoder->pair_coding = (enum lzd_coding)0;
    decoder->window.slots = LZD_BYTE_SLOTS;
}

uint64_t lzd_block_decoder_memory(struct lzd_descriptor descriptor) {
    enum { FIXED = 2 * (LZD_MAX_PAYLOAD + 44) };
    uint64_t window = (uint64_t)lzd_block_bound(descriptor) * (1 + sizeof(uint32_t));
    uint64_t model = descriptor.modelled ? lzd_model_memory(lzd_block_bound(descriptor)) : 0;
    return FIXED + model + window + window / 4; /* A growing array is held twice for a moment. */
}

bool lzd_block_decoder_fits(struct lzd_descriptor descriptor, uint64_t limit, uint64_t offset,
                            struct lzd_fault *fault) {
    uint64_t needed = lzd_block_decoder_memory(descriptor);
    if (limit == 0 || needed <= limit)
        return true;
    *fault = (struct lzd_fault){LZD_ERR_MEMORY_LIMIT, offset, needed, "its blocks are too large"};
    return false;
}

/* ---- The window ---- */

/* Make room for `more` items after the `used` ones, in an array that starts with the byte slots. */
static bool reserve_items(const struct lzd_block_decoder *decoder, struct lzd_buffer *array,
                          size_t item_size, size_t used, size_t more) {
    enum { SPARE = LZD_BYTE_SLOTS + LZD_TEXT_SLACK };
    size_t needed = used + more - LZD_BYTE_SLOTS;
    size_t wanted = lzd_planned_capacity(needed, lzd_block_bound(decoder->descriptor));
    return lzd_buffer_reserve(decoder->allocator, array, (needed + SPARE) * item_size,
                              (wanted + SPARE) * item_size, (used + 1) * item_size);
}

static bool reserve_window(struct lzd_block_decoder *decoder, uint32_t text_size) {
    struct lzd_window *window = &decoder->window;
    bool is_new = !window->start, wants_phrases = decoder->lister.on_factor != NULL;
    size_t text_used = is_new ? LZD_BYTE_SLOTS : window->start[window->slots];
    bool ok = reserve_items(decoder, &decoder->text, 1, text_used, text_size) &&
              (!wants_phrases || reserve_items(decoder, &decoder->phrase, sizeof(uint32_t),
                                               window->slots, text_size)) &&
              reserve_items(decoder, &decoder->start, sizeof(uint32_t), window->slots, text_size);
    *window = (struct lzd_window){decoder->text.data, decoder->start.data, decoder->phrase.data,
                                  window->slots};
    for (uint32_t slot = 0; ok && is_new && slot <= LZD_BYTE_SLOTS; slot++) {
        window->text[slot] = (uint8_t)slot;
        window->start[slot] = slot;
        if (wants_phrases)
            window->phrase[slot] = slot;
    }
    return ok;
}

/* ---- The codings ---- */

static enum lzd_status decode_slots(struct lzd_block_decoder *decoder, const uint8_t *payload,
                                    const struct lzd_chunk *chunk) {
    if (!decoder->slots) {
        if (!(decoder->slots = lzd_allocate(decoder->allocator, 1, sizeof *decoder->slots)))
            return LZD_ERR_MEMORY;
        lzd_slot_decoder_init(decoder->slots);
    }
    if (!decoder->pair_coding)
        lzd_slot_decoder_reset(decoder->slots);
    bool ok = lzd_slots_decode(decoder->slots, &decoder->window, payload, chunk->payload_size,
                               decoder->symbols.data, chunk->text_size);
    return ok ? LZD_OK : LZD_ERR_DAMAGED;
}

static enum lzd_status decode_modelled(struct lzd_block_decoder *decoder, const uint8_t *payload,
                                       const struct lzd_chunk *chunk) {
    if (!decoder->model) {
        if (!(decoder->model = lzd_model_new(decoder->allocator, lzd_cpu_best())))
            return LZD_ERR_MEMORY;
    } else if (!decoder->pair_coding) {
        lzd_model_reset(decoder->model);
    }
    return lzd_model_decode(decoder->model, &decoder->window, payload, chunk->payload_size,
                            chunk->text_size);
}

static enum lzd_status decode_pairs(struct lzd_block_decoder *decoder, const uint8_t *payload,
                                    const struct lzd_chunk *chunk, uint8_t **text) {
    if (!reserve_window(decoder, chunk->text_size))
        return LZD_ERR_MEMORY;
    *text = decoder->window.text + decoder->window.start[decoder->window.slots];
    enum lzd_status status = chunk->coding == LZD_CODING_SLOTS
                                 ? decode_slots(decoder, payload, chunk)
                                 : decode_modelled(decoder, payload, chunk);
    decoder->pair_coding = chunk->coding;
    return status;
}

static enum lzd_status decode_payload(struct lzd_block_decoder *decoder, const uint8_t *payload,
                                      const struct lzd_chunk *chunk, uint8_t **text) {
    size_t short_size = LZD_MIN(chunk->text_size, LZD_MAX_PLAIN_TEXT);
    if (!lzd_buffer_reserve(decoder->allocator, &decoder->plain, short_size + LZD_WORD, 0, 0) ||
        !lzd_buffer_reserve(decoder->allocator, &decoder->symbols, short_size * sizeof(uint16_t), 0,
                            0))
        return LZD_ERR_MEMORY;
    if (lzd_has_pairs(chunk->coding))
        return decode_pairs(decoder, payload, chunk, text);
    *text = decoder->plain.data;
    bool ok = chunk->payload_size == chunk->text_size;
    if (chunk->coding == LZD_CODING_HUFFMAN)
        ok = lzd_plain_decode(payload, chunk->payload_size, decoder->symbols.data, *text,
                              chunk->text_size);
    else if (ok)
        lzd_stored_decode(payload, chunk->text_size, *text);
    return ok ? LZD_OK : LZD_ERR_DAMAGED;
}

/* The rule that a chunk breaks by standing in this block, or NULL. */
static const char *misfit(const struct lzd_block_decoder *decoder, const struct lzd_chunk *chunk) {
    if (chunk->text_size > lzd_block_bound(decoder->descriptor) - decoder->done)
        return "a block is longer than its frame allows";
    if (chunk->coding == LZD_CODING_MODEL && !decoder->descriptor.modelled)
        return "a modelled chunk in a frame that allows none";
    if (lzd_has_pairs(chunk->coding) && decoder->pair_coding &&
        decoder->pair_coding != chunk->coding)
        return "two codings of pairs in one block";
    return NULL;
}

enum lzd_status lzd_block_decode(struct lzd_block_decoder *decoder, struct lzd_view bytes,
                                 struct lzd_view *text, const char **detail) {
    struct lzd_fields in = {.bytes = bytes.data, .size = bytes.size};
    const struct lzd_chunk head = lzd_chunk_read_head(&in, lzd_fields_byte(&in)), *chunk = &head;
    if ((*detail = misfit(decoder, chunk)) != NULL)
        return LZD_ERR_DAMAGED;
    const struct lzd_window *window = &decoder->window;
    uint32_t first_slot = window->slots;
    uint8_t *made = NULL;
    enum lzd_status status = decode_payload(decoder, bytes.data + in.at, chunk, &made);
    *detail = status == LZD_ERR_DAMAGED ? "a chunk cannot be decoded" : "";
    if (status != LZD_OK)
        return status;
    if (chunk->filter != LZD_FILTER_NONE) {
        struct lzd_filter filter = {.kind = (enum lzd_filter_kind)chunk->filter};
        lzd_filter_undo(filter, made, chunk->text_size, decoder->done, decoder->symbols.data);
        made = decoder->symbols.data;
    }
    decoder->crc = lzd_crc(decoder->crc, made, chunk->text_size);
    if (!lzd_is_sealed(bytes.data, bytes.size, decoder->crc)) {
        *detail = "a chunk fails its check";
        return LZD_ERR_DAMAGED;
    }
    if (decoder->lister.on_factor && window->slots > first_slot)
        lzd_lister_add(&decoder->lister, decoder->text_offset + decoder->done,
                       window->start + first_slot, window->phrase + first_slot,
                       window->slots - first_slot);
    decoder->done += chunk->text_size;
    *text = (struct lzd_view){made, chunk->text_size};
    return LZD_OK;
}
