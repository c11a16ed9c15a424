/* pair_decoder.c - keeps the window that both codings of pairs read from, growing with the text */
#include "block/pair_decoder.h"

void lzd_pair_decoder_release(struct lzd_pair_decoder *decoder,
                              const struct lzd_allocator *allocator) {
    lzd_release(allocator, decoder->slots);
    lzd_pair_model_free(decoder->model);
    lzd_buffer_release(allocator, &decoder->start);
    lzd_buffer_release(allocator, &decoder->symbols);
    *decoder = (struct lzd_pair_decoder){0};
}

bool lzd_pair_decoder_begin(struct lzd_pair_decoder *decoder, const struct lzd_allocator *allocator,
                            enum lzd_coding coding, uint32_t most_size) {
    decoder->coding = coding;
    decoder->most_size = most_size;
    decoder->window.slots = LZD_BYTE_SLOTS;
    if (coding == LZD_CODING_MODEL) {
        if (decoder->model)
            lzd_pair_model_reset(decoder->model);
        else
            decoder->model = lzd_pair_model_new(allocator, lzd_cpu_best());
        return decoder->model != NULL;
    }
    if (!decoder->slots) {
        if (!(decoder->slots = lzd_allocate(allocator, 1, sizeof *decoder->slots)))
            return false;
        lzd_slot_decoder_init(decoder->slots);
    }
    lzd_slot_decoder_reset(decoder->slots);
    return true;
}

static bool reserve_slots(struct lzd_pair_decoder *decoder, const struct lzd_allocator *allocator,
                          size_t more) {
    enum { SPARE = LZD_BYTE_SLOTS + LZD_TEXT_SLACK };
    size_t used = decoder->window.slots, needed = used + more - LZD_BYTE_SLOTS;
    size_t wanted = lzd_planned_capacity(needed, decoder->most_size);
    return lzd_buffer_reserve(allocator, &decoder->start, (needed + SPARE) * sizeof(uint32_t),
                              (wanted + SPARE) * sizeof(uint32_t), (used + 1) * sizeof(uint32_t));
}

enum lzd_status lzd_exact_decode(struct lzd_pair_decoder *decoder,
                                 const struct lzd_allocator *allocator, struct lzd_view payload,
                                 uint8_t *text, uint32_t size) {
    struct lzd_window *window = &decoder->window;
    if (!reserve_slots(decoder, allocator, size) ||
        !lzd_buffer_reserve(allocator, &decoder->symbols,
                            LZD_MIN(size, LZD_MAX_PLAIN_TEXT) * sizeof(uint16_t), 0, 0))
        return LZD_ERR_MEMORY;
    *window = (struct lzd_window){text, decoder->start.data, window->slots};
    for (uint32_t slot = 0; window->slots == LZD_BYTE_SLOTS && slot <= LZD_BYTE_SLOTS; slot++) {
        text[slot] = (uint8_t)slot;
        window->start[slot] = slot;
    }
    if (decoder->coding == LZD_CODING_MODEL)
        return lzd_pair_model_decode(decoder->model, window, payload.data, payload.size, size);
    return lzd_slots_decode(decoder->slots, window, payload.data, payload.size,
                            decoder->symbols.data, size)
               ? LZD_OK
               : LZD_ERR_DAMAGED;
}
