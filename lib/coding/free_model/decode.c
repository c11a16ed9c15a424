/* decode.c */
#include "coding/free_model/half.h"
#include "coding/free_model/mixer_avx2.h"

LZD_INLINE uint64_t decode_distance(struct lzd_walk *w, struct lzd_way way, unsigned token) {
    if (token >= LZD_TOKEN_RECENT)
        return token < LZD_TOKENS ? w->distance[token - LZD_TOKEN_RECENT] : 0;
    if (token == LZD_TOKEN_HISTORY_AGAIN)
        return w->far;
    if (token == LZD_TOKEN_GROUP) {
        unsigned first = lzd_code_byte(w, way, 1, w->tail, 0);
        unsigned key = first | lzd_code_byte(w, way, 2, w->tail >> 8 | (uint64_t)first << 56, 0)
                                   << 8;
        const struct lzd_slot_group *group = lzd_group_of(w, key);
        if (!group->count)
            return 0;
        return w->at - lzd_slot_member(w->store, group,
                                       group->count - lzd_code_place(w, way, key, group->count, 0));
    }
    uint64_t number = lzd_code_number(w, way, token - LZD_TOKEN_GAP, 0) + 1;
    if (token == LZD_TOKEN_GAP)
        return number > w->slots || number > w->ring_mask
                   ? 0
                   : w->at - w->ring[(w->slots - number) & w->ring_mask];
    return token == LZD_TOKEN_HISTORY ? w->at + number : number;
}

LZD_INLINE void copy_text(uint8_t *to, uint32_t distance, uint32_t length) {
    const uint8_t *from = to - distance;
    if (distance >= 16)
        for (uint32_t i = 0; i < length; i += 16)
            memcpy(to + i, from + i, 16);
    else
        for (uint32_t i = 0; i < length; i++)
            to[i] = from[i];
}

LZD_INLINE bool decode_slots(struct lzd_free_model *model, struct lzd_way way,
                             const struct lzd_history *history, uint8_t *text, uint32_t end) {
    struct lzd_walk walk = model->walk, *w = &walk;
    while (w->at < end) {
        unsigned token = lzd_code_token(w, way, 0);
        if (token == LZD_TOKEN_LITERAL) {
            unsigned byte = lzd_code_byte(w, way, 0, w->tail, 0);
            text[w->at] = (uint8_t)byte;
            lzd_pass_literal(w, way, byte);
            continue;
        }
        uint64_t wide = decode_distance(w, way, token);
        if (wide == 0 || wide > UINT32_MAX)
            return false;
        uint32_t distance = (uint32_t)wide, length = lzd_code_length(w, way, token, distance, 0);
        if (length > end - w->at)
            return false;
        if (distance <= w->at)
            copy_text(text + w->at, distance, length);
        else if (!history || !lzd_history_copy(history, distance - w->at, length, text + w->at))
            return false;
        lzd_pass_copy(w, way, token, distance, length);
    }
    model->walk = walk;
    return !w->coder.failed && w->coder.position >= w->coder.size;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static bool decode_avx2(struct lzd_free_model *model,
                                        const struct lzd_history *history, uint8_t *text,
                                        uint32_t end) {
    if (model->strength == LZD_MODEL_FULL)
        return decode_slots(model, (struct lzd_way){true, true, lzd_aging_mix_avx2}, history, text,
                            end);
    return decode_slots(model, (struct lzd_way){true, false, lzd_aging_mix_avx2}, history, text,
                        end);
}
#endif

static unsigned mix_portable(struct lzd_coder *coder, bool decoding, struct lzd_rows rows,
                             const struct lzd_contexts *contexts, unsigned symbol) {
    (void)decoding;
    return lzd_aging_mix_portable(coder, true, rows, contexts, symbol);
}

static bool decode_any(struct lzd_free_model *model, const struct lzd_history *history,
                       uint8_t *text, uint32_t end) {
#ifdef LZD_TARGET_AVX2
    if (model->cpu >= LZD_CPU_AVX2)
        return decode_avx2(model, history, text, end);
#endif
    return decode_slots(model,
                        (struct lzd_way){true, model->strength == LZD_MODEL_FULL, mix_portable},
                        history, text, end);
}

enum lzd_status lzd_free_model_decode(struct lzd_free_model *model, struct lzd_view payload,
                                      const struct lzd_history *history, uint8_t *text, uint32_t at,
                                      uint32_t size) {
    model->walk.coder = lzd_coder_reading(payload.data, payload.size);
    enum lzd_status status = lzd_open_walk(model, true, text, at, size);
    if (status != LZD_OK)
        return status;
    model->started = decode_any(model, history, text, at + size);
    return model->started ? LZD_OK : LZD_ERR_DAMAGED;
}
