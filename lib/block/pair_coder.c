/* pair_coder.c - cuts the exact parse into chunks by their number of halves, and codes those */
#include "block/pair_coder.h"

enum { CHUNK_HALVES = 1 << 14 };
_Static_assert((int)LZD_SEGMENT <= (int)LZD_MAX_CHUNK_HALVES, "a segment fits a chunk of pairs");

void lzd_pair_coder_init(struct lzd_pair_coder *coder, const struct lzd_allocator *allocator,
                          const struct lzd_block_settings *settings) {
    *coder = (struct lzd_pair_coder){
        .allocator = allocator, .settings = settings, .slots.cpu = settings->parse.cpu};
    lzd_parser_init(&coder->parser, allocator, &settings->parse);
}

void lzd_pair_coder_release(struct lzd_pair_coder *coder) {
    lzd_parser_release(&coder->parser);
    lzd_pair_model_free(coder->model);
    coder->model = NULL;
    lzd_slot_encoder_release(&coder->slots, coder->allocator);
}

uint64_t lzd_pair_coder_memory(const struct lzd_block_settings *settings) {
    uint64_t slots = settings->block_size + lzd_slots_bound(LZD_MAX_CHUNK_HALVES) * 4;
    bool may_model = settings->always_modelled || settings->live;
    /* A half is one byte only until a factor starts with its two bytes, so most are longer. */
    uint32_t modelled = may_model ? settings->block_size : settings->short_flush;
    return lzd_parser_memory(&settings->parse, settings->block_size) + slots +
           lzd_pair_model_memory(modelled / 2, true);
}

enum lzd_status lzd_pair_coder_begin(struct lzd_pair_coder *coder, const uint8_t *text,
                                      uint32_t expected_size, bool modelled) {
    coder->modelled = modelled;
    if (!modelled)
        lzd_slot_encoder_reset(&coder->slots);
    else if (coder->model)
        lzd_pair_model_reset(coder->model);
    else if ((coder->model = lzd_pair_model_new(coder->allocator, coder->settings->parse.cpu)) != NULL)
        lzd_pair_model_set_strength(coder->model, coder->settings->strength);
    else
        return LZD_ERR_MEMORY;
    return lzd_parser_begin(&coder->parser, text, expected_size);
}

enum lzd_status lzd_pair_coder_parse(struct lzd_pair_coder *coder, uint32_t end, bool whole,
                                      uint32_t *size) {
    struct lzd_parser *parser = &coder->parser;
    uint32_t start = lzd_parser_covered(parser);
    parser->pairs.size = end;
    coder->first = parser->pairs.halves;
    if (coder->modelled && coder->settings->always_modelled)
        lzd_pair_model_advise(coder->model, &parser->options.lookahead);
    enum lzd_status status = lzd_parser_run(parser, whole ? end - start : CHUNK_HALVES);
    *size = status == LZD_OK ? lzd_parser_covered(parser) - start : 0;
    return status;
}

size_t lzd_pair_coder_bound(const struct lzd_pair_coder *coder) {
    uint32_t count = coder->parser.pairs.halves - coder->first;
    return coder->modelled ? lzd_pair_model_bound(count) : lzd_slots_bound(count);
}

enum lzd_status lzd_pair_coder_write(struct lzd_pair_coder *coder, uint8_t *payload,
                                      size_t *size) {
    const struct lzd_pairs *pairs = &coder->parser.pairs;
    if (coder->modelled)
        return lzd_pair_model_encode(coder->model, pairs, pairs->halves - coder->first, payload,
                                lzd_pair_coder_bound(coder), size);
    return lzd_slots_encode(&coder->slots, coder->allocator, pairs, coder->first, payload, size);
}
