/* decode.c - takes the model over a payload, and appends its halves to a window */
#include "coding/entropy/mixer_avx2.h"
#include "coding/pair_model/half.h"
#include "coding/pair_model/pass.h"

enum { COPY_STEP = 32 };

/* The source ends at or before `to`. Up to COPY_STEP bytes after the copy are overwritten. */
LZD_INLINE void copy_phrase(uint8_t *to, const uint8_t *from, uint32_t length) {
    for (uint32_t done = 0; done < length; done += COPY_STEP) {
        uint8_t piece[COPY_STEP];
        memcpy(piece, from + done, COPY_STEP);
        memcpy(to + done, piece, COPY_STEP);
    }
}

LZD_INLINE enum lzd_status decode_halves(struct lzd_pair_model *model, lzd_mixer *mix,
                                         struct lzd_window *window, uint32_t text_size) {
    const struct lzd_mode mode = {true, mix};
    struct lzd_pass pass = model->pass;
    uint8_t *text = window->text;
    uint32_t *offset = window->start + LZD_BYTE_SLOTS;
    for (uint32_t at = offset[pass.context.half], end = at + text_size; at < end;) {
        struct lzd_half half = {0};
        lzd_code_half(&pass, mode, &half);
        bool byte = half.kind == LZD_KIND_BYTE;
        const uint8_t *bytes = text + (byte ? half.first : half.from);
        half.length = byte ? 1 : lzd_source_length(&pass, half.source);
        if (half.length > end - at || pass.coder.failed)
            return LZD_ERR_DAMAGED;
        copy_phrase(text + at, bytes, half.length);
        at += half.length;
        offset[pass.context.half + 1] = at;
        if (!lzd_learn_half(&pass, mode, &half, bytes))
            return LZD_ERR_MEMORY;
    }
    model->pass.context = pass.context;
    window->slots = LZD_BYTE_SLOTS + pass.context.half;
    return pass.coder.position < pass.coder.size ? LZD_ERR_DAMAGED : LZD_OK;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static enum lzd_status decode_avx2(struct lzd_pair_model *model,
                                                   struct lzd_window *window, uint32_t text_size) {
    return decode_halves(model, lzd_mix_avx2, window, text_size);
}
#endif

enum lzd_status lzd_pair_model_decode(struct lzd_pair_model *model, struct lzd_window *window,
                                      const uint8_t *payload, size_t payload_size,
                                      uint32_t text_size) {
    model->pass.coder = lzd_coder_reading(payload, payload_size);
    model->pass.text = window->text;
    model->pass.offset = window->start + LZD_BYTE_SLOTS;
    uint32_t text_before = window->start[window->slots] - LZD_BYTE_SLOTS;
    if (!lzd_open_pass(model, true, text_size, text_before + text_size))
        return LZD_ERR_MEMORY;
#ifdef LZD_TARGET_AVX2
    if (model->cpu >= LZD_CPU_AVX2)
        return decode_avx2(model, window, text_size);
#endif
    return decode_halves(model, lzd_mix_portable, window, text_size);
}
