/* encode.c */
#include "coding/free_model/half.h"
#include "coding/free_model/mixer_avx2.h"

LZD_INLINE uint32_t spent(const struct lzd_coder *coder) {
    static const uint8_t fraction[16] = {0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15};
    unsigned top = lzd_top_bit(coder->range);
    return ((uint32_t)coder->position * 8 - top) * LZD_BIT -
           fraction[coder->range >> (top - 4) & 15];
}

LZD_INLINE void book(struct lzd_spent *entry, uint32_t cost) {
    entry->count++, entry->cost += cost;
}

LZD_INLINE void mark_start(struct lzd_walk *w) {
    uint32_t at = w->at - w->origin;
    struct lzd_slot_starts *word = &w->starts[at / 64];
    word->before = word->bits ? word->before : w->slots;
    word->bits |= (uint64_t)1 << at % 64;
}

LZD_INLINE void encode_literals(struct lzd_walk *w, struct lzd_way way, struct lzd_ledger *ledger,
                                uint32_t end) {
    while (w->at < end) {
        unsigned byte = w->text[w->at];
        lzd_code_token(w, way, LZD_TOKEN_LITERAL);
        uint32_t before = spent(&w->coder);
        lzd_code_byte(w, way, 0, w->tail, byte);
        book(&ledger->literal[byte], spent(&w->coder) - before);
        mark_start(w);
        lzd_pass_literal(w, way, byte);
    }
}

LZD_INLINE void encode_copy(struct lzd_walk *w, struct lzd_way way, struct lzd_ledger *ledger,
                            uint32_t distance, uint32_t length) {
    unsigned token = LZD_TOKEN_DISTANCE, run_class = LZD_MIN(w->run, 2), span = 0;
    uint32_t gap = 0, number = distance;
    for (unsigned k = LZD_KEPT; k-- > 0;)
        token = w->distance[k] == distance ? LZD_TOKEN_RECENT + k : token;
    if (distance > w->at)
        token = distance == w->far ? LZD_TOKEN_HISTORY_AGAIN : LZD_TOKEN_HISTORY, number -= w->at;
    mark_start(w);
    if (token == LZD_TOKEN_DISTANCE && distance <= w->at - w->origin) {
        uint32_t from = w->at - distance - w->origin;
        const struct lzd_slot_starts *word = &w->starts[from / 64];
        uint64_t starts = word->bits >> from % 64 | word[1].bits << 1 << (63 - from % 64);
        if (starts & 1) {
            gap = w->slots - word->before -
                  (uint32_t)__builtin_popcountll(word->bits << 1 << (63 - from % 64));
            if (way.full && gap > TUNE(NEAR, 256))
                token = LZD_TOKEN_GROUP;
            else if (gap <= w->ring_mask)
                token = LZD_TOKEN_GAP, number = gap;
            span = length < 57 && starts >> length & 1
                       ? (unsigned)__builtin_popcountll(starts << (64 - length))
                       : 0;
            span = span > 2 ? 0 : span;
        }
    }
    lzd_code_token(w, way, token);
    uint32_t before = spent(&w->coder);
    if (token == LZD_TOKEN_GROUP) {
        unsigned key = lzd_load32(w->text + w->at) & 0xffff, first = key & 255;
        lzd_code_byte(w, way, 1, w->tail, first);
        lzd_code_byte(w, way, 2, w->tail >> 8 | (uint64_t)first << 56, key >> 8);
        uint32_t size = lzd_group_of(w, key)->count;
        lzd_code_place(w, way, key, size, size - w->places[w->slots - gap]);
    } else if (token <= LZD_TOKEN_HISTORY)
        lzd_code_number(w, way, token - LZD_TOKEN_GAP, number - 1);
    uint32_t middle = spent(&w->coder);
    lzd_code_length(w, way, token, distance, length);
    uint32_t length_cost = spent(&w->coder) - middle;
    book(&ledger->run[LZD_MIN(w->run, LZD_PRICED_RUNS - 1)], 0);
    if (token >= LZD_TOKEN_RECENT) {
        unsigned k = token - LZD_TOKEN_RECENT, same = w->length[k] == length;
        if (k < LZD_PRICED_RECENT)
            book(&ledger->recent[run_class][k][same], 0);
        if (!same)
            book(&ledger->length[1][LZD_MIN(length, 255)], length_cost);
    } else if (token < LZD_TOKEN_HISTORY) {
        bool slot = token != LZD_TOKEN_DISTANCE;
        span = slot ? span : LZD_NAMED_DISTANCE;
        book(&ledger->source[run_class][span][lzd_top_bit(slot ? gap + 3 : distance + 63ull) & 31],
             middle - before);
        if (span == 0 || !slot)
            book(&ledger->length[0][LZD_MIN(length, 255)], length_cost);
    }
    lzd_pass_copy(w, way, token, distance, length);
}

LZD_INLINE void encode_halves(struct lzd_free_model *model, struct lzd_way way,
                              const struct lzd_halves *halves) {
    struct lzd_walk walk = model->walk;
    for (uint32_t i = 0; !walk.coder.failed; i++) {
        encode_literals(&walk, way, &model->ledger,
                        i < halves->count ? walk.at + halves->run[i] : halves->at);
        if (i == halves->count)
            break;
        encode_copy(&walk, way, &model->ledger, halves->distance[i], halves->length[i]);
    }
    model->walk = walk;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static void encode_avx2(struct lzd_free_model *model,
                                        const struct lzd_halves *halves) {
    if (model->strength == LZD_MODEL_FULL)
        encode_halves(model, (struct lzd_way){false, true, lzd_aging_mix_avx2}, halves);
    else
        encode_halves(model, (struct lzd_way){false, false, lzd_aging_mix_avx2}, halves);
}
#endif

static unsigned mix_portable(struct lzd_coder *coder, bool decoding, struct lzd_rows rows,
                             const struct lzd_contexts *contexts, unsigned symbol) {
    (void)decoding;
    return lzd_aging_mix_portable(coder, false, rows, contexts, symbol);
}

static void encode_any(struct lzd_free_model *model, const struct lzd_halves *halves) {
#ifdef LZD_TARGET_AVX2
    if (model->cpu >= LZD_CPU_AVX2) {
        encode_avx2(model, halves);
        return;
    }
#endif
    encode_halves(model, (struct lzd_way){false, model->strength == LZD_MODEL_FULL, mix_portable},
                  halves);
}

enum lzd_status lzd_free_model_encode(struct lzd_free_model *model, const struct lzd_halves *halves,
                                      uint8_t *out, size_t capacity, size_t *size) {
    model->walk.coder = lzd_coder_writing(out, capacity);
    enum lzd_status status =
        lzd_open_walk(model, false, halves->text, halves->start, halves->at - halves->start);
    if (status != LZD_OK)
        return status;
    encode_any(model, halves);
    *size = lzd_coder_finish(&model->walk.coder);
    model->started = !model->walk.coder.failed, model->priced = false;
    return model->started ? LZD_OK : LZD_ERR_OUTPUT_LIMIT;
}
