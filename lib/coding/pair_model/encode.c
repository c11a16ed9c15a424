/* encode.c - takes the model over the halves of a chunk, and writes its payload */
#include "coding/entropy/mixer_avx2.h"
#include "coding/pair_model/half.h"
#include "coding/pair_model/pass.h"

/*
 * An encoder knows the halves to come, and fetches what they need in stages, so many halves ahead:
 * a factor's place, then its member, then its source. Each stage reads what the one before fetched.
 */
enum { PLACE_AHEAD = 8, MEMBER_AHEAD = 4, SOURCE_AHEAD = 2, CACHED_HALVES = 1 << 16 };

/* The factor that a later half repeats, if it is in a group already. */
LZD_INLINE bool is_grouped(const struct lzd_pass *pass, uint32_t half, uint32_t *factor) {
    *factor = pass->phrase[half] - LZD_FIRST_FACTOR;
    return *factor < pass->context.half / 2;
}

LZD_INLINE const struct lzd_group_member *member_of(const struct lzd_pass *pass, uint32_t half,
                                                    uint32_t factor) {
    const uint8_t *bytes = pass->text + pass->offset[half];
    return lzd_group_member(lzd_groups_find(pass->groups, bytes[0], bytes[1] & pass->second_mask),
                            pass->places[factor]);
}

LZD_INLINE void fetch_ahead(const struct lzd_pass *pass) {
    uint32_t now = pass->context.half, factor;
    if (is_grouped(pass, now + PLACE_AHEAD, &factor))
        lzd_prefetch(pass->places + factor);
    if (is_grouped(pass, now + MEMBER_AHEAD, &factor))
        lzd_prefetch(member_of(pass, now + MEMBER_AHEAD, factor));
    if (is_grouped(pass, now + SOURCE_AHEAD, &factor)) {
        uint32_t half = member_of(pass, now + SOURCE_AHEAD, factor)->source / 2;
        lzd_prefetch(pass->offset + half);
        lzd_prefetch(pass->firsts + half);
    }
}

LZD_INLINE bool encode_halves(struct lzd_pair_model *model, lzd_mixer *mix, uint32_t count) {
    const struct lzd_mode mode = {false, mix};
    struct lzd_pass pass = model->pass;
    for (uint32_t now = pass.context.half, end = now + count; now < end; now++) {
        if (now > CACHED_HALVES && end - now > PLACE_AHEAD)
            fetch_ahead(&pass);
        const uint8_t *bytes = pass.text + pass.offset[now];
        struct lzd_half half = {.phrase = pass.phrase[now],
                                .length = pass.offset[now + 1] - pass.offset[now],
                                .first = bytes[0],
                                .second = bytes[1] & pass.second_mask};
        lzd_code_half(&pass, mode, &half);
        if (!lzd_learn_half(&pass, mode, &half, bytes))
            return false;
    }
    model->pass.context = pass.context;
    model->pass.coder = pass.coder;
    return true;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static bool encode_avx2(struct lzd_pair_model *model, uint32_t count) {
    return encode_halves(model, lzd_mix_avx2, count);
}
#endif

static bool encode_any(struct lzd_pair_model *model, uint32_t count) {
#ifdef LZD_TARGET_AVX2
    if (model->cpu >= LZD_CPU_AVX2)
        return encode_avx2(model, count);
#endif
    return encode_halves(model, lzd_mix_portable, count);
}

enum lzd_status lzd_pair_model_encode(struct lzd_pair_model *model, const struct lzd_pairs *pairs,
                                      uint32_t count, uint8_t *out, size_t capacity, size_t *size) {
    struct lzd_pass *pass = &model->pass;
    pass->coder = lzd_coder_writing(out, capacity);
    pass->text = pairs->text;
    pass->offset = pairs->offset;
    pass->phrase = pairs->phrase;
    uint32_t text_before = pairs->offset[pass->context.half];
    uint32_t text_size = pairs->offset[pass->context.half + count];
    if (!lzd_open_pass(model, false, count, text_size) || !encode_any(model, count))
        return LZD_ERR_MEMORY;
    *size = lzd_coder_finish(&pass->coder);
    struct lzd_half_tally older = model->recent;
    model->recent =
        (struct lzd_half_tally){older.bytes / 2 + text_size - text_before, older.halves / 2 + count,
                                older.bits / 2 + (uint64_t)*size * 8};
    return pass->coder.failed ? LZD_ERR_OUTPUT_LIMIT : LZD_OK;
}
