/* decode.c - takes the model over a payload, and spells its slots into the block's text */
#include "coding/entropy/aging_mixer_avx2.h"
#include "coding/match_model/match.h"

enum { COPY_STEP = 16, NO_DISTANCE = 0 };

/* Where a chunk goes, and what it may copy from. */
struct target {
    uint8_t *text;
    uint32_t end;
    const struct lzd_history *history;
};

LZD_INLINE uint32_t decode_member(struct lzd_walk *walk, struct lzd_way way, uint8_t *text) {
    uint32_t at = walk->at;
    for (uint32_t i = 0; i < 2; i++)
        text[at + i] = (uint8_t)lzd_code_byte(walk, way, LZD_ROLE_FIRST + i, at + i, 0);
    uint32_t key = lzd_key_at(text + at);
    const struct lzd_slot_group *group = lzd_group_of(&walk->slots, key);
    if (group->count == 0)
        return NO_DISTANCE;
    uint32_t rank = lzd_code_group_rank(walk, way, key, group->count, 0);
    return at - lzd_member_at(&walk->slots, group, group->count - rank);
}

/* NO_DISTANCE, or more than 32 bits, if the payload names what does not exist. */
LZD_INLINE uint64_t decode_distance(struct lzd_walk *walk, struct lzd_way way, unsigned token,
                                    uint8_t *text) {
    if (token >= LZD_TOKEN_RECENT)
        return walk->recent[token - LZD_TOKEN_RECENT].distance;
    if (token == LZD_TOKEN_GROUP)
        return way.full ? decode_member(walk, way, text) : NO_DISTANCE;
    uint64_t number = lzd_code_number(walk, way, token - LZD_TOKEN_GAP, 0);
    if (token == LZD_TOKEN_GAP)
        return number < LZD_MIN(walk->slots.count, walk->slots.ring_mask)
                   ? walk->at - lzd_slot_back(&walk->slots, (uint32_t)number + 1)
                   : NO_DISTANCE;
    if (token == LZD_TOKEN_SHIFT)
        return walk->far_distance + (number % 2 ? ~(number / 2) : number / 2);
    return number + 1 + (token == LZD_TOKEN_HISTORY ? walk->at : 0);
}

/* Up to COPY_STEP bytes after the copy are overwritten. */
LZD_INLINE void copy_text(uint8_t *to, struct lzd_copy copy) {
    const uint8_t *from = to - copy.distance;
    const uint8_t *end = to + copy.length;
    /* An overlap repeats itself, so each step can double the distance. */
    for (size_t distance = copy.distance; distance < COPY_STEP && to < end; distance *= 2) {
        uint8_t piece[COPY_STEP];
        memcpy(to, memcpy(piece, from, COPY_STEP), COPY_STEP);
        to += distance;
    }
    for (; to < end; to += COPY_STEP, from += COPY_STEP)
        memcpy(to, from, COPY_STEP);
}

LZD_INLINE bool decode_copy(struct lzd_walk *walk, struct lzd_way way, unsigned token,
                            struct target target) {
    uint64_t distance = decode_distance(walk, way, token, target.text);
    if (distance == NO_DISTANCE || distance > UINT32_MAX)
        return false;
    struct lzd_copy copy = {(uint32_t)distance, LZD_MIN_LENGTH};
    uint64_t length = lzd_code_length(walk, way, token, copy);
    if (length > target.end - walk->at)
        return false;
    copy.length = (uint32_t)length;
    uint8_t *to = target.text + walk->at;
    if (LZD_LIKELY(distance <= walk->at))
        copy_text(to, copy);
    else if (!target.history ||
             !lzd_history_copy(target.history, distance - walk->at, copy.length, to))
        return false;
    lzd_pass_copy(walk, way, token, copy);
    return true;
}

LZD_INLINE bool decode_slots(struct lzd_match_model *model, struct lzd_way way,
                             struct target target) {
    struct lzd_walk walk = model->walk;
    while (walk.at < target.end) {
        unsigned token = lzd_code_token(&walk, way, 0);
        if (token == LZD_TOKEN_LITERAL) {
            target.text[walk.at] = (uint8_t)lzd_code_literal(&walk, way, 0);
            lzd_pass_literal(&walk, way);
        } else if (!decode_copy(&walk, way, token, target)) {
            return false;
        }
    }
    model->walk = walk;
    return !walk.coder.failed && walk.coder.position >= walk.coder.size;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static bool decode_avx2(struct lzd_match_model *model, struct target target) {
    if (model->strength == LZD_MODEL_FULL)
        return decode_slots(model, (struct lzd_way){true, true, lzd_aging_mix_avx2}, target);
    return decode_slots(model, (struct lzd_way){true, false, lzd_aging_mix_avx2}, target);
}
#endif

static bool decode_any(struct lzd_match_model *model, struct target target) {
#ifdef LZD_TARGET_AVX2
    if (model->cpu >= LZD_CPU_AVX2)
        return decode_avx2(model, target);
#endif
    bool full = model->strength == LZD_MODEL_FULL;
    return decode_slots(model, (struct lzd_way){true, full, lzd_aging_mix_portable}, target);
}

enum lzd_status lzd_match_model_decode(struct lzd_match_model *model, struct lzd_view payload,
                                       const struct lzd_history *history, uint8_t *text,
                                       uint32_t at, uint32_t size) {
    if (at != model->walk.at || size > LZD_MATCH_MODEL_CHUNK)
        return LZD_ERR_DAMAGED;
    model->walk.coder = lzd_coder_reading(payload.data, payload.size);
    if (!lzd_open_walk(model, true, text, size))
        return LZD_ERR_MEMORY;
    return decode_any(model, (struct target){text, at + size, history}) ? LZD_OK : LZD_ERR_DAMAGED;
}
